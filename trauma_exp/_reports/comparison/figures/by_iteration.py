"""Figures 2 and 3: the course of an iterative method."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from trauma_exp._problem.problem import Problem
from trauma_exp._reports.comparison.comparison import Comparison
from trauma_exp._reports.comparison.convergence import Course
from trauma_exp._reports.comparison.figures.marks import R_LABEL
from trauma_exp._reports.comparison.groups import Group, grouped
from trauma_exp._reports.comparison.runs import Run, Sample
from trauma_exp._reports.comparison.wording import denominator, provenance
from trauma_exp._reports.style.chart import (
    Chart,
    Panels,
    key,
    name_panel,
    new_chart,
)
from trauma_exp._reports.style.colors import INK, PALETTE

_MOST_PANELS = 12
_LINE: dict[str, Any] = {"color": PALETTE[0], "linewidth": 0.9, "alpha": 0.7}
_ENDS: dict[str, dict[str, Any]] = {
    "converged": {"label": "converged", "marker": "o", "color": INK, "fillstyle": "none", "ms": 8},
    "cycle": {"label": "cycled", "marker": "x", "color": PALETTE[3], "mew": 1.6},
    "max_iterations": {"label": "hit the limit", "marker": "s", "color": PALETTE[1]},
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


def by_iteration(comparison: Comparison, course: Course) -> Chart | None:
    cases = _of_one_setting(course.cases)
    if len(cases) > _MOST_PANELS:
        return None
    name, subject, y_label, meaning = _TEXTS[course.follows]
    runs = [run for case in cases for run in course.runs(case)]
    setting = " ".join(filter(None, [course.method.label, cases[0].setting.label]))
    columns = 2 if len(cases) == 4 else min(len(cases), 3)
    chart = new_chart(
        name,
        f"{course.name}: {subject} by iteration",
        y_label=y_label,
        keys=[key("one seed", linestyle="-", **_LINE), *(key(**end) for end in _ENDS.values())],
        note=f"{meaning}, out of all in-sample calls ({denominator(runs, Sample.IN_SAMPLE)}). "
        f"Iteration 0 takes no helicopter to be busy. Runs: {setting}. "
        f"{provenance(comparison.shared, runs)}",
        panels=Panels(len(cases), columns, height_in=1.9, foot_in=0.52),
    )
    for axes, case in zip(chart.axes, cases, strict=True):
        name_panel(axes, case.name)
        _draw_seeds(axes, course, course.runs(case))
    return chart


def _of_one_setting(cases: Sequence[Group]) -> list[Group]:
    """The setting with the most instances, and of those the nearest to the paper's."""
    papers = vars(Problem()).items()
    by_setting = grouped(cases, lambda case: case.setting).values()
    return max(
        by_setting, key=lambda some: (len(some), len(papers & some[0].setting.problem.items()))
    )


def _draw_seeds(axes: Axes, course: Course, runs: Sequence[Run]) -> None:
    lines = [[(n, 100 * share) for n, share in enumerate(course.shares(run))] for run in runs]
    axes.add_collection(LineCollection(lines, **_LINE))
    for reason, mark in _ENDS.items():
        stopped = zip(lines, runs, strict=True)
        if ends := [line[-1] for line, run in stopped if run.content["stop_reason"] == reason]:
            axes.plot(*zip(*ends, strict=True), linestyle="none", **mark)
    axes.autoscale_view()
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    axes.set_xlabel("iteration")
