"""The compiled twin of the dispatch rule `paper`."""

import numpy as np

from trauma_exp._problem.reach import GROUND, Reach
from trauma_exp._problem.simulation.replay_tables import (
    AIR,
    CENTERS_FULL,
    GROUND_TRIP,
    NO_HELICOPTER,
    NOT_FLYING,
    OUT_OF_REACH,
    SAME_MINUTE,
    ReplayMemory,
    ReplayTables,
    reset,
    row_of_today,
    take_off,
)
from trauma_exp._problem.simulation.trips import NOBODY, Trips
from trauma_exp._support.arrays import Ints
from trauma_exp._support.compiled import compiled, inlined


@compiled
def replay_paper(
    tables: ReplayTables[Reach],
    layout: Ints,
    memory: ReplayMemory,
    first: int,
    end: int,
    most: float,
    trips: Trips,
) -> float:
    """Count the missed calls among `first:end`, and give up past `most` misses."""
    reach, missed = tables.reach, 0
    reset(layout, memory)
    for call in range(first, end):
        room = memory.room[row_of_today(tables, layout, memory, call)]
        pair = _nearest(reach, call, room)
        outcome = _transport(tables, memory, call, pair, trips)
        if outcome == OUT_OF_REACH:
            pair = _nearest(reach, call, layout)
            if _transport(tables, memory, call, pair, trips) != OUT_OF_REACH:
                outcome = CENTERS_FULL
        if outcome <= AIR:
            room[reach.center[pair]] -= 1
            memory.admitted[reach.center[pair]] += 1
            memory.by_air[0] += outcome == AIR
        else:
            memory.missed[tables.region[call]] += 1
            missed += 1
            if missed > most:
                break
        if len(trips.outcome) and outcome != OUT_OF_REACH:
            trips.outcome[call], trips.center[call] = outcome, reach.center[pair]
            trips.got_bed[call] = outcome <= AIR
    return float(missed)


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
        return OUT_OF_REACH
    reach = tables.reach
    if reach.reach_set_size[pair] == GROUND:
        if len(trips.outcome):
            trips.carried[call] = True
            trips.trip_min[call] = tables.ground_min[pair] if len(tables.ground_min) else np.nan
        return GROUND_TRIP
    outcome, entry, helicopter = _first_to_arrive(tables, memory, call, pair)
    if outcome == AIR:
        h, center = reach.heliport[entry], reach.center[pair]
        flight_km = reach.heliport_km[entry] + reach.center_km[pair]
        take_off(tables, memory, call, helicopter, h, center, flight_km, trips)
    return outcome


@inlined
def _first_to_arrive(
    tables: ReplayTables, memory: ReplayMemory, call: int, pair: int
) -> tuple[int, int, int]:
    """Return the outcome and, if one can fly, its entry among the heliports and the helicopter."""
    reach, aircraft, now = tables.reach, tables.aircraft, tables.minute[call]
    outcome, chosen, flying, soonest = OUT_OF_REACH, NOBODY, NOBODY, np.inf
    first = reach.heliport_start[call]
    for entry in range(first, first + reach.reach_set_size[pair]):
        h = reach.heliport[entry]
        for helicopter in range(memory.first_helicopter[h], memory.first_helicopter[h + 1]):
            if not tables.on_duty[tables.pattern[call], h]:
                outcome = NOT_FLYING if outcome == OUT_OF_REACH else outcome
                break
            outcome = NO_HELICOPTER
            if memory.idle_from[helicopter] <= now:
                if not aircraft.is_mixed:
                    return AIR, entry, helicopter
                arrival = (
                    aircraft.takeoff_min[h] + reach.heliport_km[entry] * aircraft.min_per_km[h]
                )
                if arrival < soonest - SAME_MINUTE or (
                    arrival <= soonest + SAME_MINUTE and h < reach.heliport[chosen]
                ):
                    chosen, flying, soonest = entry, helicopter, arrival
                break
    return (outcome if chosen == NOBODY else AIR), chosen, flying
