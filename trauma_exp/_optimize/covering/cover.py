"""Simulated annealing solves maximal covering among thousands of candidates.

With no helicopters and no capacity, a plan is worth the weight that its centers cover. From the
greedy plan, each of two chains cools all the centers together, which settles how they pack. It then
reheats one *window* of neighboring centers after another, and keeps what gains: far apart, centers
hardly interact, so that no one run gets every district right at once.
"""

import heapq
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from trauma_exp._optimize.covering.kernels import CoverState, CoverTables, gain, lift, put, sweep
from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.moves.metropolis import slices
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.threads import side_by_side, stop_requested

_CHAINS = 2  # fixed, so that the plan does not depend on the machine's cores
_ALL_WEIGHT = 2**40  # in whole units
# Temperatures, as shares of what one more center is worth.
_HOT, _COOL, _COLD, _WINDOW_HOT = 0.13, 0.025, 0.004, (0.03, 0.3)
_SHARE_TOGETHER = 0.65  # of the steps
_WINDOW_CENTERS, _WINDOW_SWEEPS = (6, 30), 200
# A step costs about as much as reading its site's places and a few more.
_PLACES_BESIDES, _MOST_PLACES, _SLICE_PLACES = 10, 7e8, 2e6


class Covering(NamedTuple):
    covers: sparse.csr_array  # [center, place]; only where its entries stand is read
    weight: Floats  # per place, on any scale

    @property
    def places_a_step(self) -> float:
        return float(self.covers.nnz / self.covers.shape[0] + _PLACES_BESIDES)


def usual_steps(covering: Covering, moves: AllowedMoves) -> int:
    """Return a chain's steps, which take from milliseconds up to some twenty seconds."""
    sweeps = moves.centers * max(10, moves.centers / 40)
    return int(min(sweeps * _free_centers(moves), _MOST_PLACES / covering.places_a_step))


def cover(
    covering: Covering,
    moves: AllowedMoves,
    start: Ints,
    rng: np.random.Generator,
    steps: int | None = None,
    enough: float = np.inf,
    out_of_time: Callable[[], bool] = lambda: False,
) -> Ints:
    """Return a layout that covers no less than `start`, and keeps its helicopters.

    It opens all the centers allowed, and knows no limits but those on counts. It ends early once a
    weight of `enough` is covered.
    """
    unit = (covering.weight.sum() or 1.0) / _ALL_WEIGHT
    tables = _tables(covering, np.round(covering.weight / unit).astype(np.int64), moves)
    in_reach = tables.weight[np.diff(tables.site_start) > 0].sum()
    # Rounding moves each weight by half a unit at most.
    enough = min(in_reach, enough / unit - len(tables.weight) / 2)
    steps = usual_steps(covering, moves) if steps is None else steps
    slice_steps = int(_SLICE_PLACES / covering.places_a_step)

    def chain(rng: np.random.Generator) -> _CoveringChain:
        found = _CoveringChain(tables, moves, moves.lower)
        found.anneal(steps, slice_steps, lambda: found.worth >= enough or out_of_time(), rng)
        return found

    given = _CoveringChain(tables, moves, start)
    chains = [partial(chain, stream) for stream in rng.spawn(_CHAINS)]
    found = side_by_side(*chains) if given.worth < enough and len(given.sites) else []
    layout = np.append(moves.lower[: moves.centers], start[moves.centers :])
    layout[max([given, *found], key=lambda each: each.worth).sites] = 1
    return layout


class _CoveringChain:
    """A chain holds the `sites` of the movable centers, and what they and the fixed ones cover."""

    def __init__(self, tables: CoverTables, moves: AllowedMoves, layout: Ints) -> None:
        self.tables, self.points = tables, moves.points
        is_fixed, barred = (moves.lower > 0), (moves.upper == 0)[: moves.centers]
        self.now = CoverState(
            0 * tables.weight, tables.weight.copy(), barred, np.zeros(2, np.int64)
        )
        for site in np.flatnonzero(((layout > 0) | is_fixed)[: moves.centers]).tolist():
            put(tables, self.now, site)
        given = np.flatnonzero(((layout > 0) & ~is_fixed)[: moves.centers])
        added, self.gains = self._add_greedily(_free_centers(moves) - len(given))
        self.sites = np.array([*given, *added], np.int64)
        self.now.worth[1] = self.now.worth[0]

    @property
    def worth(self) -> int:
        return int(self.now.worth[1])

    def anneal(
        self, steps: int, slice_steps: int, is_done: Callable[[], bool], rng: np.random.Generator
    ) -> None:
        # Near full cover the last center adds almost nothing, but moving the others still costs.
        one_more = max(self.gains[-1], 0.15 * float(np.median(self.gains)), 1)

        def reheat(centers: Ints, hot: float, cold: float, sweeps: int) -> int:
            sites, best = self.sites[centers], self.sites[centers]
            temperatures = np.geomspace(hot, cold, max(1, sweeps)) * one_more
            for piece in slices(temperatures, slice_steps // len(sites), is_done):
                sweep(self.tables, self.now, sites, best, piece, rng)
            for site in sites:
                lift(self.tables, self.now, site)
            for site in best:
                put(self.tables, self.now, site)
            self.sites[centers] = best
            return len(temperatures) * len(sites)

        count = len(self.sites)
        steps -= reheat(np.arange(count), _HOT, _COOL, int(steps * _SHARE_TOGETHER / count))
        steps -= reheat(np.arange(count), _COOL, _COLD, steps // count // 20)
        while steps > 0 and not (is_done() or stop_requested()):
            hot = np.exp(rng.uniform(*np.log(_WINDOW_HOT)))
            steps -= reheat(self._window(rng), hot, _COLD, _WINDOW_SWEEPS)

    def _window(self, rng: np.random.Generator) -> Ints:
        """Return the centers that are nearest to a random site."""
        around = self.points[rng.integers(len(self.now.taken))]
        nearest_first = np.argsort(((self.points[self.sites] - around) ** 2).sum(axis=1))
        return nearest_first[: rng.integers(*_WINDOW_CENTERS)]

    def _add_greedily(self, count: int) -> tuple[list[int], list[int]]:
        """Open the best sites one by one, and return them with their gains.

        A gain only ever falls, so an old one is an upper bound.
        """
        heap = [(-_ALL_WEIGHT * 2, site) for site in np.flatnonzero(~self.now.taken).tolist()]
        sites: list[int] = []
        gains: list[int] = []
        while len(sites) < count:
            bound, site = heapq.heappop(heap)
            if (here := gain(self.tables, self.now, site)) < -bound:
                heapq.heappush(heap, (-here, site))
            else:
                put(self.tables, self.now, site)
                sites.append(site)
                gains.append(here)
        return sites, gains


def _free_centers(moves: AllowedMoves) -> int:
    lower, upper = (limit[: moves.centers].sum() for limit in (moves.lower, moves.upper))
    return int(min(moves.center_budget, upper) - lower)


def _tables(covering: Covering, weight: Ints, moves: AllowedMoves) -> CoverTables:
    by_site, by_place = covering.covers, covering.covers.tocsc()
    return CoverTables(
        by_site.indptr.astype(np.int64),
        by_site.indices.astype(np.uint32),  # unsigned, numba reads it with no check for negatives
        by_place.indptr.astype(np.int64),
        by_place.indices.astype(np.int32),
        weight,
        moves.near_centers[: moves.centers],
    )
