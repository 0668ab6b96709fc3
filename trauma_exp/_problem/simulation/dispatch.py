"""What a dispatch rule sees of a call, and what it may answer.

The simulation makes these anew for every call, and they hold only for that call.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from trauma_exp._problem.simulation.trips import ARRIVAL_DECIMALS, IN_TIME, Outcome

MISSES = tuple(outcome.name for outcome in Outcome if outcome not in IN_TIME)


class Call(NamedTuple):
    """The patient who is to be dispatched.

    Attributes:
        number: The patient's row of `instance.calls`.
        time: On the local clock.
        position: `(lat, lon)` in degrees or, on a plane, `(x_km, y_km)`.
        region: Its name, or None if the calls have no regions.
    """

    number: int
    time: datetime
    position: tuple[float, float]
    region: str | None


class OpenCenter(NamedTuple):
    """An open center, as seen from the call.

    Attributes:
        id: What plans call it.
        room: How many more patients it takes today; inf without a capacity.
        km: The straight line from the patient.
        ground_min: From the call to the hand-off by ground. It is inf where there is no drive, and
            None where ground trips have no minutes.
        in_ground_reach: Whether the drive is in time.
    """

    id: str
    room: float
    km: float
    ground_min: float | None
    in_ground_reach: bool


class Helicopter(NamedTuple):
    """One helicopter of the plan, as seen from the call. It may fly if it is idle and on duty.

    Attributes:
        heliport: The id of its base.
        idle: Whether it is at its base.
        on_duty: Whether its hours and the weather let it take off now.
        back_in_min: The minutes until it is idle; 0 if it is.
        km: The straight line from its base to the patient.
        on_ground_min: Its take-off, the scene and the hand-off together.
        min_per_km: Its minutes of flight for a kilometer.
        range_km: How far from its base to the patient to a center is still in time.
    """

    heliport: str
    idle: bool
    on_duty: bool
    back_in_min: float
    km: float
    on_ground_min: float
    min_per_km: float
    range_km: float

    def trip_min(self, center: OpenCenter) -> float:
        """Return the minutes from the call to the hand-off, if it took off now."""
        return round(self.on_ground_min + (self.km + center.km) * self.min_per_km, ARRIVAL_DECIMALS)

    def in_reach(self, center: OpenCenter) -> bool:
        """Say whether that flight would be in time."""
        return self.km + center.km <= self.range_km


class Trip(NamedTuple):
    """A rule's answer: take the patient to this center.

    Attributes:
        center: One of the call's centers. At a full one the patient is `centers_full`.
        helicopter: One of the call's helicopters that is idle and on duty, or None to drive.
        outcome: What to call the miss if the trip is late, in place of the model's own verdict.
    """

    center: OpenCenter
    helicopter: Helicopter | None = None
    outcome: str | None = None


class NoTrip(NamedTuple):
    """A rule's answer: nobody comes. To return None is the same as `NoTrip()`.

    Attributes:
        outcome: What to call the miss, in place of the model's own verdict.
        center: The center that the patient was meant for, if there was one.
    """

    outcome: str | None = None
    center: OpenCenter | None = None


def impossibility(
    answer: Any, centers: Sequence[OpenCenter], helicopters: Sequence[Helicopter]
) -> str | None:
    """Say why a rule's answer cannot be carried out, as the end of a sentence; or return None."""
    if answer is None:
        return None
    if not isinstance(answer, Trip | NoTrip):
        return f"a value of type {type(answer).__name__}, not a Trip, a NoTrip or None"
    if answer.outcome is not None and str(answer.outcome) not in MISSES:
        return f"the outcome {answer.outcome!r}, which is not one of {', '.join(MISSES)}"
    if answer.center is None and isinstance(answer, NoTrip):
        return None
    if not isinstance(answer.center, OpenCenter) or answer.center not in centers:
        return f"{answer.center!r} as the center; give one of this call's `centers`, as it is"
    if isinstance(answer, NoTrip):
        return None
    if (helicopter := answer.helicopter) is None:
        has_road = answer.center.ground_min != float("inf")
        return None if has_road else f"a drive to {answer.center.id!r}, to which there is none"
    if not isinstance(helicopter, Helicopter) or helicopter not in helicopters:
        return f"{helicopter!r} as the helicopter; give one of this call's `helicopters`, or None"
    if not (helicopter.idle and helicopter.on_duty):
        state = "away" if helicopter.on_duty else "off duty"
        return f"a flight by a helicopter of {helicopter.heliport!r} that is {state}"
    return None


def outcome_of_miss(centers: Sequence[OpenCenter], helicopters: Sequence[Helicopter]) -> NoTrip:
    """Return the model's verdict on a patient who is not in time: the first reason that holds."""
    nearest = min((c for c in centers if c.room), key=lambda c: (c.km, c.id), default=None)
    in_reach = [h for h in helicopters if nearest and h.in_reach(nearest)]
    if any(h.on_duty and not h.idle for h in in_reach):
        return NoTrip(Outcome.no_helicopter.name, nearest)
    if any(not h.on_duty for h in in_reach):
        return NoTrip(Outcome.not_flying.name, nearest)
    for full in (center for center in centers if not center.room):
        if full.in_ground_reach or any(h.in_reach(full) for h in helicopters):
            return NoTrip(Outcome.centers_full.name)
    return NoTrip(Outcome.out_of_reach.name)
