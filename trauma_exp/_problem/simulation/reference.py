"""The simulation of the paper's section 3.2, in SimPy. A dispatch rule decides each trip.

It measures its own distances and shares no table of reach with the compiled replays, so that each
can check the other.
"""

import math
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

import numpy as np
import simpy

from trauma_exp._problem.calls import road_rows
from trauma_exp._problem.geometry import SLACK_KM, distances_km
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.simulation.dispatch import (
    Call,
    Helicopter,
    NoTrip,
    OpenCenter,
    Trip,
    outcome_of_miss,
)
from trauma_exp._problem.simulation.trips import ARRIVAL_DECIMALS, SLACK_MIN, Outcome, Trips
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.errors import InputError
from trauma_exp._support.threads import stop_requested

Process = Generator[simpy.Event, None, None]
Centers = tuple[OpenCenter, ...]
Fleet = tuple[Helicopter, ...]
Ask = Callable[[Instance, Call, Centers, Fleet], Trip | NoTrip | None]
_SITES_AT_ONCE = 50_000  # pairs of a call and a site that are measured together


def simulate_in_simpy(instance: Instance, plan: Plan) -> Trips:
    """Replay the calls under the plan, and ask the instance's dispatch rule about each."""
    rule = tables_of(instance).dispatch
    if rule.ask is None:
        raise InputError(f"dispatch={rule.name} is not loaded here; pass it to solve or evaluate.")
    system = _TraumaSystem(instance, plan, rule.ask)
    system.env.process(system.arrivals())
    system.env.run()
    return system.trips


class _Arrival(NamedTuple):
    """A call, with what does not depend on the calls before it. Sites are in the rule's order."""

    call: Call
    minute: float
    day: int
    centers: list[tuple[int, float, float | None, bool]]  # index, km, ground minutes, in reach
    helicopters: list[tuple[int, float, bool]]  # number in the fleet, km, on duty


class _TraumaSystem:
    def __init__(self, instance: Instance, plan: Plan, ask: Ask) -> None:
        self.instance, self.tables, self.ask = instance, tables_of(instance), ask
        self.env = simpy.Environment()
        self.open = np.flatnonzero(instance.open_centers(plan))
        self.center_index = {instance.centers.ids[j]: j for j in self.open.tolist()}
        self.beds: list[float] = np.ceil(instance.capacity).tolist()
        self.census: Counter[tuple[int, int]] = Counter()  # by local day and center
        self.base = np.repeat(np.arange(len(instance.heliports)), instance.helicopters(plan))
        self.back_at: dict[int, float] = {}  # by the number of each helicopter that is away
        aircraft = self.tables.aircraft
        columns = aircraft.on_ground_min, aircraft.min_per_km, aircraft.range_km + SLACK_KM
        self.performance = np.column_stack(columns)[self.base].tolist()
        self.base_ids = [instance.heliports.ids[h] for h in self.base]
        self.trips = Trips.blank(len(instance.calls))

    def arrivals(self) -> Process:
        for arrival in _arrivals(self.instance, self.open, self.base):
            yield self.env.timeout(max(0, arrival.minute - self.env.now))
            self.trips.outcome[arrival.call.number] = self.dispatch(arrival)

    def dispatch(self, arrival: _Arrival) -> Outcome:
        centers, fleet = self.centers_for(arrival), self.fleet_for(arrival)
        answer = self.ask(self.instance, arrival.call, centers, fleet) or NoTrip()
        if isinstance(answer, Trip) and (outcome := self.carry(arrival, answer, fleet)) is not None:
            return outcome
        verdict = answer if answer.outcome else outcome_of_miss(centers, fleet)
        if meant_for := answer.center or verdict.center:
            self.trips.center[arrival.call.number] = self.center_index[meant_for.id]
        return Outcome[str(verdict.outcome)]

    def centers_for(self, arrival: _Arrival) -> Centers:
        ids, beds, census, day = self.instance.centers.ids, self.beds, self.census, arrival.day
        return tuple(
            OpenCenter(ids[j], beds[j] - census.get((day, j), 0), km, minutes, in_reach)
            for j, km, minutes, in_reach in arrival.centers
        )

    def fleet_for(self, arrival: _Arrival) -> Fleet:
        away, now, ids, performance = self.back_at, arrival.minute, self.base_ids, self.performance
        return tuple(
            Helicopter(ids[k], k not in away, on_duty, away.get(k, now) - now, km, *performance[k])
            for k, km, on_duty in arrival.helicopters
        )

    def carry(self, arrival: _Arrival, trip: Trip, fleet: Fleet) -> Outcome | None:
        """Make the trip, unless it is late and too long. Return None if the patient is late."""
        center, helicopter, patient = trip.center, trip.helicopter, arrival.call.number
        j = self.center_index[center.id]
        minutes = helicopter.trip_min(center) if helicopter else center.ground_min
        in_time = helicopter.in_reach(center) if helicopter else center.in_ground_reach
        if not in_time and (minutes or 0) > self.instance.problem.longest_trip_min + SLACK_MIN:
            return None
        self.trips.carried[patient], self.trips.center[patient] = True, j
        self.trips.trip_min[patient] = math.nan if minutes is None else minutes
        if helicopter:
            number = arrival.helicopters[fleet.index(helicopter)][0]
            self.take_off(arrival, number, j, helicopter.km + center.km)
        if not center.room:
            return Outcome.centers_full
        self.trips.got_bed[patient] = True
        self.census[arrival.day, j] += 1
        return (Outcome.air if helicopter else Outcome.ground) if in_time else None

    def take_off(self, arrival: _Arrival, number: int, center: int, flight_km: float) -> None:
        heliport, patient = self.base[number], arrival.call.number
        round_trip_km = flight_km + self.tables.return_km[center, heliport]
        minutes = float(self.tables.aircraft.mission_min(heliport, round_trip_km))
        self.trips.trip_min[patient] = self.tables.aircraft.trip_min(heliport, flight_km)
        self.trips.heliport[patient], self.trips.mission_min[patient] = heliport, minutes
        self.back_at[number] = arrival.minute + minutes
        self.env.process(self.mission(number, minutes))

    def mission(self, number: int, minutes: float) -> Process:
        yield self.env.timeout(max(0, minutes - SLACK_MIN))
        del self.back_at[number]


def _arrivals(instance: Instance, centers: Ints, bases: Ints) -> Iterator[_Arrival]:
    calls, region = instance.calls, instance.calls.region
    step = max(1, _SITES_AT_ONCE // (1 + len(centers) + len(bases)))
    for first in range(0, len(calls), step):
        if stop_requested():
            raise KeyboardInterrupt
        rows = slice(first, first + step)
        times, positions = calls.time[rows].tolist(), map(tuple, calls.position[rows].tolist())
        names = [region.names[c] for c in region.codes[rows]] if region else [None] * len(times)
        yield from map(
            _Arrival,
            map(Call, range(first, first + step), times, positions, names),
            calls.minute[rows].tolist(),
            calls.day[rows].tolist(),
            _centers_nearest_first(instance, rows, centers),
            _helicopters_soonest_first(instance, rows, bases),
        )


def _centers_nearest_first(instance: Instance, rows: slice, centers: Ints) -> Iterator[list]:
    """Those in ground reach come first, by road, and the others follow by straight line."""
    ground, road_row = tables_of(instance).ground_for_dispatch, road_rows(instance.calls)
    position = instance.calls.position[rows]
    km = distances_km(position, instance.centers.position[centers], instance.planar)
    length = ground.lengths(km, None if road_row is None else road_row[rows, None], centers)
    in_reach = length <= ground.limit
    minutes: np.ndarray = np.where(np.isinf(length), np.inf, np.array(None))
    if ground.has_minutes:
        minutes = ground.minutes(length)
    order = np.lexsort((np.where(in_reach, length, km), ~in_reach))
    return _in_order(order, centers, km, minutes, in_reach)


def _helicopters_soonest_first(instance: Instance, rows: slice, bases: Ints) -> Iterator[list]:
    aircraft, duty = tables_of(instance).aircraft, tables_of(instance).duty
    position = instance.calls.position[rows]
    km = distances_km(position, instance.heliports.position[bases], instance.planar)
    minutes = aircraft.takeoff_min[bases] + km * aircraft.min_per_km[bases]
    # Among aircraft that are all alike, the distance tells exactly.
    order = np.argsort(minutes.round(ARRIVAL_DECIMALS) if aircraft.is_mixed else km, kind="stable")
    on_duty = duty.on_duty[duty.pattern[rows, None], bases]
    return _in_order(order, np.arange(len(bases)), km, on_duty)


def _in_order(order: Ints, sites: Ints, *tables: Floats | np.ndarray) -> Iterator[list]:
    """Yield for each call a tuple for each site: its index, and its entry of each table."""
    columns = sites[order], *(np.take_along_axis(table, order, axis=1) for table in tables)
    for row in zip(*(column.tolist() for column in columns), strict=True):
        yield list(zip(*row, strict=True))
