"""The figure of r against the numbers of helicopters and centers."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from trauma_exp._reports.comparison.figures import on_the_axis
from trauma_exp._reports.comparison.groups import Group, MethodRuns, grouped
from trauma_exp._reports.comparison.measure import Measure
from trauma_exp._reports.comparison.notes import spread_note
from trauma_exp._reports.comparison.pooled import PooledRuns
from trauma_exp._reports.comparison.runs import Sample
from trauma_exp._reports.style.chart import (
    MOST_SERIES,
    Chart,
    Panels,
    key,
    name_panel,
    new_chart,
    series_style,
)
from trauma_exp._reports.wording.phrases import counted, listed

_BUDGETS = ("helicopters", "centers")
_MOST_ROWS, _MOST_TICKS = 6, 10


@dataclass(frozen=True)
class _BudgetPoint:
    panel: tuple[str, object]  # its name, and its instances, which two names may not tell apart
    line: str
    budget: int
    row: MethodRuns


def by_budget(pooled: PooledRuns) -> Chart | None:
    """Draw a line for each method if one budget varies.

    If both vary, each method has a row of panels, with a line for each number of centers.
    """
    varied = [budget for budget in _BUDGETS if budget in pooled.cases[0].setting.varied]
    if not varied:
        return None
    points = [
        _point(group, row, varied) for group in pooled.summaries for row in group.rows.values()
    ]
    rows = [
        some
        for some in grouped(points, lambda point: point.panel).values()
        if len({point.budget for point in some}) > 1
    ]
    drawn = {point.line for some in rows for point in some}
    lines = [line for line in dict.fromkeys(point.line for point in points) if line in drawn]
    if not 0 < len(rows) <= _MOST_ROWS or len(lines) > MOST_SERIES:
        return None
    columns = len(pooled.samples)
    chart = new_chart(
        "budgets",
        f"{pooled.measure.mean_name}, by number of {listed(varied)}",
        y_label=pooled.measure.axis_label,
        keys=[key(line, linestyle="-", **series_style(index)) for index, line in enumerate(lines)],
        note=spread_note(pooled.shared, [point.row for some in rows for point in some], "band"),
        panels=Panels(len(rows) * columns, columns, height_in=2.4, foot_in=0.55),
    )
    for axes, (some, sample) in zip(chart.axes, product(rows, pooled.samples), strict=True):
        name_panel(axes, f"{sample.value.capitalize()}, {some[0].panel[0]}")
        axes.set_xlabel(f"{varied[0]} allowed")
        _draw_lines(axes, some, lines, sample, pooled.measure)
    return chart


def _point(group: Group, row: MethodRuns, varied: Sequence[str]) -> _BudgetPoint:
    problem, both = group.setting.problem, len(varied) > 1
    about = [group.name, group.setting.label_without(*_BUDGETS), row.method.label if both else ""]
    line = counted(problem["centers"], "center") if both else row.method.title
    return _BudgetPoint(
        (", ".join(filter(None, about)), group.instances), line, problem[varied[0]], row
    )


def _draw_lines(
    axes: Axes, points: Sequence[_BudgetPoint], lines: list[str], sample: Sample, measure: Measure
) -> None:
    for line, some in grouped(points, lambda point: point.line).items():
        spreads = {
            point.budget: spread
            for point in some
            if (spread := point.row.spread(sample, measure.key))
        }
        low, mean, high = on_the_axis(spreads.values(), measure)
        style = series_style(lines.index(line))
        axes.fill_between(list(spreads), low, high, color=style["color"], alpha=0.15, linewidth=0)
        axes.plot(list(spreads), mean, linewidth=1.4, **style)
    budgets = sorted({point.budget for point in points})
    if len(budgets) <= _MOST_TICKS:
        axes.set_xticks(budgets)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
