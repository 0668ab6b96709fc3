"""The simulation of the paper's section 3.2, in SimPy.

It measures its own distances and shares no table of reach with the compiled replay, so that each
can check the other.
"""

from collections import Counter
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np
import simpy

from trauma_exp._problem.calls import road_rows
from trauma_exp._problem.geometry import SLACK_KM, distances_km
from trauma_exp._problem.instance import (
    Instance,
    tables_of,
)
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.simulation.trips import (
    ARRIVAL_DECIMALS,
    IN_TIME,
    SLACK_MIN,
    Outcome,
    Trips,
)
from trauma_exp._support.arrays import Floats

Process = Generator[simpy.Event, None, None]
_CALLS_AT_ONCE = 2048


@dataclass(frozen=True)
class _Call:
    number: int
    minute: float
    day: int
    center_km: dict[int, float]  # by open center
    ground_trip: dict[int, float]  # by road, if there are roads
    heliport_km: list[float]
    on_duty: list[bool]  # per heliport


def simulate_in_simpy(instance: Instance, plan: Plan) -> Trips:
    system = _TraumaSystem(instance, plan)
    system.env.process(system.arrivals())
    system.env.run()
    return system.trips


class _TraumaSystem:
    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.instance = instance
        self.env = simpy.Environment()
        self.centers: list[int] = np.flatnonzero(instance.open_centers(plan)).tolist()
        self.census: Counter[tuple[int, int]] = Counter()  # by local day and center
        self.idle = {
            heliport: simpy.Container(self.env, capacity=count, init=count)
            for heliport, count in enumerate(instance.helicopters(plan).tolist())
            if count
        }
        self.ground = tables_of(instance).ground
        self.aircraft = tables_of(instance).aircraft
        self.range_km = (self.aircraft.range_km + SLACK_KM).tolist()
        self.trips = Trips.blank(len(instance.calls))

    def arrivals(self) -> Process:
        for call in _calls_of(self.instance, self.centers):
            yield self.env.timeout(max(0, call.minute - self.env.now))
            self.trips.outcome[call.number] = self.dispatch(call)

    def dispatch(self, call: _Call) -> Outcome:
        centers = sorted(self.centers, key=lambda center: self.nearness(call, center))
        with_room = next((center for center in centers if self.has_room(call, center)), None)
        if with_room is not None and self.in_reach(call, with_room):
            outcome = self.transport(call, with_room)
            if outcome in IN_TIME:
                self.census[call.day, with_room] += 1
            return outcome
        if centers and self.in_reach(call, centers[0]):
            self.transport(call, centers[0])
            return Outcome.centers_full
        return Outcome.out_of_reach

    def transport(self, call: _Call, center: int) -> Outcome:
        self.trips.center[call.number] = center
        if self.in_ground_reach(call, center):
            self.carry(call, self.ground.minutes(call.ground_trip[center]))
            return Outcome.ground
        on_duty = [h for h in self.bases_in_reach(call, center) if call.on_duty[h]]
        if not on_duty:
            return Outcome.not_flying
        ready = [h for h in on_duty if self.idle[h].level]
        if not ready:
            return Outcome.no_helicopter
        heliport = min(ready, key=lambda h: self.arrival(call, h))
        self.idle[heliport].get(1)
        self.env.process(self.mission(call, center, heliport))
        return Outcome.air

    def arrival(self, call: _Call, heliport: int) -> float:
        """Return a key that sorts heliports by arrival. For like aircraft it is the distance."""
        km, aircraft = call.heliport_km[heliport], self.aircraft
        minutes = aircraft.takeoff_min[heliport] + km * aircraft.min_per_km[heliport]
        return round(minutes, ARRIVAL_DECIMALS) if aircraft.is_mixed else km

    def mission(self, call: _Call, center: int, heliport: int) -> Process:
        flight_km = call.heliport_km[heliport] + call.center_km[center]
        round_trip_km = flight_km + tables_of(self.instance).return_km[center, heliport]
        minutes = float(self.aircraft.mission_min(heliport, round_trip_km))
        self.trips.heliport[call.number] = heliport
        self.carry(call, self.aircraft.trip_min(heliport, flight_km))
        self.trips.mission_min[call.number] = minutes
        yield self.env.timeout(max(0, minutes - SLACK_MIN))
        self.idle[heliport].put(1)

    def carry(self, call: _Call, minutes: Floats | float) -> None:
        self.trips.carried[call.number], self.trips.trip_min[call.number] = True, minutes

    def nearness(self, call: _Call, center: int) -> tuple[int, float]:
        if self.in_ground_reach(call, center):
            return 0, call.ground_trip[center]
        return 1, call.center_km[center]

    def has_room(self, call: _Call, center: int) -> bool:
        return bool(self.census[call.day, center] < self.instance.capacity[center])

    def in_reach(self, call: _Call, center: int) -> bool:
        return self.in_ground_reach(call, center) or bool(self.bases_in_reach(call, center))

    def in_ground_reach(self, call: _Call, center: int) -> bool:
        return call.ground_trip[center] <= self.ground.limit

    def bases_in_reach(self, call: _Call, center: int) -> list[int]:
        """List the heliports of the reach set that have helicopters, idle and on duty or not."""
        to_center_km = call.center_km[center]
        return [h for h in self.idle if call.heliport_km[h] + to_center_km <= self.range_km[h]]


def _calls_of(instance: Instance, centers: list[int]) -> Iterator[_Call]:
    calls, roads, duty = instance.calls, tables_of(instance).roads, tables_of(instance).duty
    road_row = road_rows(calls)

    def by_center(table: Floats) -> list[dict[int, float]]:
        return [dict(zip(centers, row, strict=True)) for row in table.tolist()]

    for first in range(0, len(calls), _CALLS_AT_ONCE):
        rows = slice(first, first + _CALLS_AT_ONCE)
        position, planar = calls.position[rows], instance.planar
        center_km = by_center(distances_km(position, instance.centers.position[centers], planar))
        ground_trip = center_km
        if roads and road_row is not None:
            ground_trip = by_center(roads.length[road_row[rows]][:, centers])
        columns = (
            *(calls.minute[rows].tolist(), calls.day[rows].tolist(), center_km, ground_trip),
            distances_km(position, instance.heliports.position, planar).tolist(),
            duty.on_duty[duty.pattern[rows]].tolist(),
        )
        for number, row in enumerate(zip(*columns, strict=True), first):
            yield _Call(number, *row)
