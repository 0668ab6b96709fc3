"""The aircraft based at each heliport."""

from typing import NamedTuple

from trauma_exp._problem.problem import Problem
from trauma_exp._problem.sites import Heliports, own_or
from trauma_exp._support.arrays import Floats, Ints, read_only


class Aircraft(NamedTuple):
    """Each array is per heliport."""

    takeoff_min: Floats
    min_per_km: Floats
    on_ground_min: Floats  # the part of a patient's trip that is not flight
    turnaround_min: Floats  # the part of a mission that is not flight
    range_km: Floats  # heliport to patient to center
    is_mixed: bool  # if not, the nearest helicopter is also the first to arrive

    @classmethod
    def of(cls, heliports: Heliports, problem: Problem) -> "Aircraft":
        takeoff_min = own_or(heliports.own_takeoff_min, problem.takeoff_min)
        speed_kmh = own_or(heliports.own_air_speed_kmh, problem.air_speed_kmh)
        flying_min = problem.time_limit_min - takeoff_min - problem.scene_min - problem.handoff_min
        return cls(
            takeoff_min,
            read_only(60 / speed_kmh),
            read_only(takeoff_min + problem.scene_min + problem.handoff_min),
            read_only(takeoff_min + problem.scene_min + problem.handoff_min + problem.refuel_min),
            read_only(flying_min * speed_kmh / 60),
            len(set(zip(takeoff_min, speed_kmh, strict=True))) > 1,
        )

    def trip_min(self, heliport: Ints | int, flight_km: Floats | float) -> Floats:
        """Return the minutes from the call to the hand-off, for heliport to patient to center."""
        return self.on_ground_min[heliport] + flight_km * self.min_per_km[heliport]

    def mission_min(self, heliport: Ints | int, round_trip_km: Floats) -> Floats:
        """Return the minutes for which a helicopter is away."""
        return self.turnaround_min[heliport] + round_trip_km * self.min_per_km[heliport]
