"""These are the compiled steps of the covering annealer.

A step lifts one center, lets it try a few other sites, and puts it down. While it is lifted, a site
is worth the uncovered weight in its reach, so a try reads that site's places and nothing else.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.compiled import compiled, inlined

_TRIES = 12
_TO_NEAREST, _TO_OVERLAPPING = 0.4, 0.4  # shares of the tries; the rest go anywhere
_HOPELESS = 12  # temperatures: a larger loss is not worth drawing a chance for


class CoverTables(NamedTuple):
    """These tables say which sites cover which places. Weights are whole, so sums are exact."""

    place_start: Ints
    place: Ints
    site_start: Ints
    site: Ints
    weight: Ints
    near: Ints  # [site, rank]


class CoverState(NamedTuple):
    covers: Ints  # per place: the open centers in reach
    uncovered: Ints  # per place: its weight if there are none, or else 0
    taken: Bools  # per site: it is open, or may not open
    worth: Ints  # the weight covered now, and the most so far


@compiled
def sweep(
    tables: CoverTables,
    coverage: CoverState,
    sites: Ints,
    best: Ints,
    temperatures: Floats,
    rng: np.random.Generator,
) -> None:
    """Make a step for each open site at each temperature, and copy any best plan to `best`."""
    for temperature in temperatures:
        for center in range(len(sites)):
            site = sites[center]
            lift(tables, coverage, site)
            here = gain(tables, coverage, site)
            for _ in range(_TRIES):
                other = _another(tables, site, rng)
                change = (gain(tables, coverage, other) - here) / temperature
                if change < -_HOPELESS or coverage.taken[other]:
                    continue
                if change >= 0 or change >= np.log(1 - rng.random()):
                    site, here = other, gain(tables, coverage, other)
            put(tables, coverage, site)
            sites[center] = site
            if coverage.worth[0] > coverage.worth[1]:
                coverage.worth[1] = coverage.worth[0]
                for each in range(len(sites)):
                    best[each] = sites[each]


@inlined
def _another(tables: CoverTables, site: int, rng: np.random.Generator) -> int:
    kind = rng.random()
    if kind < _TO_NEAREST:
        return tables.near[site, int(kind / _TO_NEAREST * tables.near.shape[1])]
    first, end = tables.place_start[site], tables.place_start[site + 1]
    if kind < _TO_NEAREST + _TO_OVERLAPPING and end > first:
        place = tables.place[first + int(rng.random() * (end - first))]
        first, end = tables.site_start[place], tables.site_start[place + 1]
        return tables.site[first + int(rng.random() * (end - first))]
    return int(rng.random() * len(tables.near))


@compiled
def gain(tables: CoverTables, coverage: CoverState, site: int) -> int:
    total = 0
    for place in tables.place[tables.place_start[site] : tables.place_start[site + 1]]:
        total += coverage.uncovered[place]
    return total


@compiled
def lift(tables: CoverTables, coverage: CoverState, site: int) -> None:
    lost = 0
    for place in tables.place[tables.place_start[site] : tables.place_start[site + 1]]:
        coverage.covers[place] -= 1
        coverage.uncovered[place] = tables.weight[place] * (coverage.covers[place] == 0)
        lost += coverage.uncovered[place]
    coverage.taken[site] = False
    coverage.worth[0] -= lost


@compiled
def put(tables: CoverTables, coverage: CoverState, site: int) -> None:
    gained = 0
    for place in tables.place[tables.place_start[site] : tables.place_start[site + 1]]:
        gained += coverage.uncovered[place]
        coverage.covers[place] += 1
        coverage.uncovered[place] = 0
    coverage.taken[site] = True
    coverage.worth[0] += gained
