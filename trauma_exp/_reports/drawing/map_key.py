"""The key beside map.png, which names the sites that the map only tags."""

from string import ascii_uppercase
from typing import Any, NamedTuple

from matplotlib.figure import Figure
from matplotlib.transforms import Transform

from trauma_exp._reports.drawing.scene import Scene, Site
from trauma_exp._reports.drawing.symbols import HELIPORT, NEW_CENTER, OPEN_CENTER
from trauma_exp._reports.style.colors import INK, MUTED
from trauma_exp._reports.style.fonts import can_draw
from trauma_exp._reports.style.lettering import width_pt, wrapped

KEY_WIDTH_PT = 285
_MOST_NAMED = len(ascii_uppercase)  # of each kind
_TAG_FONT, _TAG_PAD, _NAME_FONT = 7.5, 0.25, 8.5
_INDENT_PT, _LINE_PT, _ROW_GAP_PT, _HEADING_PT = 36, 10.5, 4.5, 26
_NAME_ROOM = _NAME_FONT, KEY_WIDTH_PT - _INDENT_PT
_NO_FONT = (
    "No font on this computer can write some of the names, so ids stand in for them. "
    "Install one, such as Noto Sans for that script."
)


class Tag(NamedTuple):
    """A site's short label, on the map and in the key."""

    text: str
    site: Site

    @property
    def size_pt(self) -> tuple[float, float]:
        padding = 2 * _TAG_PAD * _TAG_FONT + 1
        return width_pt(self.text, _TAG_FONT, "bold") + padding, _TAG_FONT + padding

    @property
    def style(self) -> dict[str, Any]:
        symbol = self.site.symbol
        box = {"boxstyle": f"round,pad={_TAG_PAD}", "fc": symbol.fill, "ec": symbol.edge, "lw": 0.6}
        color = INK if symbol is HELIPORT else "white"
        centered = {"ha": "center", "va": "center_baseline"}
        return {"size": _TAG_FONT, "weight": "bold", "color": color, "bbox": box, **centered}


class _Row(NamedTuple):
    lines: list[str]
    tag: Tag | None = None

    @property
    def height_pt(self) -> float:
        return len(self.lines) * _LINE_PT + _ROW_GAP_PT


class Key:
    """The list of sites, with centers numbered and heliports lettered from north to south."""

    def __init__(self, scene: Scene) -> None:
        centers, heliports = scene.sites_of(OPEN_CENTER, NEW_CENTER), scene.sites_of(HELIPORT)
        named_centers, _ = _split(centers, [(s.symbol is NEW_CENTER, s.patients) for s in centers])
        named_heliports, others = _split(heliports, [site.helicopters for site in heliports])
        numbered = [Tag(str(number), site) for number, site in enumerate(named_centers, 1)]
        lettered = [
            Tag(f"{letter}×{site.helicopters}", site)
            for letter, site in zip(ascii_uppercase, named_heliports, strict=False)
        ]
        # The next largest get a bare count. More of them would bury the map.
        counts = [Tag(f"×{site.helicopters}", site) for site in others[:_MOST_NAMED]]
        self.tags = numbered + lettered + counts
        self._sections = {
            "Open centers": _rows(numbered, len(centers)),
            "Heliports × helicopters": _rows(lettered, len(heliports)),
        }
        if not all(can_draw(tag.site.name) for tag in numbered + lettered):
            self._sections["Missing letters"] = [_Row(wrapped(_NO_FONT, *_NAME_ROOM, most_lines=3))]

    @property
    def height_pt(self) -> float:
        return sum(_HEADING_PT + sum(r.height_pt for r in rows) for rows in self._sections.values())

    def draw(self, figure: Figure, top_left: Transform) -> None:
        y = 0.0
        for heading, rows in self._sections.items():
            figure.text(0, y, heading, transform=top_left, size=10, weight="bold", va="top")
            y -= _HEADING_PT * 0.7
            for row in rows:
                _draw_row(figure, row, y, top_left)
                y -= row.height_pt
            y -= _HEADING_PT * 0.3


def _split(sites: list[Site], weights: list[Any]) -> tuple[list[Site], list[Site]]:
    """Part the sites into those of most weight, which the key has room for, and the others."""
    order = sorted(range(len(sites)), key=weights.__getitem__, reverse=True)
    return [sites[i] for i in sorted(order[:_MOST_NAMED])], [sites[i] for i in order[_MOST_NAMED:]]


def _rows(tags: list[Tag], sites: int) -> list[_Row]:
    rows = [_Row(_name_lines(tag.site), tag) for tag in tags]
    if sites > len(tags):
        rows.append(_Row([f"and {sites - len(tags):,} more, named in report.html"]))
    return rows or [_Row(["None"])]


def _name_lines(site: Site) -> list[str]:
    name = next(filter(can_draw, [site.name, site.id]), "(named in report.html)")
    name = f"New: {name}" if site.symbol is NEW_CENTER else name
    return wrapped(name, *_NAME_ROOM)


def _draw_row(figure: Figure, row: _Row, top: float, transform: Transform) -> None:
    y, color = top - _LINE_PT / 2, INK if row.tag else MUTED
    if row.tag:
        figure.text(_INDENT_PT * 0.4, y, row.tag.text, transform=transform, **row.tag.style)
    for number, line in enumerate(row.lines):
        baseline = y - 3 - number * _LINE_PT
        figure.text(_INDENT_PT, baseline, line, transform=transform, size=_NAME_FONT, color=color)
