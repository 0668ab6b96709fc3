"""Figures 2 and 3: the course of every iterative method."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from trauma_exp._problem.problem import Problem
from trauma_exp._reports.comparison.comparison import Comparison
from trauma_exp._reports.comparison.convergence import Course, courses
from trauma_exp._reports.comparison.figures.marks import R_LABEL
from trauma_exp._reports.comparison.groups import Group, grouped
from trauma_exp._reports.comparison.runs import Run, Sample
from trauma_exp._reports.comparison.wording import denominator, provenance
from trauma_exp._reports.style.chart import MOST_SERIES, Chart, Panels, key, name_panel, new_chart
from trauma_exp._reports.style.colors import INK, PALETTE

_Strand = tuple[Course, Run]  # one line

_MOST_CASES = 12
_MOST_METHODS_A_PANEL = 5
_LINE: dict[str, Any] = {"linewidth": 0.9, "alpha": 0.75}
_ENDS: dict[str, dict[str, Any]] = {
    "converged": {"label": "converged", "marker": "o", "fillstyle": "none", "ms": 8},
    "cycle": {"label": "cycled", "marker": "x", "mew": 1.6},
    "max_iterations": {"label": "hit the limit", "marker": "s", "ms": 5},
}
# By what the course follows: the figure's name, its subject, its axis, and what the axis means.
_TEXTS = {
    "r": ("figure2", "r", R_LABEL, "r: patients who reach a center in time in the simulation"),
    "objective": (
        "figure3",
        "the objective",
        "objective (% of calls)",
        "Objective: patients whom the integer program expects to reach a center in time",
    ),
}


def by_iteration(comparison: Comparison, follows: str) -> Chart | None:
    """A panel for each case and a color for each method; with many of either, the other way."""
    followed = [course for course in courses(comparison) if course.follows == follows]
    if not followed:
        return None
    strands = [
        (course, run)
        for course in followed
        for case in _of_one_setting(course.cases)
        for run in course.runs(case)
    ]
    by_case = grouped(strands, lambda strand: _case_label(strand[1], strands))
    by_method = grouped(strands, lambda strand: strand[0].method.title)
    panels, series = by_case, by_method
    if len(by_method) > _MOST_METHODS_A_PANEL or len(by_case) > _MOST_CASES:
        panels, series = by_method, by_case
    if len(series) > MOST_SERIES:
        series = {"one run": strands}
    chart = _chart(comparison, strands, len(panels), list(series))
    for axes, (name, some) in zip(chart.axes, panels.items(), strict=True):
        name_panel(axes, name)
        here = {id(run) for _, run in some}
        for color, members in zip(PALETTE, series.values(), strict=False):
            _draw_seeds(axes, [strand for strand in members if id(strand[1]) in here], color)
        axes.autoscale_view()
        ticks = MaxNLocator(5, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
        axes.xaxis.set_major_locator(ticks)
        axes.set_xlabel("iteration")
    return chart


def _of_one_setting(cases: Sequence[Group]) -> list[Group]:
    """The setting with the most instances, and of those the nearest to the paper's."""
    papers = vars(Problem()).items()
    by_setting = grouped(cases, lambda case: case.setting).values()
    return max(
        by_setting, key=lambda some: (len(some), len(papers & some[0].setting.problem.items()))
    )


def _case_label(run: Run, strands: Sequence[_Strand]) -> str:
    is_shared = all(other.setting is run.setting for _, other in strands)
    return run.instance.label if is_shared else f"{run.instance.label}, {run.setting.label}"


def _chart(
    comparison: Comparison, strands: Sequence[_Strand], panels: int, series: Sequence[str]
) -> Chart:
    course, runs = strands[0][0], [run for _, run in strands]
    name, subject, y_label, meaning = _TEXTS[course.follows]
    is_alone = all(other is course for other, _ in strands)
    settings = "; ".join(dict.fromkeys(run.setting.label for run in runs))
    lines = zip(series, PALETTE, strict=False)
    return new_chart(
        name,
        f"{course.method.title if is_alone else 'Iterative methods'}: {subject} by iteration",
        y_label=y_label,
        keys=[
            *(key(label, linestyle="-", color=color) for label, color in lines),
            *(key(color=INK, **end) for end in _ENDS.values()),
        ],
        note=f"{meaning}, out of all in-sample calls ({denominator(runs, Sample.IN_SAMPLE)}). "
        "Each line is one seed, and iteration 0 is solved with the initial ρ. "
        f"{settings and f'Runs with {settings}. '}{provenance(comparison.shared, runs)}",
        panels=Panels(panels, 2 if panels == 4 else min(panels, 3), height_in=1.9, foot_in=0.52),
    )


def _draw_seeds(axes: Axes, strands: Sequence[_Strand], color: str) -> None:
    lines = [list(enumerate(100 * r for r in course.shares(run))) for course, run in strands]
    axes.add_collection(LineCollection(lines, color=color, **_LINE))
    for reason, mark in _ENDS.items():
        stopped = zip(lines, strands, strict=True)
        ends = [line[-1] for line, (_, run) in stopped if run.content["stop_reason"] == reason]
        if ends:
            axes.plot(*zip(*ends, strict=True), linestyle="none", color=color, **mark)
