"""The figures that `toolkit.record` gives an iteration, and the paper's test of when to stop."""

from typing import Any

import numpy as np

from trauma_exp._methods.results.iteration import Iteration
from trauma_exp._optimize.program.solution import Solution
from trauma_exp._problem.plan import Plan


def solution_figures(solution: Solution) -> dict[str, Any]:
    """Return the fields of an `Iteration` that come from a solve."""
    names = ["objective", "status", "found_by", "mip_status", "air_flows"]
    if solution.bound < np.inf:  # or nothing was proved, and JSON has no infinity
        names += ["bound", "gap", "bound_by"]
    return {name: getattr(solution, name) for name in names}


def own_figures(objective: float | None, bound: float | None) -> dict[str, Any]:
    """Return the fields of an `Iteration` that come from a solver's own model."""
    given = {"objective": objective, "bound": bound}
    figures = {name: float(x) for name, x in given.items() if x is not None and np.isfinite(x)}
    if len(figures) == 2 and figures["objective"] > 0:
        figures["gap"] = figures["bound"] / figures["objective"] - 1
    return figures


def papers_stop_test(history: tuple[Iteration, ...]) -> str | None:
    """Say `converged` if the plan is the one before, and `cycle` if an earlier state is back."""

    def state(iteration: Iteration) -> tuple[Plan, bytes | None]:
        return iteration.plan, iteration.busy.excluded.tobytes() if iteration.busy else None

    *earlier, last = history
    if earlier and earlier[-1].plan == last.plan:
        return "converged"
    return "cycle" if state(last) in map(state, earlier) else None
