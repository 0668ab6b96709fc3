"""This finds the best plan that is one change away: a unit moved, added or taken away."""

from itertools import product

import numpy as np

from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.search.day_blocks import DayBlocks
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.layout import layout_of, plan_of
from trauma_exp._problem.limits import Limits
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.reach import GROUND, owners_of
from trauma_exp._problem.simulation.replay import simulate_compiled
from trauma_exp._support.arrays import Bools, Ints
from trauma_exp._support.threads import side_by_side

Change = tuple[int, int]  # the site that loses a unit and the one that gains it
_NONE = -1
_ROUND_CALLS = 5_000_000  # replayed in a round, by all the changes that are left
_DONORS, _TAKERS, _NEAR = 20, 40, 4  # of each kind, in the shortlist


def best_single_change(instance: Instance, plan: Plan) -> Plan | None:
    """Return the plan after its best change, or None if no change ranks higher.

    A limit that the plan already breaks is broken no further.
    """
    layout, moves = layout_of(instance, plan), AllowedMoves.of(instance)
    moves = moves._replace(**_widened(moves.limits, layout)._asdict())
    days = DayBlocks.of(instance, moves.helicopter_budget, np.random.default_rng(0))
    changes = _shortlist(moves, layout, *_use_and_need(instance, plan))
    best = _winner(days, layout, changes)
    return plan_of(instance, best) if days.standing(best) < days.standing(layout) else None


def best_swap(
    instance: Instance, days: DayBlocks, moves: AllowedMoves, layout: Ints, center: int
) -> Ints:
    """Close an open center, and open the best other one if the limits allow any."""
    closed = _changed(layout, (center, _NONE))
    _, need = _use_and_need(instance, plan_of(instance, closed))
    neediest = np.argsort(-need[: moves.centers], kind="stable")[:_TAKERS]
    takers = {*neediest.tolist(), *moves.near_centers[center, : 1 + _NEAR].tolist()} - {center}
    changes = [(_NONE, t) for t in sorted(takers)]
    allow = moves.limits.allow
    return _winner(days, closed, [c for c in changes if allow(_changed(closed, c))])


def _winner(days: DayBlocks, layout: Ints, changes: list[Change]) -> Ints:
    """Return the layout after the best of the changes, or as it is if there are none.

    Changes are compared in rounds, on ever more days. The best quarter of each round goes on.
    """
    sites = (layout > 0) | np.isin(np.arange(len(layout)), changes)
    while changes:
        sample = days.sample(_ROUND_CALLS / len(changes), 1)
        changes = _best_first(sample, sites, layout, changes)[: 1 + len(changes) // 4]
        if sample is days or len(changes) == 1:
            return _changed(layout, changes[0])
    return layout


def _widened(limits: Limits, layout: Ints) -> Limits:
    """Widen the limits as far as it takes to allow the layout."""
    return limits._replace(
        center_budget=max(limits.center_budget, int(layout[: limits.centers].sum())),
        helicopter_budget=max(limits.helicopter_budget, int(layout[limits.centers :].sum())),
        lower=np.minimum(limits.lower, layout),
        upper=np.maximum(limits.upper, layout),
        money=max(limits.money, float(limits.cost @ layout) * (1 + 1e-12)),
        max_changes=max(limits.max_changes, limits.changes(layout)),
    )


def _use_and_need(instance: Instance, plan: Plan) -> tuple[Ints, Ints]:
    """Count for each site the patients that it serves, and the missed ones in its reach."""
    trips, reach = simulate_compiled(instance, plan), tables_of(instance).call_reach
    centers, heliports, missed = len(instance.centers), len(instance.heliports), ~trips.in_time
    by_ground = missed[owners_of(reach.center_start)] & (reach.reach_set_size == GROUND)
    by_air = missed[owners_of(reach.heliport_start)]

    def counts(of_centers: Ints, of_heliports: Ints) -> Ints:
        sites = np.append(of_centers, of_heliports[of_heliports >= 0].astype(int) + centers)
        return np.bincount(sites, minlength=centers + heliports)

    use = counts(trips.center[~missed], trips.heliport)
    return use, counts(reach.center[by_ground], reach.heliport[by_air])


def _shortlist(moves: AllowedMoves, layout: Ints, use: Ints, need: Ints) -> list[Change]:
    """List changes from the least used sites to the most needed, and to each site's nearest few.

    With few sites, that is every change.
    """
    changes: set[Change] = set()
    is_center = np.arange(len(layout)) < moves.centers
    for near, kind in (moves.near_centers, is_center), (moves.near_heliports, ~is_center):
        donors = np.flatnonzero(kind & (layout > moves.lower))
        takers = np.flatnonzero(kind & (layout < moves.upper))
        idlest = donors[np.argsort(use[donors] / layout[donors], kind="stable")[:_DONORS]]
        neediest = takers[np.argsort(-need[takers], kind="stable")[:_TAKERS]]
        changes.update(product([_NONE, *idlest], [*neediest, _NONE]))
        changes.update((d, taker) for d in donors.tolist() for taker in near[d, : 1 + _NEAR])
    allow = moves.limits.allow
    return [c for c in sorted(changes) if c[0] != c[1] and allow(_changed(layout, c))]


def _best_first(days: DayBlocks, sites: Bools, layout: Ints, changes: list[Change]) -> list[Change]:
    days = days if sites.all() else days.with_sites(sites)

    def standings(half: int) -> list[tuple[tuple[float, float], Change]]:
        own = days.for_a_thread()
        return [(own.standing(_changed(layout, c)[sites]), c) for c in changes[half::2]]

    first, second = side_by_side(lambda: standings(0), lambda: standings(1))
    return [change for _, change in sorted(first + second)]


def _changed(layout: Ints, change: Change) -> Ints:
    changed = np.append(layout, 0)  # the last entry stands for _NONE
    changed[change[0]] -= 1
    changed[change[1]] += 1
    return changed[:-1]
