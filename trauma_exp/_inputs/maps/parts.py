"""Which stretches lead anywhere.

A part is a set of roads that touch, such as an island's. Its core is where one can drive from
any junction to any other. Outside the core lie one-way stubs, which an extract's edge and
mappers' slips leave behind: some cannot be left, and some cannot be entered.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from trauma_exp._inputs.maps.network import Edges, RoadNetwork
from trauma_exp._support.arrays import Bools, Ints

FEWEST_JUNCTIONS = 50


@dataclass(frozen=True, eq=False)
class Parts:
    """The parts of a network, and its groups, which are strongly connected sets of junctions."""

    part: Ints  # per junction
    is_scrap: Bools  # per part
    group: Ints  # per junction
    is_core: Bools  # per group
    links: csr_array  # [group, group]: the one-way streets between them

    def reached_from_core(self) -> Bools:
        """Tell for each junction whether one can drive to it from a core."""
        return _reachable(self.links, np.flatnonzero(self.is_core))[self.group]

    def leading_to_core_or(self, junctions: Ints) -> Bools:
        """Tell for each junction whether one can drive from it to a core or to one of these."""
        goals = np.union1d(np.flatnonzero(self.is_core), self.group[junctions])
        return _reachable(self.links.T.tocsr(), goals)[self.group]


def find_parts(network: RoadNetwork) -> Parts:
    """Find the parts and their cores. A small part is a scrap, unless all parts are small."""
    edges = network.edges()
    groups, group = connected_components(edges.matrix(network.junctions), connection="strong")
    between = group[edges.start] != group[edges.end]
    start, end = group[edges.start[between]], group[edges.end[between]]
    links = Edges(start, end, np.ones(len(start))).matrix(groups)
    parts, part_of_group = connected_components(links, connection="weak")

    size = np.bincount(group)
    is_small = np.bincount(part_of_group, size) < FEWEST_JUNCTIONS
    is_scrap = is_small & ~is_small.all()
    largest = np.zeros(parts, dtype=size.dtype)
    np.maximum.at(largest, part_of_group, size)
    is_core = size >= np.minimum(largest, FEWEST_JUNCTIONS)[part_of_group]
    return Parts(part_of_group[group], is_scrap, group, is_core & ~is_scrap[part_of_group], links)


def _reachable(links: csr_array, sources: Ints) -> Bools:
    return np.isfinite(dijkstra(links, indices=sources, min_only=True))
