"""Figures 2 and 3: how every iterative method moves from one iteration to the next."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from trauma_exp._problem.problem import Problem
from trauma_exp._reports.comparison.convergence import IterativeMethod, iterative_methods
from trauma_exp._reports.comparison.groups import Group, grouped
from trauma_exp._reports.comparison.measure import R
from trauma_exp._reports.comparison.notes import denominator, provenance
from trauma_exp._reports.comparison.pooled import PooledRuns
from trauma_exp._reports.comparison.runs import Run, Sample
from trauma_exp._reports.style.chart import MOST_SERIES, Chart, Panels, key, name_panel, new_chart
from trauma_exp._reports.style.colors import INK, PALETTE

_RunLine = tuple[IterativeMethod, Run]  # a run, which is drawn as one line

_MOST_CASES = 12
_MOST_METHODS_A_PANEL = 5
_LINE: dict[str, Any] = {"linewidth": 0.9, "alpha": 0.75}
_ENDS: dict[str, dict[str, Any]] = {
    "converged": {"label": "converged", "marker": "o", "fillstyle": "none", "ms": 8},
    "cycle": {"label": "cycled", "marker": "x", "mew": 1.6},
    "max_iterations": {"label": "hit the limit", "marker": "s", "ms": 5},
}
# By what the method follows: the figure's name, its subject, its axis, and what the axis means.
_TEXTS = {
    "r": (
        "figure2",
        "r",
        R.axis_label,
        "r: patients who could reach a center in time, by the model",
    ),
    "objective": (
        "figure3",
        "the objective",
        "objective (% of calls)",
        "Objective: patients whom the integer program expects to reach a center in time",
    ),
}


def by_iteration(pooled: PooledRuns, follows: str) -> Chart | None:
    """Draw a panel for each case and a color for each method, or the reverse when crowded."""
    followed = [
        iterative for iterative in iterative_methods(pooled) if iterative.follows == follows
    ]
    if not followed:
        return None
    run_lines = [
        (iterative, run)
        for iterative in followed
        for case in _of_one_setting(iterative.cases)
        for run in iterative.runs(case)
    ]
    by_case = grouped(run_lines, lambda run_line: _case_label(run_line[1], run_lines))
    by_method = grouped(run_lines, lambda run_line: run_line[0].method.title)
    panels, series = by_case, by_method
    if len(by_method) > _MOST_METHODS_A_PANEL or len(by_case) > _MOST_CASES:
        panels, series = by_method, by_case
    if len(series) > MOST_SERIES:
        series = {"one run": run_lines}
    chart = _chart(pooled, run_lines, len(panels), list(series))
    for axes, (name, some) in zip(chart.axes, panels.items(), strict=True):
        name_panel(axes, name)
        here = {id(run) for _, run in some}
        for color, members in zip(PALETTE, series.values(), strict=False):
            _draw_seeds(axes, [run_line for run_line in members if id(run_line[1]) in here], color)
        axes.autoscale_view()
        ticks = MaxNLocator(5, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
        axes.xaxis.set_major_locator(ticks)
        axes.set_xlabel("iteration")
    return chart


def _of_one_setting(cases: Sequence[Group]) -> list[Group]:
    """Keep the cases of the setting with the most instances, then nearest to the paper's."""
    papers = vars(Problem()).items()
    by_setting = grouped(cases, lambda case: case.setting).values()
    return max(
        by_setting, key=lambda some: (len(some), len(papers & some[0].setting.problem.items()))
    )


def _case_label(run: Run, run_lines: Sequence[_RunLine]) -> str:
    is_shared = all(other.setting is run.setting for _, other in run_lines)
    return run.instance.label if is_shared else f"{run.instance.label}, {run.setting.label}"


def _chart(
    pooled: PooledRuns, run_lines: Sequence[_RunLine], panels: int, series: Sequence[str]
) -> Chart:
    iterative, runs = run_lines[0][0], [run for _, run in run_lines]
    name, subject, y_label, meaning = _TEXTS[iterative.follows]
    is_alone = all(other is iterative for other, _ in run_lines)
    settings = "; ".join(dict.fromkeys(run.setting.label for run in runs))
    lines = zip(series, PALETTE, strict=False)
    return new_chart(
        name,
        f"{iterative.method.title if is_alone else 'Iterative methods'}: {subject} by iteration",
        y_label=y_label,
        keys=[
            *(key(label, linestyle="-", color=color) for label, color in lines),
            *(key(color=INK, **end) for end in _ENDS.values()),
        ],
        note=f"{meaning}, out of all in-sample calls ({denominator(runs, Sample.IN_SAMPLE)}). "
        "Each line is one seed, and iteration 0 is solved with the initial ρ. "
        f"{settings and f'Runs with {settings}. '}{provenance(pooled.shared, runs)}",
        panels=Panels(panels, 2 if panels == 4 else min(panels, 3), height_in=1.9, foot_in=0.52),
    )


def _draw_seeds(axes: Axes, run_lines: Sequence[_RunLine], color: str) -> None:
    lines = [
        list(enumerate(100 * r for r in iterative.shares(run))) for iterative, run in run_lines
    ]
    axes.add_collection(LineCollection(lines, color=color, **_LINE))
    for reason, mark in _ENDS.items():
        stopped = zip(lines, run_lines, strict=True)
        ends = [line[-1] for line, (_, run) in stopped if run.content["stop_reason"] == reason]
        if ends:
            axes.plot(*zip(*ends, strict=True), linestyle="none", color=color, **mark)
