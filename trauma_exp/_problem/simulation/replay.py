"""The simulation compiled: one pass over the calls, with no event queue.

A helicopter is just the minute from which it is idle again.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._problem.instance import Instance, call_reach_of, return_km_of
from trauma_exp._problem.layout import layout_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.reach import GROUND, Reach
from trauma_exp._problem.simulation.trips import NOBODY, SLACK_MIN, Outcome, Trips
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled, inlined

_GROUND, _AIR, _NO_HELICOPTER, _CENTERS_FULL, _OUT_OF_REACH = map(int, Outcome)
# Calls from several time zones can return to an earlier local day, but not three days back.
_DAYS_KEPT = 4


class Script(NamedTuple):
    """All that a replay reads and no plan changes."""

    reach: Reach
    minute: Floats
    day: Ints
    capacity: Ints
    return_km: Floats
    turnaround_min: float
    min_per_km: float

    @classmethod
    def of(cls, instance: Instance) -> "Script":
        calls, problem = instance.calls, instance.problem
        return cls(
            call_reach_of(instance),
            calls.minute,
            calls.day,
            np.ceil(np.minimum(instance.capacity, len(calls))).astype(np.int64),
            return_km_of(instance),
            float(problem.turnaround_min),
            problem.min_per_km,
        )


class Scratch(NamedTuple):
    """A replay's working memory, made once for many replays."""

    room: Ints  # [day kept, center]: patients it can still take; 0 if closed
    day_kept: Ints
    first_helicopter: Ints  # per heliport, into `idle_from`
    idle_from: Floats

    @classmethod
    def of(cls, instance: Instance, fleet: int) -> "Scratch":
        return cls(
            np.zeros((_DAYS_KEPT, len(instance.centers)), np.int64),
            np.zeros(_DAYS_KEPT, np.int64),
            np.zeros(len(instance.heliports) + 1, np.int64),
            np.zeros(fleet),
        )


def simulate_compiled(instance: Instance, plan: Plan) -> Trips:
    patients = len(instance.calls)
    trips = Trips.blank(patients)
    scratch = Scratch.of(instance, plan.fleet)
    replay(Script.of(instance), layout_of(instance, plan), scratch, 0, patients, patients, trips)
    return trips


@compiled
def replay(
    script: Script, layout: Ints, scratch: Scratch, first: int, end: int, most: int, trips: Trips
) -> int:
    """How many of the calls `first:end` are missed. Gives up past `most` misses.

    Blank `trips` are filled in; empty ones ask only for the count.
    """
    reach, missed = script.reach, 0
    _reset(layout, scratch)
    for call in range(first, end):
        room = scratch.room[_today(script, layout, scratch, call)]
        pair = _nearest(reach, call, room)
        outcome = _transport(script, scratch, call, pair, trips)
        if outcome == _OUT_OF_REACH:
            pair = _nearest(reach, call, layout)
            if _transport(script, scratch, call, pair, trips) != _OUT_OF_REACH:
                outcome = _CENTERS_FULL
        if outcome <= _AIR:
            room[reach.center[pair]] -= 1
        else:
            missed += 1
            if missed > most:
                break
        if len(trips.outcome) and outcome != _OUT_OF_REACH:
            trips.outcome[call], trips.center[call] = outcome, reach.center[pair]
    return missed


@compiled
def _reset(layout: Ints, scratch: Scratch) -> None:
    room, day_kept, first_helicopter, idle_from = scratch
    day_kept.fill(-1)
    idle_from.fill(-np.inf)
    for h in range(len(first_helicopter) - 1):
        first_helicopter[h + 1] = first_helicopter[h] + layout[room.shape[1] + h]


@inlined
def _today(script: Script, layout: Ints, scratch: Scratch, call: int) -> int:
    """The row of `room` for the call's day, emptied of patients if the day is new."""
    today = script.day[call] & (_DAYS_KEPT - 1)
    if scratch.day_kept[today] != script.day[call]:
        scratch.day_kept[today] = script.day[call]
        for center in range(len(script.capacity)):
            scratch.room[today, center] = script.capacity[center] * layout[center]
    return today


@inlined
def _nearest(reach: Reach, call: int, allowed: Ints) -> int:
    """The call's pair with the nearest allowed center, if that could be in reach at all."""
    for pair in range(reach.center_start[call], reach.center_start[call + 1]):
        if allowed[reach.center[pair]]:
            return pair
    return NOBODY


@inlined
def _transport(script: Script, scratch: Scratch, call: int, pair: int, trips: Trips) -> int:
    if pair == NOBODY:
        return _OUT_OF_REACH
    reach, now = script.reach, script.minute[call]
    if reach.reach_set_size[pair] == GROUND:
        return _GROUND
    outcome, nearest = _OUT_OF_REACH, reach.heliport_start[call]
    for entry in range(nearest, nearest + reach.reach_set_size[pair]):
        h = reach.heliport[entry]
        for helicopter in range(scratch.first_helicopter[h], scratch.first_helicopter[h + 1]):
            outcome = _NO_HELICOPTER
            if scratch.idle_from[helicopter] <= now:
                flight_km = reach.heliport_km[entry] + reach.center_km[pair]
                round_trip_km = flight_km + script.return_km[reach.center[pair], h]
                minutes = script.turnaround_min + round_trip_km * script.min_per_km
                scratch.idle_from[helicopter] = now + minutes - SLACK_MIN
                if len(trips.outcome):
                    trips.heliport[call], trips.flight_km[call] = h, flight_km
                    trips.mission_min[call] = minutes
                return _AIR
    return outcome
