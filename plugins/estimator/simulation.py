"""The workload that the simulation measures."""

from numpy.typing import ArrayLike

from trauma_exp import Solution, Toolkit, hookimpl


@hookimpl
def estimate_workload(solution: Solution, toolkit: Toolkit) -> ArrayLike:
    return toolkit.simulate(solution.plan).workload
