"""The quickest drives to the centers: one search backward from each."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.sparse import csr_array

from trauma_exp._inputs.maps.network import Edges, RoadNetwork, Stretches
from trauma_exp._inputs.maps.parts import Parts
from trauma_exp._inputs.maps.settings import OFF_ROAD_KMH
from trauma_exp._inputs.maps.shortest_paths import lengths_from
from trauma_exp._inputs.maps.snapping import RoadFinder, Spots
from trauma_exp._support.arrays import Bools, Floats

_SAME_SPOT_KM = 0.001
_THREADS = min(os.cpu_count() or 1, 8)


def place_on_roads(
    network: RoadNetwork,
    parts: Parts,
    centers: Floats,
    starts: Floats,
    is_call: Bools,
    grid_points: Floats,
) -> tuple[Spots, Spots]:
    """Join the centers to roads that can be reached, and the starts to roads that can be left.

    Only a call, which may be a crash, joins a tunnel, a bridge or a motorway. The `grid_points`
    are starts too, after the others, and are joined less exactly.
    """
    finder, stretches = RoadFinder(network), network.stretches
    is_reached = parts.reached_from_core()[stretches.tail]
    # On a map of nothing but motorways, everybody joins those.
    at_grade = stretches.is_at_grade | ~(stretches.is_at_grade & is_reached).any()
    goals = finder.snap(centers, is_reached & at_grade)
    on_road = np.isfinite(goals.off_road_km)
    has_exit = parts.leading_to_core_or(stretches.tail[goals.stretch[on_road]])[stretches.head]
    # A dead-end one-way street still serves up to the last center on it.
    useful_km = np.where(has_exit, np.inf, -np.inf)
    np.maximum.at(useful_km, goals.stretch[on_road], goals.along_km[on_road] + _SAME_SPOT_KM)

    spots = Spots.blank(len(starts))
    for rows, may_join in (np.flatnonzero(is_call), True), (np.flatnonzero(~is_call), at_grade):
        spots.put(rows, finder.snap(starts[rows], (useful_km >= 0) & may_join))
        trapped = rows[spots.along_km[rows] > useful_km[spots.stretch[rows]]]
        spots.put(trapped, finder.snap(starts[trapped], has_exit & may_join))
    of_grid = finder.snap(grid_points, has_exit & at_grade, exact=False)
    return goals, Spots._make(map(np.concatenate, zip(spots, of_grid, strict=True)))


def minutes_to_each(
    network: RoadNetwork, goals: Spots, starts: Spots, longest_min: float
) -> Iterator[Floats]:
    """Yield for each goal the minutes from every start, off-road ends included; inf if too long."""
    backward = _backward_graph(network, goals)
    own = Stretches._make(column[starts.stretch] for column in network.stretches)
    to_tail = _minutes_along(own, -starts.along_km)
    to_head = _minutes_along(own, own.km - starts.along_km)

    def minutes_to(goal: int) -> Floats:
        stretch, along_km, off_road_km = (column[goal] for column in goals)
        from_junction = lengths_from(backward, network.junctions + goal, longest_min)
        minutes = np.minimum(to_tail + from_junction[own.tail], to_head + from_junction[own.head])
        near = np.flatnonzero(starts.stretch == stretch)
        shared = Stretches._make(column[near] for column in own)
        direct = _minutes_along(shared, along_km - starts.along_km[near])
        minutes[near] = np.minimum(minutes[near], direct)
        minutes += (starts.off_road_km + off_road_km) * (60 / OFF_ROAD_KMH)
        return np.where(minutes <= longest_min, minutes, np.inf)

    every_goal = range(len(goals.stretch))
    with ThreadPoolExecutor(_THREADS) as pool:
        for first in every_goal[::_THREADS]:  # a few at a time, so that Ctrl-C need not wait
            yield from pool.map(minutes_to, every_goal[first : first + _THREADS])


def _backward_graph(network: RoadNetwork, goals: Spots) -> csr_array:
    """Reverse the roads, and add a vertex for each goal after the junctions."""
    own = Stretches._make(column[goals.stretch] for column in network.stretches)
    vertex = network.junctions + np.arange(len(goals.stretch), dtype=np.int32)
    from_tail = Edges(own.tail, vertex, _minutes_along(own, goals.along_km))
    from_head = Edges(own.head, vertex, _minutes_along(own, goals.along_km - own.km))
    edges = Edges._make(
        map(np.concatenate, zip(network.edges(), from_tail, from_head, strict=True))
    )
    return Edges(edges.end, edges.start, edges.minutes).matrix(network.junctions + len(vertex))


def _minutes_along(stretches: Stretches, km: Floats) -> Floats:
    """Time `km` of each stretch, toward its tail if negative. A junction is left by any road."""
    pace = np.where(km < -_SAME_SPOT_KM, stretches.backward_pace, stretches.forward_pace)
    return np.abs(km) * pace
