"""The budgets and the operating rules."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from trauma_exp._problem.flying_hours import ADVICE, ALWAYS, parse_flying_hours
from trauma_exp._problem.size_limits import MAX_HELICOPTERS
from trauma_exp._support.errors import InputError
from trauma_exp._support.settings import (
    POSITIVE,
    SHARE,
    Number,
    check_fields,
    one_of,
    setting,
    wrong,
)

IN_TIME_GOAL, MINUTES, CURVE = GOALS = ("in_time", "minutes", "curve")
Curve = tuple[tuple[float, float], ...]


def _curve(name: str, value: Any) -> Curve:
    try:
        pairs = tuple((minutes, worth) for minutes, worth in value)
    except (TypeError, ValueError):
        pairs = ()
    if len(pairs) < 2:
        raise wrong(name, value, "two or more pairs of minutes and value, as in [[30,1],[120,0]]")
    any_number = Number(least=-math.inf, above=-math.inf, advice="a number")
    curve = tuple(
        (float(Number()(f"A minute of {name}", x)), float(any_number(f"A value of {name}", y)))
        for x, y in pairs
    )
    for (before, high), (after, low) in pairwise(curve):
        if after <= before:
            raise InputError(f"{name} has {after:g} min after {before:g}; give rising minutes.")
        if low > high:
            raise InputError(f"{name} rises at {after:g} min; give values that never rise.")
    return curve


def _flying_hours(name: str, value: object) -> str:
    if (hours := parse_flying_hours(str(value))) is None:
        raise wrong(name, value, ADVICE)
    return hours


@dataclass(frozen=True, kw_only=True)
class Problem:
    """The budgets and the operating rules. The defaults are the paper's, but for `capacity`.

    Attributes:
        centers: How many centers may open, besides any external ones.
        helicopters: How many helicopters may be stationed, besides any external ones.
        capacity: Patients a day at a center that has no figure of its own; inf is unlimited.
        time_limit_min: From the call to the hand-off.
        ground_radius_km: A ground trip this long is in time.
        air_speed_kmh: Of a helicopter.
        takeoff_min: Before a helicopter is on its way.
        scene_min: With the patient.
        handoff_min: Landing and hand-off at the center.
        refuel_min: Back at the heliport.
        grid_km: The side of a cell of the program's demand grid; 0 for no grid.
        grid_above: The number of distinct positions above which the grid is used.
        flying_hours: `always`, `daylight` or a local window, where a heliport has none of its own.
        no_fly_share: The share of the time that synthetic weather grounds every helicopter.
        no_fly_spell_hours: The mean length of a spell of that weather.
        ground_overhead_min: Added to a drive; None is 0 with a table of minutes, else 20.
        budget: What the open centers and the helicopters may cost together, in the user's unit.
        extra_budget: Money on top of what today's plan costs; `budget` is then their sum.
        center_cost: Of a center that has no cost of its own.
        helicopter_cost: Of a helicopter at a heliport that has no cost of its own.
        max_changes: Centers newly opened plus helicopters newly stationed, against today's plan.
        center_level: With `plan=today`, the centers of this level or higher are open; 1 is highest.
        region_floor: The least r of every region, from 0 to 1.
        min_center_patients_per_year: In time, at every open center that is not fixed.
        air_value: What solvers count a patient in time by air for, against 1 by ground.
        ground_speed_kmh: Gives ground trips their minutes, where the roads have none.
        longest_trip_min: No longer trip is made, and a patient who is not carried counts as this.
        trip_spread: The standard deviation of a real trip, as a share of its modeled minutes.
        goal: What a patient is worth: `in_time`, minus the `minutes`, or a `curve` of them.
        curve: For that goal, pairs of minutes and value, joined by straight lines.
        downtime_share: The share of the time that each heliport, on its own, is out of service.
    """

    centers: int = setting(10, Number(above=0, whole=True))
    helicopters: int = setting(15, Number(most=MAX_HELICOPTERS, whole=True))
    capacity: float = setting(50, Number(whole=True, unlimited=True))
    time_limit_min: float = setting(60, POSITIVE)
    ground_radius_km: float = 30
    air_speed_kmh: float = setting(180, POSITIVE)
    takeoff_min: float = 6
    scene_min: float = 8
    handoff_min: float = 6
    refuel_min: float = 5
    grid_km: float = 25
    grid_above: int = 1000
    flying_hours: str = setting(ALWAYS, _flying_hours)
    no_fly_share: float = setting(0, SHARE)
    no_fly_spell_hours: float = setting(3, POSITIVE)
    ground_overhead_min: float | None = None
    budget: float | None = None
    extra_budget: float | None = None
    center_cost: float | None = None
    helicopter_cost: float | None = None
    max_changes: int | None = None
    center_level: int = setting(2, Number(above=0, most=5, whole=True))
    region_floor: float | None = setting(None, SHARE)
    min_center_patients_per_year: float | None = None
    air_value: float = setting(1, SHARE)
    ground_speed_kmh: float | None = setting(None, POSITIVE)
    longest_trip_min: float = setting(180, POSITIVE)
    trip_spread: float = setting(0, Number(most=10))
    goal: str = setting(IN_TIME_GOAL, one_of(*GOALS))
    curve: Curve | None = setting(None, _curve)
    downtime_share: float = setting(0, SHARE)

    def __post_init__(self) -> None:
        check_fields(self, "problem")
        if self.goal == CURVE and self.curve is None:
            raise InputError(
                "problem.goal=curve needs problem.curve: your own pairs of minutes and value, "
                "as in 'problem.curve=[[30,1],[120,0]]'."
            )
        if self.goal == MINUTES and self.air_value != 1:
            raise InputError(
                "problem.air_value would make a flight look shorter under problem.goal=minutes. "
                "Remove either, or use problem.goal=curve."
            )

    @property
    def air_range_km(self) -> float:
        """How far heliport to patient to center may be, for the usual aircraft."""
        flying_min = self.time_limit_min - self.takeoff_min - self.scene_min - self.handoff_min
        return flying_min * self.air_speed_kmh / 60

    @property
    def turnaround_min(self) -> float:
        """The minutes of a mission that are not flight, for the usual aircraft."""
        return self.takeoff_min + self.scene_min + self.handoff_min + self.refuel_min

    @property
    def min_per_km(self) -> float:
        """The usual aircraft's minutes of flight for a kilometer."""
        return 60 / self.air_speed_kmh
