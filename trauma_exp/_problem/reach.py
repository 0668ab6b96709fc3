"""For each position, the centers and heliports in reach, nearest first.

Only sites in reach are stored, so the tables grow with the calls and not with the country.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._problem.geometry import SLACK_KM
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.roads import Roads
from trauma_exp._support.arrays import Floats, Ints

GROUND = -1
_MAP_OVERHEAD_MIN = 20  # US means: 5.3 to 7.7 to come, 13.4 to 14.6 on scene (Carr et al. 2006)


class Reach(NamedTuple):
    """Position `i` owns the entries `start[i]:start[i + 1]` of the arrays that follow a start."""

    center_start: Ints
    center: Ints
    center_km: Floats
    # GROUND, or n: the pair's reach set is the position's first n heliports. They are in the order
    # of the range that they have left on arrival: nearest first, unless the aircraft are mixed.
    reach_set_size: Ints
    heliport_start: Ints
    heliport: Ints
    heliport_km: Floats


def ground_limit(problem: Problem, roads: Roads | None) -> float:
    """The longest ground trip that is in time, in the unit of the roads."""
    if roads is None or roads.unit != "min":
        return problem.ground_radius_km + SLACK_KM
    return problem.time_limit_min - ground_overhead_min(problem, roads.from_map) + SLACK_KM


def ground_overhead_min(problem: Problem, from_map: bool) -> float:
    """The ambulance's response and its time on scene, which a drive in minutes leaves out."""
    usual = _MAP_OVERHEAD_MIN if from_map else 0
    return usual if problem.ground_overhead_min is None else problem.ground_overhead_min


def starts_of(counts: Ints) -> Ints:
    """Where each of several runs, laid end to end, begins; and where the last one ends."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def owners_of(start: Ints) -> Ints:
    """For each entry, the run it belongs to."""
    return np.repeat(np.arange(len(start) - 1), np.diff(start))
