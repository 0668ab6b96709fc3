"""What the compiled replays read, what they work in, and the steps that they share.

A helicopter is just the minute from which it is idle again.
"""

from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.operations.aircraft import Aircraft
from trauma_exp._problem.reach import Reach
from trauma_exp._problem.simulation.trip_lists import TripLists
from trauma_exp._problem.simulation.trips import ARRIVAL_DECIMALS, SLACK_MIN, Outcome, Trips
from trauma_exp._support.arrays import Bools, Floats, Ints, read_only
from trauma_exp._support.compiled import compiled, inlined
from trauma_exp._support.kept import kept

GROUND_TRIP, AIR, NO_HELICOPTER, CENTERS_FULL, OUT_OF_REACH, NOT_FLYING = map(int, Outcome)
# Calls from several time zones can return to an earlier local day, but not three days back.
_DAYS_KEPT = 4
SAME_MINUTE = 0.5 * 10.0**-ARRIVAL_DECIMALS
Lists = TypeVar("Lists", Reach, TripLists)


class ReplayTables(NamedTuple, Generic[Lists]):
    """These tables hold all that a replay reads and no plan changes."""

    reach: Lists  # their type says which rule's replay reads them
    minute: Floats
    day: Ints
    capacity: Ints
    return_km: Floats
    aircraft: Aircraft
    pattern: Ints  # of duty, per call
    on_duty: Bools  # [pattern, heliport]
    region: Ints  # per call
    ground_min: Floats  # per pair of the reach; empty unless trips with minutes are recorded

    @classmethod
    def of(cls, instance: Instance, reach: Any = None) -> "ReplayTables":
        """Gather the tables for the instance's rule: with these lists, or else for all sites."""
        calls, duty = instance.calls, tables_of(instance).duty
        return cls(
            _lists_of_all_sites(instance) if reach is None else reach,
            calls.minute,
            calls.day,
            np.ceil(np.minimum(instance.capacity, len(calls))).astype(np.int64),
            tables_of(instance).return_km,
            tables_of(instance).aircraft,
            duty.pattern,
            duty.on_duty,
            read_only(calls.region.codes if calls.region else np.zeros(len(calls)), np.int32),
            np.zeros(0),
        )


@kept
def _lists_of_all_sites(instance: Instance) -> Any:
    if not tables_of(instance).dispatch.carries_the_late:
        return tables_of(instance).call_reach
    sites = np.arange(len(instance.centers)), np.arange(len(instance.heliports))
    return TripLists.of(instance, *sites)


class ReplayMemory(NamedTuple):
    """This is a replay's working memory, which is made once for many replays."""

    room: Ints  # [day kept, center]: patients it can still take; 0 if closed
    day_kept: Ints
    first_helicopter: Ints  # per heliport, into `idle_from`
    idle_from: Floats
    base_idle_from: Floats  # per heliport, the soonest of its helicopters; only `fastest` keeps it
    # What the last replay counted, as far as it came:
    by_air: Ints  # one number: the patients flown to a bed
    admitted: Ints  # per center, in time
    missed: Ints  # per region

    @classmethod
    def of(cls, instance: Instance, fleet: int) -> "ReplayMemory":
        return cls(
            np.zeros((_DAYS_KEPT, len(instance.centers)), np.int64),
            np.zeros(_DAYS_KEPT, np.int64),
            np.zeros(len(instance.heliports) + 1, np.int64),
            np.zeros(fleet),
            np.zeros(len(instance.heliports)),
            np.zeros(1, np.int64),
            np.zeros(len(instance.centers), np.int64),
            np.zeros(len(region.names) if (region := instance.calls.region) else 1, np.int64),
        )


@compiled
def reset(layout: Ints, memory: ReplayMemory) -> None:
    room, day_kept, first_helicopter, idle_from, _, by_air, admitted, missed = memory
    by_air.fill(0)
    admitted.fill(0)
    missed.fill(0)
    day_kept.fill(-1)
    idle_from.fill(-np.inf)
    for h in range(len(first_helicopter) - 1):
        first_helicopter[h + 1] = first_helicopter[h] + layout[room.shape[1] + h]


@inlined
def row_of_today(tables: ReplayTables, layout: Ints, memory: ReplayMemory, call: int) -> int:
    """Return the row of `room` for the call's day, emptied of patients if the day is new."""
    today = tables.day[call] & (_DAYS_KEPT - 1)
    if memory.day_kept[today] != tables.day[call]:
        memory.day_kept[today] = tables.day[call]
        for center in range(len(tables.capacity)):
            memory.room[today, center] = tables.capacity[center] * layout[center]
    return today


@inlined
def take_off(
    tables: ReplayTables,
    memory: ReplayMemory,
    call: int,
    helicopter: int,
    h: int,
    center: int,
    flight_km: float,
    trips: Trips,
) -> None:
    """Send a helicopter of heliport `h` by the patient to the center, and back."""
    aircraft, round_trip_km = tables.aircraft, flight_km + tables.return_km[center, h]
    minutes = aircraft.turnaround_min[h] + round_trip_km * aircraft.min_per_km[h]
    memory.idle_from[helicopter] = tables.minute[call] + minutes - SLACK_MIN
    if len(trips.outcome):
        trips.heliport[call], trips.mission_min[call], trips.carried[call] = h, minutes, True
        trips.trip_min[call] = aircraft.on_ground_min[h] + flight_km * aircraft.min_per_km[h]
