"""A country is annealed on the simulation one district at a time.

In a district, a few neighboring centers and helicopters may move, and the rest stand still. Only
the calls around them are replayed, so a step costs what it would in a small region. That overlooks
what the border's helicopters fly elsewhere, so a change is kept only if the whole simulation gains.
"""

from functools import partial

import numpy as np
from scipy.spatial import KDTree

from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.search.day_blocks import DayBlocks
from trauma_exp._optimize.search.rounds import CoolingPhase, anneal
from trauma_exp._problem.geometry import EARTH_RADIUS_KM, points_of
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.limits import ANY_NUMBER
from trauma_exp._support.arrays import Bools, Ints
from trauma_exp._support.threads import side_by_side

_SITES_IN_USE = 16  # that may move in a district
_NEAR_A_SITE, _FARTHER_A_SITE = 2, 2  # the sites that each brings into the pool
_IN_TWO_PARTS = 1 / 3  # of the districts, so that a unit can cross the country
_STEPS, _USUAL_CALLS = 2000, 6000  # for a district; one with more calls has fewer steps
_PHASE = CoolingPhase((0.008, 0.001), (3, 100), 10**9, confirm=True)


class Districts:
    """It draws districts of one instance, and anneals them two at a time."""

    def __init__(self, instance: Instance, days: DayBlocks, moves: AllowedMoves) -> None:
        self._days, self._moves = days, moves
        self._calls = KDTree(points_of(instance.calls.position, instance.planar))
        self._sites = KDTree(moves.points)
        self._radius = reach_km(instance) / (1 if instance.planar else EARTH_RADIUS_KM)

    def improve(self, layout: Ints, steps: float, rng: np.random.Generator) -> Ints:
        """Return a layout that ranks no lower, after about so many steps in all."""
        days, standing = self._days, self._days.standing(layout)
        pairs = max(1, round(steps / _STEPS / 2))
        for _ in range(pairs):
            change_in = partial(self._change, layout, days.tally(layout), steps / pairs / 2)
            for change in side_by_side(*(partial(change_in, own) for own in rng.spawn(2))):
                changed = layout + change
                is_possible = change.any() and self._moves.limits.allow(changed)
                if is_possible and (new := days.standing(changed)) < standing:
                    layout, standing = changed, new
        return layout

    def _change(
        self, layout: Ints, tally: np.ndarray, steps: float, rng: np.random.Generator
    ) -> Ints:
        """Anneal a random district, and return what that adds to the layout."""
        free, change = self._free_sites(layout, rng), np.zeros_like(layout)
        calls = self._within(self._calls, free, 1)
        kept = free | (self._within(self._sites, free, 2) & (layout > 0))
        if calls.any():
            days = self._days.district(np.flatnonzero(calls), kept, layout, tally, rng)
            moves, start = _moves_in(self._moves, layout, free, kept), layout[kept]
            steps = max(1, int(steps * min(1, _USUAL_CALLS / days.calls)))
            for best in anneal(days, moves, start, _PHASE, steps, 0.0, rng):
                change[kept] = best - start
        return change

    def _free_sites(self, layout: Ints, rng: np.random.Generator) -> Bools:
        """Mark some neighboring sites that could give a unit, and others that could take one."""
        moves, free = self._moves, np.zeros(len(layout), bool)
        in_use = np.flatnonzero(layout > moves.lower)
        parts = 2 if rng.random() < _IN_TWO_PARTS else 1
        for part in range(parts):
            # A second part lies about any site, since what is wanted there may be missing.
            middle = rng.choice(in_use if len(in_use) and not part else len(layout))
            away = np.linalg.norm(moves.points - moves.points[middle], axis=1)
            chosen = in_use[np.argsort(away[in_use], kind="stable")[: _SITES_IN_USE // parts]]
            is_inside = away <= max(away[chosen].max(initial=0), self._radius / 2)
            free[chosen] = True
            free[moves.today_sites] |= is_inside[moves.today_sites]
            for near, kind in (moves.near_centers, False), (moves.near_heliports, True):
                own = chosen[(chosen >= moves.centers) == kind].repeat(_NEAR_A_SITE)
                inside = np.flatnonzero(
                    is_inside & ((np.arange(len(free)) >= moves.centers) == kind)
                )
                free[near[own, (rng.random(len(own)) ** 2 * near.shape[1]).astype(int)]] = True
                free[rng.permutation(inside)[: _FARTHER_A_SITE * _SITES_IN_USE // parts // 2]] = (
                    True
                )
        return free

    def _within(self, tree: KDTree, sites: Bools, radii: int) -> Bools:
        """Mark the tree's points that are within so many reaches of one of the sites."""
        near, reach = np.zeros(tree.n, bool), radii * self._radius
        for found in tree.query_ball_point(self._moves.points[sites], reach, return_sorted=False):
            near[found] = True
        return near


def reach_km(instance: Instance) -> float:
    """Return how far from a site a patient can be whom it brings in time."""
    reach = tables_of(instance).call_reach
    return float(max(reach.center_km.max(initial=1), reach.heliport_km.max(initial=1)))


def _moves_in(moves: AllowedMoves, layout: Ints, free: Bools, kept: Bools) -> AllowedMoves:
    """Hold the sites that are not free, and take from the limits what those left out use up."""
    outside = layout * ~kept
    changes = 0 if moves.max_changes == ANY_NUMBER else moves.limits.changes(outside)
    return moves._replace(
        lower=np.where(free, moves.lower, layout),
        upper=np.where(free, moves.upper, layout),
        center_budget=moves.center_budget - int(outside[: moves.centers].sum()),
        helicopter_budget=moves.helicopter_budget - int(outside[moves.centers :].sum()),
        money=moves.money - float(moves.cost @ outside),
        max_changes=moves.max_changes - changes,
    ).with_sites(kept)
