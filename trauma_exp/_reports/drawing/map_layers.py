"""The inside of map.png's frame. A layer returns its entries for the legend."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from trauma_exp._reports.drawing import symbols
from trauma_exp._reports.drawing.map_key import Tag
from trauma_exp._reports.drawing.scene import Backdrop, Scene
from trauma_exp._reports.style.colors import INK, OUTCOME_COLORS
from trauma_exp._reports.wording.phrases import per_hundred
from trauma_exp._support.arrays import Floats

_LAND, _AREAS, DOTS, _CIRCLES, LEADERS, _SITES, _TAGS = range(1, 8)
_SITE_PT, _GAP_PT = 9, 1.5
_ANGLES = np.radians(np.arange(30, 390, 30))
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_LEADERS_PT = np.arange(6, 80, 5)


def draw_backdrop(axes: Axes, backdrop: Backdrop, frame_pt: Floats) -> None:
    """Show the whole sheet at one scale both ways, with its land and a scale bar."""
    sheet, land = backdrop.sheet, backdrop.land
    half = frame_pt * (sheet.size_km / frame_pt).max() / 2
    xlim, ylim = np.transpose([sheet.middle - half, sheet.middle + half])
    axes.set(xlim=xlim, ylim=ylim)
    _draw_scale_bar(axes)
    if sheet.planar:
        axes.set(xlabel="x (km)", ylabel="y (km)")
        return
    axes.set(xticks=[], yticks=[], facecolor=land.background)
    axes.add_artist(PathPatch(_area(land.rings), fc=symbols.LAND, lw=0, zorder=_LAND))
    for lines, color, width in (
        (land.coasts, symbols.COAST, 0.5),
        (land.state_lines, symbols.BORDER, 0.5),
        (land.borders, symbols.BORDER, 1.0),
    ):
        axes.add_artist(LineCollection(lines, colors=color, linewidths=width, zorder=_LAND))


def draw_calls(axes: Axes, scene: Scene, counts: dict[str, int]) -> list[Artist]:
    area_pt2 = np.clip(350 / np.sqrt(len(scene.dots)), 2.5, 30)
    colors = to_rgba_array(list(OUTCOME_COLORS.values()))[scene.outcome]
    x, y = scene.dots.T
    axes.scatter(x, y, s=area_pt2, c=colors, linewidths=0, zorder=DOTS)
    shares = {name: per_hundred(count / sum(counts.values())) for name, count in counts.items()}
    return [
        Line2D([], [], ls="", marker="o", c=OUTCOME_COLORS[name], label=f"{label}, {shares[name]}%")
        for name, label in symbols.OUTCOME_LABELS.items()
    ]


def draw_reach(axes: Axes, scene: Scene) -> list[Artist]:
    entries: list[Artist] = []
    for label, rings, color, opacity in reversed(scene.areas):
        if opacity:
            look: Any = {"fc": to_rgba(color, opacity), "ec": color, "lw": 0.7, "zorder": _AREAS}
            entries.append(axes.add_artist(PathPatch(_area(rings), label=label, **look)))
        else:
            axes.add_artist(LineCollection(rings, colors=color, lw=0.6, zorder=_CIRCLES))
            look = {"marker": "o", "ms": 11, "mfc": "none", "mec": color, "mew": 0.6}
            entries.append(Line2D([], [], ls="", label=label, **look))
    return entries


def draw_sites(axes: Axes, scene: Scene) -> list[Artist]:
    entries = [
        draw_markers(axes, np.array(points), symbol._replace(size_pt=scene.size_pt(symbol)))
        for symbol in symbols.SYMBOLS
        if (points := [site.point for site in scene.sites_of(symbol)])
    ]
    return entries[::-1]


def draw_markers(axes: Axes, points: Floats, symbol: symbols.Symbol) -> Artist:
    look: Any = {"ms": symbol.size_pt, "mfc": symbol.fill, "mec": symbol.edge, "mew": 0.7}
    return axes.plot(*points.T, symbol.marker, label=symbol.label, zorder=_SITES, **look)[0]


def draw_tags(axes: Axes, tags: list[Tag], frame_pt: Floats) -> None:
    corner, pt_per_km = axes.viewLim.min, frame_pt / axes.viewLim.size
    points = np.reshape([tag.site.point for tag in tags], (-1, 2))
    sizes = np.reshape([tag.size_pt for tag in tags], (-1, 2))
    spots = place_tags((points - corner) * pt_per_km, sizes, frame_pt) / pt_per_km + corner
    leaders = []
    for tag, (x, y) in zip(tags, spots, strict=True):
        if not np.isnan(x):
            axes.text(x, y, tag.text, zorder=_TAGS, **tag.style)
            leaders.append(np.array([tag.site.point, (x, y)]))
    axes.add_artist(LineCollection(leaders, colors=INK, linewidths=0.7, zorder=LEADERS))


def place_tags(sites: Floats, sizes: Floats, frame: Floats) -> Floats:
    """Return the middle of each site's tag, as near to it as there is room, or NaN if none.

    All is in points, from the frame's lower left corner. The first sites choose first.
    """
    count = len(sites)
    middles = np.vstack([sites, np.full_like(sites, np.nan)])
    extents = np.vstack([np.full_like(sites, _SITE_PT), sizes])
    for tag, (site, size) in enumerate(zip(sites, sizes, strict=True)):
        spots = site + (_DIRECTIONS * (_LEADERS_PT[:, None, None] + size / 2)).reshape(-1, 2)
        near = (np.abs(middles - site) < _LEADERS_PT[-1] + size + extents).all(axis=1)
        apart = np.abs(spots[:, None] - middles[near])
        covers = (apart < (size + extents[near]) / 2 + _GAP_PT).all(axis=2).any(axis=1)
        in_frame = ((spots >= size / 2) & (spots <= frame - size / 2)).all(axis=1)
        if len(free := spots[in_frame & ~covers]):
            middles[count + tag] = free[0]
    return middles[count:]


def _draw_scale_bar(axes: Axes) -> None:
    width_km = axes.viewLim.width
    power = 10 ** np.floor(np.log10(width_km / 4))
    km = max(step * power for step in (1, 2, 5) if step * power <= width_km / 4)
    left, right, low, high = 0.03, 0.03 + km / width_km, 0.02, 0.028
    ends = [left, left, right, right], [high, low, low, high]
    axes.plot(*ends, color=INK, lw=1.1, transform=axes.transAxes, zorder=_TAGS)
    label = f"{km:,g} km"
    axes.text((left + right) / 2, high, label, transform=axes.transAxes, ha="center", zorder=_TAGS)


def _area(rings: list[Floats]) -> Path:
    return Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
