"""How patients travel by ground: in a straight line, by a table of roads, or on a map."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from trauma_exp._problem.geometry import SLACK_KM
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.roads import Roads
from trauma_exp._support.arrays import Floats, Ints

_USUAL_OVERHEAD_MIN = 20  # US means: 5.3 to 7.7 to come, 13.4 to 14.6 on scene (Carr et al. 2006)

GroundSource = Literal["straight line", "table", "map"]


@dataclass(frozen=True)
class GroundTravel:
    """The one place that knows how long a ground trip is, and how long it may be.

    A trip's *length* is the drive alone, in `unit`.
    """

    source: GroundSource
    roads: Roads | None
    unit: Literal["km", "min"]
    limit: float  # the longest length that is in time, with a slack for floating point
    overhead_min: float  # the ambulance's response and its time on scene
    min_per_unit: float  # NaN where a length says nothing of the minutes

    @classmethod
    def of(cls, problem: Problem, roads: Roads | None) -> "GroundTravel":
        source: GroundSource = "map" if roads and roads.from_map else "table"
        if roads and roads.unit == "min":
            overhead = ground_overhead_min(problem, source)
            limit = problem.time_limit_min - overhead + SLACK_KM
            return cls(source, roads, "min", limit, overhead, 1)
        source = source if roads else "straight line"
        if problem.ground_speed_kmh is None:
            return cls(source, roads, "km", problem.ground_radius_km + SLACK_KM, 0, np.nan)
        overhead, pace = (
            ground_overhead_min(problem, "straight line"),
            60 / problem.ground_speed_kmh,
        )
        limit = (problem.time_limit_min - overhead) / pace + SLACK_KM
        return cls(source, roads, "km", limit, overhead, pace)

    @property
    def has_minutes(self) -> bool:
        return not np.isnan(self.min_per_unit)

    def lengths(self, straight_km: Floats, road_row: Ints | None, center: Ints) -> Floats:
        """Return the lengths of trips, inf with no road. The three arrays broadcast together."""
        if self.roads is None or road_row is None:
            return straight_km
        return self.roads.length[road_row, center]

    def minutes(self, length: Floats | float) -> Floats:
        """Return the minutes from the call to the hand-off, or NaN where trips have none."""
        return self.overhead_min + np.multiply(length, self.min_per_unit)


def ground_overhead_min(problem: Problem, source: GroundSource) -> float:
    """Return the minutes added to a drive. A table of minutes is taken to include them."""
    usual = 0 if source == "table" else _USUAL_OVERHEAD_MIN
    return usual if problem.ground_overhead_min is None else problem.ground_overhead_min
