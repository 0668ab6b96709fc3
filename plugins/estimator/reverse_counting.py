"""Charge each air flow of the program's solution to the nearest heliport that could fly it."""

import numpy as np
from numpy.typing import ArrayLike

from trauma_exp import Instance, Solution, hookimpl

FOLLOWS_OBJECTIVE = True


@hookimpl
def estimate_workload(instance: Instance, solution: Solution) -> ArrayLike:
    flows = solution.air_flows
    hours = flows.per_day * flows.mission_min / 60
    return np.bincount(flows.heliport, hours, minlength=len(instance.heliports))
