"""What a problem asks of a planner's files."""

from typing import NamedTuple

from trauma_exp._problem.flying_hours import DAYLIGHT
from trauma_exp._problem.ground import ground_overhead_min
from trauma_exp._problem.problem import Problem


class Needs(NamedTuple):
    """All that reading the files is told of the problem, so equal needs give equal data."""

    costs: bool  # whether the sites' cost columns are read
    drive_min: float  # how far a map is routed
    daylight: bool  # whether heliports with no hours of their own fly by the sun
    center_level: int | None = None  # for `plan=today`, which reads the network from the tables

    @classmethod
    def of(cls, problem: Problem) -> "Needs":
        drive_min = problem.time_limit_min - ground_overhead_min(problem, "map")
        return cls(
            (problem.budget, problem.extra_budget) != (None, None),
            max(0, drive_min),
            problem.flying_hours == DAYLIGHT,
        )
