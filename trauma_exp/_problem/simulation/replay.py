"""The replay is the simulation compiled: one pass over the calls, with no event queue.

A helicopter is just the minute from which it is idle again.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._problem.calls import road_rows
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.layout import layout_of
from trauma_exp._problem.operations.aircraft import Aircraft
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.reach import GROUND, Reach, owners_of
from trauma_exp._problem.simulation.trips import ARRIVAL_DECIMALS, NOBODY, SLACK_MIN, Outcome, Trips
from trauma_exp._support.arrays import Bools, Floats, Ints, read_only
from trauma_exp._support.compiled import compiled, inlined

_GROUND, _AIR, _NO_HELICOPTER, _CENTERS_FULL, _OUT_OF_REACH, _NOT_FLYING = map(int, Outcome)
# Calls from several time zones can return to an earlier local day, but not three days back.
_DAYS_KEPT = 4
_SAME_ARRIVAL = 0.5 * 10.0**-ARRIVAL_DECIMALS


class ReplayTables(NamedTuple):
    """These tables hold all that a replay reads and no plan changes."""

    reach: Reach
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
    def of(cls, instance: Instance) -> "ReplayTables":
        calls, duty = instance.calls, tables_of(instance).duty
        return cls(
            tables_of(instance).call_reach,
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


class ReplayMemory(NamedTuple):
    """This is a replay's working memory, which is made once for many replays."""

    room: Ints  # [day kept, center]: patients it can still take; 0 if closed
    day_kept: Ints
    first_helicopter: Ints  # per heliport, into `idle_from`
    idle_from: Floats
    # What the last replay counted, as far as it came:
    by_air: Ints  # one number: the patients in time by air
    admitted: Ints  # per center
    missed: Ints  # per region

    @classmethod
    def of(cls, instance: Instance, fleet: int) -> "ReplayMemory":
        return cls(
            np.zeros((_DAYS_KEPT, len(instance.centers)), np.int64),
            np.zeros(_DAYS_KEPT, np.int64),
            np.zeros(len(instance.heliports) + 1, np.int64),
            np.zeros(fleet),
            np.zeros(1, np.int64),
            np.zeros(len(instance.centers), np.int64),
            np.zeros(len(region.names) if (region := instance.calls.region) else 1, np.int64),
        )


def simulate_compiled(instance: Instance, plan: Plan) -> Trips:
    patients = len(instance.calls)
    trips = Trips.blank(patients)
    memory = ReplayMemory.of(instance, plan.fleet)
    tables = ReplayTables.of(instance)._replace(ground_min=_ground_min(instance))
    replay(tables, layout_of(instance, plan), memory, 0, patients, patients, trips)
    return trips


def _ground_min(instance: Instance) -> Floats:
    ground, reach = tables_of(instance).ground, tables_of(instance).call_reach
    if not ground.has_minutes:
        return np.zeros(0)
    rows = road_rows(instance.calls)
    rows = None if rows is None else rows[owners_of(reach.center_start)]
    return np.array(ground.minutes(ground.lengths(reach.center_km, rows, reach.center)), float)


@compiled
def replay(
    tables: ReplayTables,
    layout: Ints,
    memory: ReplayMemory,
    first: int,
    end: int,
    most: int,
    trips: Trips,
) -> int:
    """Count the missed calls among `first:end`, and give up past `most` misses.

    Blank `trips` are filled in; empty ones ask only for the count.
    """
    reach, missed = tables.reach, 0
    _reset(layout, memory)
    for call in range(first, end):
        room = memory.room[_today(tables, layout, memory, call)]
        pair = _nearest(reach, call, room)
        outcome = _transport(tables, memory, call, pair, trips)
        if outcome == _OUT_OF_REACH:
            pair = _nearest(reach, call, layout)
            if _transport(tables, memory, call, pair, trips) != _OUT_OF_REACH:
                outcome = _CENTERS_FULL
        if outcome <= _AIR:
            room[reach.center[pair]] -= 1
            memory.admitted[reach.center[pair]] += 1
            memory.by_air[0] += outcome == _AIR
        else:
            memory.missed[tables.region[call]] += 1
            missed += 1
            if missed > most:
                break
        if len(trips.outcome) and outcome != _OUT_OF_REACH:
            trips.outcome[call], trips.center[call] = outcome, reach.center[pair]
    return missed


@compiled
def _reset(layout: Ints, memory: ReplayMemory) -> None:
    room, day_kept, first_helicopter, idle_from, by_air, admitted, missed = memory
    by_air.fill(0)
    admitted.fill(0)
    missed.fill(0)
    day_kept.fill(-1)
    idle_from.fill(-np.inf)
    for h in range(len(first_helicopter) - 1):
        first_helicopter[h + 1] = first_helicopter[h] + layout[room.shape[1] + h]


@inlined
def _today(tables: ReplayTables, layout: Ints, memory: ReplayMemory, call: int) -> int:
    """Return the row of `room` for the call's day, emptied of patients if the day is new."""
    today = tables.day[call] & (_DAYS_KEPT - 1)
    if memory.day_kept[today] != tables.day[call]:
        memory.day_kept[today] = tables.day[call]
        for center in range(len(tables.capacity)):
            memory.room[today, center] = tables.capacity[center] * layout[center]
    return today


@inlined
def _nearest(reach: Reach, call: int, usable: Ints) -> int:
    """Return the call's pair with the nearest usable center, if that could be in reach at all."""
    for pair in range(reach.center_start[call], reach.center_start[call + 1]):
        if usable[reach.center[pair]]:
            return pair
    return NOBODY


@inlined
def _transport(
    tables: ReplayTables, memory: ReplayMemory, call: int, pair: int, trips: Trips
) -> int:
    if pair == NOBODY:
        return _OUT_OF_REACH
    reach, aircraft = tables.reach, tables.aircraft
    if reach.reach_set_size[pair] == GROUND:
        if len(trips.outcome):
            trips.carried[call] = True
            trips.trip_min[call] = tables.ground_min[pair] if len(tables.ground_min) else np.nan
        return _GROUND
    outcome, entry, helicopter = _first_to_arrive(tables, memory, call, pair)
    if outcome == _AIR:
        h = reach.heliport[entry]
        flight_km = reach.heliport_km[entry] + reach.center_km[pair]
        round_trip_km = flight_km + tables.return_km[reach.center[pair], h]
        minutes = aircraft.turnaround_min[h] + round_trip_km * aircraft.min_per_km[h]
        memory.idle_from[helicopter] = tables.minute[call] + minutes - SLACK_MIN
        if len(trips.outcome):
            trips.heliport[call], trips.carried[call] = h, True
            trips.trip_min[call] = aircraft.on_ground_min[h] + flight_km * aircraft.min_per_km[h]
            trips.mission_min[call] = minutes
    return outcome


@inlined
def _first_to_arrive(
    tables: ReplayTables, memory: ReplayMemory, call: int, pair: int
) -> tuple[int, int, int]:
    """Return the outcome and, if one can fly, its entry among the heliports and the helicopter."""
    reach, aircraft, now = tables.reach, tables.aircraft, tables.minute[call]
    outcome, chosen, flying, soonest = _OUT_OF_REACH, NOBODY, NOBODY, np.inf
    first = reach.heliport_start[call]
    for entry in range(first, first + reach.reach_set_size[pair]):
        h = reach.heliport[entry]
        for helicopter in range(memory.first_helicopter[h], memory.first_helicopter[h + 1]):
            if not tables.on_duty[tables.pattern[call], h]:
                outcome = _NOT_FLYING if outcome == _OUT_OF_REACH else outcome
                break
            outcome = _NO_HELICOPTER
            if memory.idle_from[helicopter] <= now:
                if not aircraft.is_mixed:
                    return _AIR, entry, helicopter
                arrival = (
                    aircraft.takeoff_min[h] + reach.heliport_km[entry] * aircraft.min_per_km[h]
                )
                if arrival < soonest - _SAME_ARRIVAL or (
                    arrival <= soonest + _SAME_ARRIVAL and h < reach.heliport[chosen]
                ):
                    chosen, flying, soonest = entry, helicopter, arrival
                break
    return (outcome if chosen == NOBODY else _AIR), chosen, flying
