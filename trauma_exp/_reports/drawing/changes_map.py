"""Before and after on one small map, where only what changes stands out. Lengths are in points."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from trauma_exp._methods.results.changes import single_changes
from trauma_exp._methods.results.evaluation import Evaluation, trips_of
from trauma_exp._reports.drawing import map_layers, symbols
from trauma_exp._reports.drawing.land import land_credit
from trauma_exp._reports.drawing.map_key import Tag
from trauma_exp._reports.drawing.scene import Backdrop, Site, backdrop_of
from trauma_exp._reports.drawing.symbols import Symbol
from trauma_exp._reports.style.colors import INK, MUTED
from trauma_exp._reports.style.figure import figure_style, png_data_uri
from trauma_exp._reports.style.lettering import wrapped
from trauma_exp._support.arrays import Floats

_PAGE, _FRAME = np.array([504.0, 260]), np.array([352.0, 258])
_GREEN, _RED = symbols.NEW_CENTER.fill, "#c1121f"
_KEPT_CENTER = symbols.OPEN_CENTER._replace(label="Trauma center", fill=MUTED, size_pt=4.5)
_KEPT_BASE = symbols.HELIPORT._replace(
    label="Helicopter base", fill="white", edge=MUTED, size_pt=8.5
)
_NEIGHBORS = symbols.EXTERNAL_CENTER._replace(size_pt=4.5)
_BASE = symbols.HELIPORT._replace(size_pt=10)
_ARROW = {"arrowstyle": "->", "color": INK, "lw": 0.9, "shrinkA": 6, "shrinkB": 6}
# By the kind of site: the symbol of one that gains, and of one that loses.
_CHANGED = {
    "center": (
        symbols.NEW_CENTER._replace(label="New trauma center", size_pt=9),
        symbols.CLOSED_CENTER._replace(label="No longer a trauma center", fill=_RED, size_pt=10),
    ),
    "heliport": (
        _BASE._replace(label="Gets a helicopter", fill=_GREEN, edge="white"),
        _BASE._replace(label="Loses a helicopter", fill=_RED, edge="white", marker="v"),
    ),
}


class _Dots(NamedTuple):
    label: str
    color: str
    scale: float


# By whether a patient is in time before and after, from the bottom layer up.
_PATIENTS = {
    (True, True): _Dots("In time, before and after", "#b9c7d2", 1),
    (False, False): _Dots("Late, before and after", "#e3a75a", 1),
    (True, False): _Dots("In time only before", _RED, 1.8),
    (False, True): _Dots("In time only after", "#00a870", 1.8),
}


def changes_map(plans: Sequence[Evaluation]) -> str:
    """Return a PNG's data URI for a row of plans on the same calls, today's first.

    The sites that differ between one plan and the next carry that step's number, unless the step
    only takes away.
    """
    with figure_style():
        return png_data_uri(changes_figure(plans), dpi=220)


def changes_figure(plans: Sequence[Evaluation]) -> Figure:
    """Draw that map. Call this, and save the figure, inside `figure_style`."""
    before, after = plans[0], plans[-1]
    backdrop, figure = backdrop_of(after, before.plan), Figure(figsize=tuple(_PAGE / 72))
    axes = figure.add_axes((*1 / _PAGE, *_FRAME / _PAGE))
    map_layers.draw_backdrop(axes, backdrop, _FRAME)
    axes.set(xticks=[], yticks=[], xlabel="", ylabel="")
    patients = _draw_patients(axes, backdrop, before, after)
    kept = _draw_kept_sites(axes, backdrop, before, after)
    changed = _draw_steps(axes, backdrop, plans)
    look: Any = {"fontsize": 8, "handletextpad": 0.3, "borderaxespad": 0, "labelspacing": 0.75}
    left = (_FRAME[0] + 4) / _PAGE[0]
    figure.legend(
        handles=[*changed, *kept, *patients], loc="upper left", bbox_to_anchor=(left, 1), **look
    )
    notes = ["Each dot is a patient, by this model."]
    if after.instance.problem.trip_spread:
        notes.append("Colors are by the expected minutes.")
    if len(backdrop.dots) < len(after.instance.calls):
        notes.append(f"A random {len(backdrop.dots):,} are drawn.")
    notes += [land_credit(backdrop.land)] * (not backdrop.sheet.planar)
    figure.text(
        left + 0.012,
        0.01,
        "\n".join(wrapped(" ".join(notes), 7, 140, 4)),
        size=7,
        color=MUTED,
        va="bottom",
    )
    return figure


def _draw_patients(axes: Axes, backdrop: Backdrop, *plans: Evaluation) -> list[Artist]:
    before, after = (trips_of(plan).in_time[backdrop.drawn] for plan in plans)
    area_pt2 = float(np.clip(130 / np.sqrt(len(backdrop.dots)), 1, 12))
    entries: list[Artist] = []
    for (was_in_time, is_in_time), (label, color, scale) in _PATIENTS.items():
        if (chosen := (before == was_in_time) & (after == is_in_time)).any():
            x, y = backdrop.dots[chosen].T
            axes.scatter(x, y, s=area_pt2 * scale, c=color, linewidths=0, zorder=map_layers.DOTS)
            entries.insert(0, Line2D([], [], ls="", marker="o", ms=4, c=color, label=label))
    return entries


def _draw_kept_sites(axes: Axes, backdrop: Backdrop, *plans: Evaluation) -> list[Artist]:
    instance = plans[0].instance
    is_open = np.all([instance.open_centers(each.plan) for each in plans], axis=0)
    is_base = np.all([instance.helicopters(each.plan) for each in plans], axis=0)
    layers = (
        (_KEPT_BASE, backdrop.heliport_points[is_base]),
        (_NEIGHBORS, backdrop.center_points[is_open & instance.centers.external]),
        (_KEPT_CENTER, backdrop.center_points[is_open & ~instance.centers.external]),
    )
    drawn = [map_layers.draw_markers(axes, at, symbol) for symbol, at in layers if len(at)]
    return drawn[::-1]


def _draw_steps(axes: Axes, backdrop: Backdrop, plans: Sequence[Evaluation]) -> list[Artist]:
    """Mark and number the sites of each step, with an arrow where a helicopter moves."""
    instance = plans[0].instance
    point_of = {
        "center": dict(zip(instance.centers.ids, backdrop.center_points, strict=True)),
        "heliport": dict(zip(instance.heliports.ids, backdrop.heliport_points, strict=True)),
    }
    tags: list[Tag] = []
    points: dict[Symbol, list[Floats]] = {}
    number = 0
    for earlier, later in pairwise(plans):
        step = list(dict.fromkeys(single_changes(instance, earlier.plan, later.plan)))
        number += (is_numbered := any(change.target for change in step))
        for kind, source, target in step:
            for site, symbol in zip((target, source), _CHANGED[kind], strict=True):
                if site is not None:
                    points.setdefault(symbol, []).append(point := point_of[kind][site])
                    if is_numbered:
                        tags.append(Tag(str(number), Site(site, site, point, symbol)))
            if kind == "heliport" and source and target:
                head, tail = (tuple(point_of[kind][site]) for site in (target, source))
                axes.annotate("", head, tail, arrowprops=_ARROW, zorder=map_layers.LEADERS)
    map_layers.draw_tags(axes, tags, _FRAME)
    largest_first = sorted(points, key=lambda symbol: -symbol.size_pt)
    return [map_layers.draw_markers(axes, np.array(points[each]), each) for each in largest_first]
