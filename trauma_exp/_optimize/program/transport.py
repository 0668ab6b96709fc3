"""For a fixed plan the program is a transportation problem with a sink for each open center.

Every region first goes to the sink that is best at the given prices. While a sink is over its
capacity, patients move along the cheapest chain of sinks that ends at one with room (successive
shortest paths). A last sink stands for "not served", and a last region for the empty beds, so
that every sink ends exactly full and any prices will do for a start.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.compiled import compiled, inlined

_NOBODY = 1e-9  # patients
_TIE = 1e-13


class Transport(NamedTuple):
    """The caller fills the first three for the centers; `transport` fills `flow` and `price`."""

    value: Floats  # [region, sink], of one patient
    capacity: Floats
    price: Floats  # 0 or more; the nearer to the shadow prices, the less work is left
    patients: Floats
    flow: Floats  # [sink, region]
    room: Floats
    cost: Floats  # from here on, the state of Dijkstra's search
    settled: Bools
    previous: Ints
    mover: Ints

    @classmethod
    def blank(cls, patients: Floats, centers: int) -> "Transport":
        regions, sinks = len(patients) + 1, centers + 1
        return cls(
            value=np.zeros((regions, sinks)),
            capacity=np.zeros(sinks),
            price=np.zeros(sinks),
            patients=np.append(patients, 0.0),
            flow=np.zeros((sinks, regions)),
            room=np.zeros(sinks),
            cost=np.zeros(sinks),
            settled=np.zeros(sinks, bool),
            previous=np.zeros(sinks, np.int64),
            mover=np.zeros(sinks, np.int64),
        )


@compiled
def transport(work: Transport, threshold: float) -> float:
    """Return the most that flows are worth; or an upper bound, once that is under `threshold`."""
    room = work.room
    bound = _send_to_best(work)
    for source in range(len(room)):
        while room[source] < -_NOBODY and bound >= threshold:
            end = _cheapest_chain(work, source)
            if end < 0:
                break  # the excess is rounding
            bound -= _raise_prices(work, end)
            _move_along_chain(work, source, end)
    return bound


@inlined
def _send_to_best(work: Transport) -> float:
    """Send each region to its best sink at the given prices, and return their dual bound."""
    value, price, patients, flow, room = work.value, work.price, work.patients, work.flow, work.room
    unserved, empty_beds = len(room) - 1, len(patients) - 1
    everyone = bound = 0.0
    for region in range(empty_beds):
        everyone += patients[region]
    work.capacity[unserved], price[unserved] = everyone, 0.0
    spare = -everyone
    for sink in range(len(room)):
        room[sink] = min(work.capacity[sink], everyone)
        spare += room[sink]
        bound += price[sink] * room[sink]
    flow.fill(0.0)
    for region in range(empty_beds):
        best, gain = unserved, 0.0
        for sink in range(unserved):
            here = value[region, sink] - price[sink]
            if here >= gain - _TIE and value[region, sink] > 0:
                has_more_room = room[sink] > (0.0 if best == unserved else room[best])
                if here > gain + _TIE or has_more_room:
                    best, gain = sink, here
        flow[best, region] = patients[region]
        room[best] -= patients[region]
        bound += patients[region] * gain
    for sink in range(len(room)):
        if price[sink] == 0:
            beds = spare if sink == unserved else min(spare, max(0.0, room[sink]))
            flow[sink, empty_beds] = beds
            room[sink] -= beds
            spare -= beds
    return bound


@inlined
def _cheapest_chain(work: Transport, source: int) -> int:
    """Run Dijkstra over the sinks to the first with room. Prices keep every cost positive."""
    value, price, flow, room = work.value, work.price, work.flow, work.room
    cost, settled = work.cost, work.settled
    cost.fill(np.inf)
    settled.fill(False)
    cost[source], sink = 0.0, source
    while sink >= 0 and room[sink] <= _NOBODY:
        settled[sink] = True
        for region in range(len(value)):
            if flow[sink, region] > 0:
                here = cost[sink] + value[region, sink] - price[sink]
                for other in range(len(room)):
                    there = here - value[region, other] + price[other]
                    if there < cost[other] and not settled[other]:
                        cost[other], work.previous[other], work.mover[other] = there, sink, region
        sink, least = -1, np.inf
        for other in range(len(room)):
            if not settled[other] and cost[other] - _TIE * (room[other] > _NOBODY) < least:
                sink, least = other, cost[other] - _TIE * (room[other] > _NOBODY)
    return sink


@inlined
def _raise_prices(work: Transport, end: int) -> float:
    """Make the chain to `end` cost nothing. Returns how far that lowers the dual bound."""
    lowered = 0.0
    for sink in range(len(work.room)):
        if work.settled[sink]:
            rise = work.cost[end] - work.cost[sink]
            work.price[sink] += rise
            lowered -= rise * work.room[sink]
    return lowered


@inlined
def _move_along_chain(work: Transport, source: int, end: int) -> None:
    flow, room, previous, mover = work.flow, work.room, work.previous, work.mover
    moved, sink = min(-room[source], room[end]), end
    while sink != source:
        moved, sink = min(moved, flow[previous[sink], mover[sink]]), previous[sink]
    sink = end
    while sink != source:
        flow[previous[sink], mover[sink]] -= moved
        flow[sink, mover[sink]] += moved
        sink = previous[sink]
    room[source] += moved
    room[end] -= moved
