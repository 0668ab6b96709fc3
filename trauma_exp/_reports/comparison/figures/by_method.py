"""Figure 4: r by method and instance."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from trauma_exp._reports.comparison.figures import on_the_axis
from trauma_exp._reports.comparison.groups import ALL_INSTANCES, Group, grouped
from trauma_exp._reports.comparison.measure import Measure, R
from trauma_exp._reports.comparison.notes import spread_note
from trauma_exp._reports.comparison.pooled import PooledRuns
from trauma_exp._reports.comparison.runs import Sample
from trauma_exp._reports.comparison.statistics import SeedSpread
from trauma_exp._reports.style.chart import (
    LETTER_IN,
    MOST_SERIES,
    Chart,
    Panels,
    key,
    name_panel,
    new_chart,
    panel_width_in,
    series_style,
)
from trauma_exp._reports.style.colors import INK, MUTED

_MOST_SETTINGS, _MOST_INSTANCES = 4, 12
_MOST_MARKS_IN_HALF_WIDTH = 16
_FILLED = 0.8  # of an instance's place; the rest sets it off from its neighbors
_CEILING: dict[str, Any] = {"color": MUTED, "linewidth": 1, "linestyle": (0, (3, 1.5))}


def by_method(pooled: PooledRuns) -> Chart | None:
    by_setting = grouped(pooled.groups, lambda group: group.setting)
    methods, samples = pooled.methods, pooled.samples
    crowded = len(methods) > MOST_SERIES or len(pooled.instances) > _MOST_INSTANCES
    if crowded or len(by_setting) > _MOST_SETTINGS:
        return None
    names = list(dict.fromkeys(instance.label for instance in pooled.instances))
    names += [ALL_INSTANCES] * any(not group.is_case for group in pooled.summaries)
    stacked = len(by_setting) == 1 and len(names) * len(methods) > _MOST_MARKS_IN_HALF_WIDTH
    columns = 1 if stacked else len(samples)
    place_in = panel_width_in(columns) / len(names)
    ticks, slanted = _ticks(names, place_in)
    foot_in = 0.3 + 0.5 * LETTER_IN * max(map(len, ticks)) if slanted else 0.42
    chart = _chart(pooled, Panels(len(by_setting) * len(samples), columns, 2.3, foot_in))
    contents = [(groups, sample) for groups in by_setting.values() for sample in samples]
    for axes, (groups, sample) in zip(chart.axes, contents, strict=True):
        name_panel(
            axes, ", ".join(filter(None, [sample.value.capitalize(), groups[0].setting.label]))
        )
        _draw_places(axes, ticks, slanted)
        placed = {names.index(group.name): group for group in groups if sample in group.samples}
        if pooled.measure == R:
            _draw_ceilings(axes, placed, sample)
        for index in range(len(methods)):
            spreads = _draw_method(axes, placed, sample, index, pooled)
            _write_means(axes, spreads, pooled.measure, room_in=place_in * _FILLED / len(methods))
    _fit_heights(chart.axes[0], 100 if pooled.measure.scale == 100 else math.inf)
    return chart


def _chart(pooled: PooledRuns, panels: Panels) -> Chart:
    methods = pooled.methods
    rows = [row for case in pooled.cases for row in case.rows.values()]
    return new_chart(
        "figure4",
        f"{pooled.measure.mean_name}, by method",
        y_label=pooled.measure.axis_label,
        keys=[
            *(key(method.title, **series_style(index)) for index, method in enumerate(methods)),
            *[key("ceiling: no plan does better", **_CEILING)] * (pooled.measure == R),
        ],
        note=spread_note(pooled.shared, rows, "line"),
        panels=panels,
    )


def _ticks(names: Sequence[str], place_in: float) -> tuple[list[str], bool]:
    """Return the names, broken into lines if that makes them fit, and whether they must slant."""
    for ticks in list(names), [name.replace(" ", "\n", 1) for name in names]:
        longest = max(len(line) for tick in ticks for line in tick.splitlines() or [""])
        if 0.85 * LETTER_IN * longest <= place_in:
            return ticks, False
    return list(names), True


def _draw_places(axes: Axes, ticks: Sequence[str], slanted: bool) -> None:
    slant: dict[str, Any] = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(range(len(ticks)), ticks, color=INK, size=8, **(slant if slanted else {}))
    axes.tick_params(axis="x", length=0, pad=5)
    axes.set_xlim(-0.5, len(ticks) - 0.5)
    for place in range(len(ticks) - 1, -1, -2):
        axes.axvspan(place - 0.5, place + 0.5, color="#f4f6f8", linewidth=0, zorder=0)


def _fit_heights(axes: Axes, most: float) -> None:
    """Leave room for the means under the grid lines. All panels share this axis."""
    low, high = axes.get_ylim()
    ticks = [tick for tick in axes.get_yticks() if low <= tick <= min(high, most)]
    axes.set_yticks(ticks)
    axes.set_ylim(low - 0.14 * (high - low), high)


def _draw_ceilings(axes: Axes, placed: dict[int, Group], sample: Sample) -> None:
    for place, group in placed.items():
        if (ceiling := group.ceiling(sample)) is not None:
            axes.plot([place - _FILLED / 2, place + _FILLED / 2], [100 * ceiling] * 2, **_CEILING)


def _draw_method(
    axes: Axes,
    placed: dict[int, Group],
    sample: Sample,
    index: int,
    pooled: PooledRuns,
) -> dict[float, SeedSpread]:
    """Draw one method's marks, and return their spreads by position along the axis."""
    method, step, measure = pooled.methods[index], _FILLED / len(pooled.methods), pooled.measure
    spreads = {
        place + (index + 0.5) * step - _FILLED / 2: spread
        for place, group in placed.items()
        if method in group.rows and (spread := group.rows[method].spread(sample, measure.key))
    }
    style = series_style(index)
    low, mean, high = on_the_axis(spreads.values(), measure)
    axes.vlines(list(spreads), low, high, color=style["color"], linewidth=1.6, alpha=0.55)
    axes.plot(list(spreads), mean, linestyle="none", **style)
    return spreads


def _write_means(
    axes: Axes, spreads: dict[float, SeedSpread], measure: Measure, room_in: float
) -> None:
    """Write the means along the panel's foot, with as many digits as there is room for."""
    if room_in < 0.11:
        return
    on_foot: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "ha": "center", "size": 7.5}
    for x, spread in spreads.items():
        text, figure = measure.shown(spread.mean), measure.scale * spread.mean
        text = f"{figure:.0f}" if 0.16 <= room_in <= 0.28 and figure >= 10 else text
        axes.text(x, 0.025, text, rotation=90 if room_in < 0.07 * len(text) else 0, **on_foot)
