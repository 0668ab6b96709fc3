"""The budgets and the operating rules."""

import math
from dataclasses import dataclass, fields
from numbers import Integral, Real

from trauma_exp._problem.flying_hours import ADVICE, ALWAYS, parse_flying_hours
from trauma_exp._problem.size_limits import MAX_HELICOPTERS
from trauma_exp._support.errors import InputError

_WHOLE = ("centers", "helicopters", "capacity", "grid_above", "max_changes")
_POSITIVE = ("centers", "time_limit_min", "air_speed_kmh", "no_fly_spell_hours")
_SHARES = ("no_fly_share", "region_floor", "air_value")


@dataclass(frozen=True, kw_only=True)
class Problem:
    """The budgets and the operating rules. The defaults are the paper's, but for `capacity`.

    Attributes:
        centers: How many centers may open.
        helicopters: How many helicopters may be stationed.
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
        ground_overhead_min: Added to a drive in minutes; None is 20 with a map, and otherwise 0.
        budget: What the open centers and the helicopters may cost together, in the user's unit.
        center_cost: Of a center that has no cost of its own.
        helicopter_cost: Of a helicopter at a heliport that has no cost of its own.
        max_changes: Centers newly opened plus helicopters newly stationed, against today's plan.
        region_floor: The least r of every region, from 0 to 1.
        min_center_patients_per_year: In time, at every open center that is not fixed.
        air_value: What solvers count a patient in time by air for, against 1 by ground.
    """

    centers: int = 10
    helicopters: int = 15
    capacity: float = 50
    time_limit_min: float = 60
    ground_radius_km: float = 30
    air_speed_kmh: float = 180
    takeoff_min: float = 6
    scene_min: float = 8
    handoff_min: float = 6
    refuel_min: float = 5
    grid_km: float = 25
    grid_above: int = 1000
    flying_hours: str = ALWAYS
    no_fly_share: float = 0
    no_fly_spell_hours: float = 3
    ground_overhead_min: float | None = None
    budget: float | None = None
    center_cost: float | None = None
    helicopter_cost: float | None = None
    max_changes: int | None = None
    region_floor: float | None = None
    min_center_patients_per_year: float | None = None
    air_value: float = 1

    def __post_init__(self) -> None:
        hours = parse_flying_hours(str(self.flying_hours))
        if hours is None:
            raise InputError(f"problem.flying_hours is {self.flying_hours!r}; give {ADVICE}.")
        object.__setattr__(self, "flying_hours", hours)
        for field in fields(self):
            value = getattr(self, field.name)
            if field.type is not str and not (value is None and field.default is None):
                _check(field.name, value)
        if self.helicopters > MAX_HELICOPTERS:
            raise InputError(
                f"problem.helicopters is {self.helicopters}; the limit is {MAX_HELICOPTERS:,}."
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


def _check(name: str, value: float) -> None:
    if name == "capacity" and value == math.inf:
        return
    kind = Integral if name in _WHOLE else Real
    is_number = isinstance(value, kind) and not isinstance(value, bool) and math.isfinite(value)
    if name in _SHARES and not (is_number and 0 <= value <= 1):
        raise InputError(f"problem.{name} is {value!r}; give a share from 0 to 1, such as 0.5.")
    if not is_number or value < 0 or (value == 0 and name in _POSITIVE):
        number = "a whole number" if name in _WHOLE else "a number"
        least = "above 0" if name in _POSITIVE else "of 0 or more"
        unlimited = ", or 'unlimited'" if name == "capacity" else ""
        raise InputError(f"problem.{name} is {value!r}; give {number} {least}{unlimited}.")
