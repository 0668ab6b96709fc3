"""map.png: a heading, the map with its key beside it, and a legend below. Lengths are in points."""

from pathlib import Path

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D, Transform

from trauma_exp._methods.results.findings import exact_share
from trauma_exp._methods.results.result import Result
from trauma_exp._reports.drawing import map_layers
from trauma_exp._reports.drawing.map_key import KEY_WIDTH_PT, Key
from trauma_exp._reports.drawing.scene import Scene, map_notes, scene_of
from trauma_exp._reports.drawing.sheet import Sheet
from trauma_exp._reports.drawing.symbols import USED
from trauma_exp._reports.style.colors import INK, MUTED
from trauma_exp._reports.style.figure import figure_style, png_data_uri
from trauma_exp._reports.style.fonts import can_draw
from trauma_exp._reports.style.lettering import DPI, wrapped
from trauma_exp._reports.wording import headline, terms
from trauma_exp._reports.wording.phrases import counted
from trauma_exp._support.arrays import Floats
from trauma_exp._support.atomic import writing

_MARGIN, _HEADING, _FOOT, _TICKS = 20, 85, 134, 36
_LEGEND_ROWS, _LEGEND_ROW = 6, 14  # what the foot has room for, and the height of one more
_LONG_SIDE, _LEAST_WIDTH, _LEAST_HEIGHT = 620, 500, 340
_MOST_GROWTH = 1.8
_WARNING = "#a84300"


def write_map(result: Result, target: Path) -> None:
    with figure_style(names_on_map(result)), writing(target) as draft:
        map_figure(result).savefig(draft, format="png", pil_kwargs={"compress_level": 3})


def map_data_uri(result: Result) -> str:
    """Return a smaller map.png, as an address that holds the picture itself."""
    with figure_style(names_on_map(result)):
        return png_data_uri(map_figure(result), dpi=100)


def names_on_map(result: Result) -> list[str]:
    """Return the users' text that the map may show, for which fonts must be found."""
    used = scene_of(result).sites_of(*USED)
    return [result.case.name, result.method, *(site.name + site.id for site in used)]


def map_figure(result: Result) -> Figure:
    """Draw the map. Call this, and save the figure, inside `figure_style`."""
    scene = scene_of(result)
    key, ticks = Key(scene), _TICKS * scene.sheet.planar
    frame = _frame_size(scene.sheet, key)
    kinds_of_site = len({site.symbol for site in scene.sites})
    foot = _FOOT + _LEGEND_ROW * max(0, kinds_of_site - _LEGEND_ROWS)
    corner = np.array([_MARGIN + ticks, foot + ticks])
    key_left, top = corner + frame + (_MARGIN, 0)
    page = np.array([key_left + KEY_WIDTH_PT + _MARGIN, top + _HEADING + 8])
    figure = Figure(figsize=tuple(page / 72), dpi=DPI)
    axes = figure.add_axes((*corner / page, *frame / page))
    map_layers.draw_backdrop(axes, scene, frame)
    calls = map_layers.draw_calls(axes, scene, result.quoted.evaluation.counts)
    entries = [calls, map_layers.draw_sites(axes, scene), map_layers.draw_reach(axes, scene)]
    map_layers.draw_tags(axes, key.tags, frame)
    key.draw(figure, _points_from(figure, key_left, top))
    _draw_heading(figure, result, page)
    _draw_legend(figure, entries, foot)
    _draw_footnote(figure, scene, result, page[0])
    return figure


def _frame_size(sheet: Sheet, key: Key) -> Floats:
    shaped = sheet.size_km * _LONG_SIDE / sheet.size_km.max()
    shaped *= np.clip(key.height_pt / shaped[1], 1, _MOST_GROWTH)  # to fill a long key's height
    return np.maximum(shaped, (_LEAST_WIDTH, max(_LEAST_HEIGHT, key.height_pt)))


def _draw_heading(figure: Figure, result: Result, page: Floats) -> None:
    top_left = _points_from(figure, _MARGIN, page[1])
    title = headline.headline(result)
    if (exact := exact_share(result.in_sample.evaluation)) is not None:
        title += f" (by exact weights, {terms.exact_percent(exact)})"
    figure.text(0, -32, title, transform=top_left, size=16, weight="bold")
    days = headline.days_of(result, result.quoted)
    facts = (
        terms.plan_size(result.plan, result.case.instance),
        days,
        result.case.name,
        result.method,
    )
    about = " · ".join(filter(can_draw, facts))
    caution = headline.caution(result.case.instance)
    for y, text, color in (
        (-51, caution, INK),
        (-66, about, INK),
        (-81, result.case.synthetic, _WARNING),
    ):
        if text:
            (line,) = wrapped(text, 9.5, page[0] - 2 * _MARGIN, most_lines=1)
            figure.text(0, y, line, transform=top_left, size=9.5, color=color)


def _draw_legend(figure: Figure, columns: list[list[Artist]], top: float) -> None:
    for number, entries in enumerate(filter(None, columns)):
        figure.legend(
            handles=entries,
            loc="upper left",
            bbox_to_anchor=(0, 0),
            bbox_transform=_points_from(figure, _MARGIN + 205 * number, top - 8),
            borderaxespad=0,
            borderpad=0,
            labelspacing=0.55,
        )


def _draw_footnote(figure: Figure, scene: Scene, result: Result, width: float) -> None:
    instance = result.quoted.evaluation.instance
    notes = map_notes(scene, instance, len(scene.dots))
    if outside := len(scene.dots) - figure.axes[0].viewLim.count_contains(scene.dots):
        notes += f" Off the map: {counted(outside, 'dot')}."
    bottom_left = _points_from(figure, _MARGIN, 9)
    lines = wrapped(notes, 8, width - 2 * _MARGIN, most_lines=3)
    figure.text(0, 0, "\n".join(lines), transform=bottom_left, size=8, color=MUTED)


def _points_from(figure: Figure, x: float, y: float) -> Transform:
    return Affine2D().translate(x, y).scale(1 / 72) + figure.dpi_scale_trans
