"""The compiled twin of the dispatch rule `fastest`, which carries the late patients too."""

import math

import numpy as np

from trauma_exp._problem.geometry import SLACK_KM
from trauma_exp._problem.problem import CURVE, GOALS, MINUTES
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
from trauma_exp._problem.simulation.trip_lists import PatientLoss, TripLists
from trauma_exp._problem.simulation.trips import NOBODY, Trips
from trauma_exp._support.arrays import Ints
from trauma_exp._support.compiled import compiled, inlined

_MINUTES, _CURVE = GOALS.index(MINUTES), GOALS.index(CURVE)


@compiled
def replay_fastest(
    tables: ReplayTables[TripLists],
    layout: Ints,
    memory: ReplayMemory,
    first: int,
    end: int,
    most: float,
    trips: Trips,
) -> float:
    """Add up the `PatientLoss` of the calls `first:end`, and give up past `most`."""
    lists, aircraft, records, lost = tables.reach, tables.aircraft, len(trips.outcome) > 0, 0.0
    drives, centers, heliports = lists.drives, lists.centers, lists.heliports
    least_air_min = np.inf
    for minutes in aircraft.on_ground_min:
        least_air_min = min(least_air_min, minutes)
    reset(layout, memory)
    for h in range(len(aircraft.on_ground_min)):
        memory.base_idle_from[h] = _first_idle(memory, h)[1]
    for call in range(first, end):
        room = memory.room[row_of_today(tables, layout, memory, call)]
        drive = _first_with_room(drives.start, drives.site, call, room)
        if drive != NOBODY and drives.minutes[drive] > lists.longest_min:
            drive = NOBODY
        drive_min = np.inf if drive == NOBODY else drives.minutes[drive]
        in_time = drive != NOBODY and drives.in_time[drive]
        pair, entry, air_min = NOBODY, NOBODY, np.inf
        if not in_time or drive_min - least_air_min >= lists.min_saving_min:
            if lists.drives_by_km and drive != NOBODY:
                pair = centers.start[call] + drive - drives.start[call]
                pair = pair if pair < centers.start[call + 1] else NOBODY
            else:
                pair = _first_with_room(centers.start, centers.site, call, room)
        if pair != NOBODY:
            # After a drive in time, only a flight that saves enough is of interest.
            latest = drive_min - lists.min_saving_min if in_time else np.inf
            latest = min(latest, lists.longest_min)
            entry, air_min = _soonest(tables, memory, call, centers.km[pair], latest)
        flies, flight_km, h = False, 0.0, NOBODY
        if entry != NOBODY:
            h, flight_km = heliports.site[entry], heliports.km[entry] + centers.km[pair]
            flight_in_time = flight_km <= aircraft.range_km[h] + SLACK_KM
            flies = drive_min - air_min >= lists.min_saving_min or (flight_in_time and not in_time)
            in_time = flight_in_time if flies else in_time
        if records and not in_time:
            _record_miss(tables, layout, memory, room, call, trips)
        center = NOBODY
        if flies:
            center = centers.site[pair]
            take_off(tables, memory, call, _first_idle(memory, h)[0], h, center, flight_km, trips)
            memory.base_idle_from[h] = _first_idle(memory, h)[1]
            memory.by_air[0] += 1
            lost += _loss_of_flight(lists.loss, air_min, in_time)
        elif drive != NOBODY:
            center = drives.site[drive]
            lost += drives.loss[drive]
        else:
            lost += lists.loss.not_carried
        if center != NOBODY:
            room[center] -= 1
            memory.admitted[center] += in_time
            if records:
                trips.center[call], trips.trip_min[call] = center, air_min if flies else drive_min
                trips.carried[call] = trips.got_bed[call] = True
                if in_time:
                    trips.outcome[call] = AIR if flies else GROUND_TRIP
        if not in_time:
            memory.missed[tables.region[call]] += 1
        if lost > most:
            break
    return lost


@inlined
def _first_with_room(start: Ints, site: Ints, call: int, room: Ints) -> int:
    for entry in range(start[call], start[call + 1]):
        if room[site[entry]]:
            return entry
    return NOBODY


@inlined
def _soonest(
    tables: ReplayTables[TripLists],
    memory: ReplayMemory,
    call: int,
    onward_km: float,
    latest: float,
) -> tuple[int, float]:
    """Find the heliport that hands the patient over soonest, and by the minute `latest`.

    Return its entry among the call's heliports, and the trip's minutes.
    """
    heliports, aircraft, now = tables.reach.heliports, tables.aircraft, tables.minute[call]
    chosen, soonest = NOBODY, np.inf
    for entry in range(heliports.start[call], heliports.start[call + 1]):
        h = heliports.site[entry]
        if memory.base_idle_from[h] > now or not tables.on_duty[tables.pattern[call], h]:
            continue
        flight_km = heliports.km[entry] + onward_km
        minutes = aircraft.on_ground_min[h] + flight_km * aircraft.min_per_km[h]
        if minutes < soonest - SAME_MINUTE or (
            minutes <= soonest + SAME_MINUTE and h < heliports.site[chosen]
        ):
            chosen, soonest = entry, minutes
        if not aircraft.is_mixed:
            break
    return (chosen if soonest <= latest else NOBODY), soonest


@inlined
def _first_idle(memory: ReplayMemory, h: int) -> tuple[int, float]:
    """Return the heliport's helicopter that is idle soonest, and from when; inf if it has none."""
    first, soonest = NOBODY, np.inf
    for helicopter in range(memory.first_helicopter[h], memory.first_helicopter[h + 1]):
        if memory.idle_from[helicopter] < soonest:
            first, soonest = helicopter, memory.idle_from[helicopter]
    return first, soonest


@inlined
def _loss_of_flight(loss: PatientLoss, minutes: float, in_time: bool) -> float:
    """This is the compiled twin of `value.value_of_minutes`; a test holds the two equal."""
    if loss.goal == _MINUTES:
        value = -minutes
    elif loss.goal == _CURVE:
        x, y = loss.curve_min, loss.curve_value
        value = y[0]
        for k in range(1, len(x)):
            value += (y[k] - y[k - 1]) * min(
                1.0, max(0.0, (minutes - x[k - 1]) / (x[k] - x[k - 1]))
            )
    elif loss.sigma:
        z = (math.log(loss.limit_min / minutes) + loss.sigma**2 / 2) / loss.sigma
        value = math.erfc(-z / math.sqrt(2)) / 2
    else:
        value = 1.0 if in_time else 0.0
    return (loss.best - value * loss.air_value) / loss.scale


@inlined
def _record_miss(
    tables: ReplayTables[TripLists],
    layout: Ints,
    memory: ReplayMemory,
    room: Ints,
    call: int,
    trips: Trips,
) -> None:
    """This is the compiled twin of `dispatch.outcome_of_miss`."""
    drives, centers, heliports = tables.reach.drives, tables.reach.centers, tables.reach.heliports
    nearest = _first_with_room(centers.start, centers.site, call, room)
    full_km, busy, off_duty, full = np.inf, False, False, False
    for pair in range(centers.start[call], centers.start[call + 1]):
        if layout[centers.site[pair]] and not room[centers.site[pair]]:
            full_km = min(full_km, centers.km[pair])
    for drive in range(drives.start[call], drives.start[call + 1]):
        if layout[drives.site[drive]] and not room[drives.site[drive]]:
            full |= drives.in_time[drive]
    for entry in range(heliports.start[call], heliports.start[call + 1]):
        h, km = heliports.site[entry], heliports.km[entry]
        range_km = tables.aircraft.range_km[h] + SLACK_KM
        for helicopter in range(memory.first_helicopter[h], memory.first_helicopter[h + 1]):
            full |= km + full_km <= range_km
            if nearest != NOBODY and km + centers.km[nearest] <= range_km:
                on_duty = tables.on_duty[tables.pattern[call], h]
                busy |= on_duty and memory.idle_from[helicopter] > tables.minute[call]
                off_duty |= not on_duty
    if busy or off_duty:
        trips.outcome[call] = NO_HELICOPTER if busy else NOT_FLYING
        trips.center[call] = centers.site[nearest]
    else:
        trips.outcome[call] = CENTERS_FULL if full else OUT_OF_REACH
