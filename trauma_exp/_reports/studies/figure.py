"""The chart of a study's figure against one setting, with the gain of each further step."""

from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes

from trauma_exp._methods.results.gain import Gain
from trauma_exp._reports.studies.briefing import Curve
from trauma_exp._reports.style.chart import MOST_SERIES, Chart, Panels, key, new_chart, series_style
from trauma_exp._reports.style.colors import INK, MUTED
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.phrases import amount
from trauma_exp._support.arrays import Floats

_MOST_TICKS = 12
_PANEL_IN, _LABEL_IN = 3.8, (0.4, 0.17)  # a panel's height; a label's width and height


def draw_curve(name: str, curve: Curve, note: str) -> Chart:
    """Draw one panel, on the days that the page quotes. Call it inside `figure_style`."""
    keys = [key(label, linestyle="-", **_style(n)) for n, label in enumerate(curve.series)]
    if curve.today:
        keys.append(key("today", linestyle=":", color=MUTED))
    first = next(iter(curve.series.values()))[0][1].quoted
    goal, unit = first.instance.problem.goal, gains.unit(first)
    chart = new_chart(
        name,
        curve.title,
        y_label=unit.label,
        keys=keys,
        note=f"The figure on a line is the gain of that step ({unit.of_gains}). {note}",
        panels=Panels(1, 1, height_in=_PANEL_IN, foot_in=0.55),
    )
    (axes,) = chart.axes
    lines = [
        [(x, gains.figure(stage.quoted)) for x, stage in some] for some in curve.series.values()
    ]
    for n, line in enumerate(lines):
        axes.plot(*zip(*line, strict=True), linewidth=1.6, **_style(n))
    if len(lines) == 1 and len(lines[0]) <= _MOST_TICKS:
        for point in lines[0]:
            above: Any = {"xytext": (0, 7), "textcoords": "offset points", "ha": "center"}
            axes.annotate(f"{point[1]:.{unit.decimals}f}", point, weight="bold", **above)
        axes.margins(y=0.1)
    if curve.today:
        axes.axhline(gains.figure(curve.today.quoted), linestyle=":", color=MUTED)
    ticks = sorted({x for line in lines for x, _ in line})
    ticks = ticks[:: 1 + len(ticks) // (_MOST_TICKS + 1)]
    axes.set_xticks(ticks, [amount(tick) for tick in ticks])
    axes.set_xlabel(curve.x_label)
    _write_gains(axes, lines, goal)
    return chart


def _style(index: int) -> dict[str, Any]:
    return series_style(index % MOST_SERIES)


def _write_gains(axes: Axes, lines: list[list[tuple[float, float]]], goal: str) -> None:
    """Label the middle of each step, unless another label is there. The table has them all."""
    axes.autoscale_view()
    to_inches = axes.transData + axes.figure.dpi_scale_trans.inverted()
    taken: list[Floats] = []
    for n, line in enumerate(lines):
        box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": _style(n)["color"], "lw": 0.6}
        for (x, before), (next_x, after) in pairwise(line):
            middle = (x + next_x) / 2, (before + after) / 2
            place = to_inches.transform(middle)
            if all((abs(place - other) > _LABEL_IN).any() for other in taken):
                taken.append(place)
                gain = gains.signed(Gain((after - before) / gains.unit(goal).scale, goal=goal))
                axes.text(*middle, gain, ha="center", va="center", size=8, color=INK, bbox=box)
