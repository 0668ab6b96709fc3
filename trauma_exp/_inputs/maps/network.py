"""The roads as stretches between junctions. The nodes that only bend a road are not searched."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from trauma_exp._inputs.maps.osm_file import Ways
from trauma_exp._problem.geometry import km_between, unit_vectors
from trauma_exp._support.arrays import Bools, Floats, Ints


class Segments(NamedTuple):
    """The straight pieces of the roads, stretch by stretch."""

    first_point: Ints  # the other end is the next point
    km: Floats
    stretch: Ints
    km_before: Floats  # from the stretch's tail


class Stretches(NamedTuple):
    """The roads between junctions. Each can be driven from its tail to its head."""

    tail: Ints
    head: Ints
    km: Floats
    forward_pace: Floats  # minutes per km
    backward_pace: Floats  # inf on a one-way street
    is_at_grade: Bools  # it is no tunnel, bridge or motorway, so it can be entered anywhere


class Edges(NamedTuple):
    """The directed edges of a graph, with the minutes that each takes."""

    start: Ints
    end: Ints
    minutes: Floats

    def matrix(self, vertices: int) -> csr_array:
        """Return `[start, end]` with the quickest of parallel edges, where SciPy would add them."""
        pair = self.start.astype(np.int64) * vertices + self.end
        order = np.argsort(pair)
        first = np.flatnonzero(np.diff(pair[order], prepend=-1))
        minutes = np.minimum.reduceat(self.minutes[order], first)
        ends = (self.start[order[first]].astype(np.int32), self.end[order[first]].astype(np.int32))
        return csr_array((minutes, ends), shape=(vertices, vertices))


@dataclass(frozen=True, eq=False)
class RoadNetwork:
    """The roads of a map, joined at junctions, which are where ways meet or end."""

    point: Floats  # unit vectors, which know no date line
    segments: Segments
    stretches: Stretches
    junctions: int

    def edges(self) -> Edges:
        """List an edge for each direction in which a stretch may be driven."""
        tail, head, km, forward_pace, backward_pace, _ = self.stretches
        both = np.isfinite(backward_pace)
        return Edges(
            np.concatenate([tail, head[both]]),
            np.concatenate([head, tail[both]]),
            np.concatenate([km * forward_pace, km[both] * backward_pace[both]]),
        )


def build_network(ways: Ways, speed_factor: float) -> RoadNetwork:
    """Cut the ways into stretches at every shared node, barrier and gap."""
    point = unit_vectors(ways.position)
    way = np.repeat(np.arange(len(ways.size), dtype=np.int32), ways.size)
    # A way that leaves the extract and comes back is broken there, not joined across the gap.
    is_known = ~np.isnan(ways.position[:, 0])
    first = np.flatnonzero((way[:-1] == way[1:]) & is_known[:-1] & is_known[1:]).astype(np.int32)
    km = km_between(point[:-1], point[1:], planar=False)[first]

    is_start = _is_shared(ways.node)[first] | ways.is_barrier[first]
    is_start |= np.diff(first, prepend=-2) > 1
    starts, stretch = np.flatnonzero(is_start), np.cumsum(is_start, dtype=np.int32) - 1
    km_before = np.cumsum(km) - km
    km_before -= km_before[starts][stretch]

    ends = np.concatenate([first[starts], first[np.roll(is_start, -1)] + 1])
    junction = _number_junctions(ways.node[ends], ways.is_barrier[ends])
    own_way = way[first[starts]]
    with np.errstate(divide="ignore"):
        forward, backward = 60 / (speed_factor * ways.kmh[own_way].T)
    length = np.add.reduceat(km, starts)
    tail, head = np.split(junction, 2)
    return RoadNetwork(
        point,
        Segments(first, km, stretch, km_before),
        Stretches(tail, head, length, forward, backward, ways.is_at_grade[own_way]),
        junctions=int(junction.max(initial=-1)) + 1,
    )


def _is_shared(node: Ints) -> Bools:
    order = np.argsort(node)
    repeats = np.flatnonzero(np.diff(node[order]) == 0)
    is_shared = np.zeros(len(node), dtype=bool)
    is_shared[order[repeats]] = is_shared[order[repeats + 1]] = True
    return is_shared


def _number_junctions(node: Ints, is_barrier: Bools) -> Ints:
    """Stretches that end at one node share a junction, but at a barrier each has its own."""
    junction = np.empty(len(node), dtype=np.int32)
    shared, junction[~is_barrier] = np.unique(node[~is_barrier], return_inverse=True)
    junction[is_barrier] = len(shared) + np.arange(is_barrier.sum())
    return junction
