"""What a problem asks of a planner's files."""

from typing import NamedTuple

from trauma_exp._problem.ground import ground_overhead_min
from trauma_exp._problem.problem import Problem


class Needs(NamedTuple):
    """All that reading the files is told of the problem, so equal needs give equal data."""

    costs: bool  # whether the sites' cost columns are read
    drive_min: float  # how far a map is routed

    @classmethod
    def of(cls, problem: Problem) -> "Needs":
        drive_min = problem.time_limit_min - ground_overhead_min(problem, "map")
        return cls(costs=problem.budget is not None, drive_min=max(0, drive_min))
