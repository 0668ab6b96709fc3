"""The best plan one change away: a unit moved, added or taken away."""

from itertools import product

import numpy as np

from trauma_exp._optimize.annealing.choices import Choices
from trauma_exp._optimize.search.track import Track
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.layout import layout_of, plan_of
from trauma_exp._problem.limits import Limits
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.reach import GROUND, owners_of
from trauma_exp._problem.simulation.replay import simulate_compiled
from trauma_exp._support.arrays import Bools, Ints
from trauma_exp._support.threads import side_by_side

Change = tuple[int, int]  # the site that loses a unit and the one that gains it
_NONE = -1
_HEAT_CALLS = 5_000_000  # replayed in a heat, by all the changes that are left
_DONORS, _TAKERS, _NEAR = 20, 40, 4  # of each kind, in the shortlist


def best_single_change(instance: Instance, plan: Plan) -> Plan | None:
    """None if no change ranks higher. A limit that the plan breaks is broken no further."""
    layout, choices = layout_of(instance, plan), Choices.of(instance)
    choices = choices._replace(**_widened(choices.limits, layout)._asdict())
    track = Track.of(instance, choices.helicopter_budget, np.random.default_rng(0))
    changes = _shortlist(choices, layout, *_use_and_need(instance, plan, track))
    best = _winner(track, layout, changes)
    return plan_of(instance, best) if track.standing(best) < track.standing(layout) else None


def best_swap(
    instance: Instance, track: Track, choices: Choices, layout: Ints, center: int
) -> Ints:
    """The layout with an open center closed, and the best other one opened if one may be."""
    closed = _changed(layout, (center, _NONE))
    _, need = _use_and_need(instance, plan_of(instance, closed), track)
    neediest = np.argsort(-need[: choices.centers], kind="stable")[:_TAKERS]
    takers = {*neediest.tolist(), *choices.near_centers[center, : 1 + _NEAR].tolist()} - {center}
    changes = [(_NONE, t) for t in sorted(takers)]
    allow = choices.limits.allow
    return _winner(track, closed, [c for c in changes if allow(_changed(closed, c))])


def _winner(track: Track, layout: Ints, changes: list[Change]) -> Ints:
    """The layout after the best of the changes, or as it is if there are none.

    Changes are compared in heats, on ever more days. The best quarter of each heat goes on.
    """
    sites = (layout > 0) | np.isin(np.arange(len(layout)), changes)
    while changes:
        heat = track.sample(_HEAT_CALLS / len(changes), 1)
        changes = _best_first(heat, sites, layout, changes)[: 1 + len(changes) // 4]
        if heat is track or len(changes) == 1:
            return _changed(layout, changes[0])
    return layout


def _widened(limits: Limits, layout: Ints) -> Limits:
    """The limits, as far out as they must be to allow the layout."""
    return limits._replace(
        center_budget=max(limits.center_budget, int(layout[: limits.centers].sum())),
        helicopter_budget=max(limits.helicopter_budget, int(layout[limits.centers :].sum())),
        lower=np.minimum(limits.lower, layout),
        upper=np.maximum(limits.upper, layout),
        money=max(limits.money, float(limits.cost @ layout) * (1 + 1e-12)),
        max_changes=max(limits.max_changes, limits.changes(layout)),
    )


def _use_and_need(instance: Instance, plan: Plan, track: Track) -> tuple[Ints, Ints]:
    """Per site: the patients that it serves, and the missed ones in its reach."""
    trips, reach = simulate_compiled(instance, plan), track.script.reach
    centers, heliports, missed = len(instance.centers), len(instance.heliports), ~trips.in_time
    by_ground = missed[owners_of(reach.center_start)] & (reach.reach_set_size == GROUND)
    by_air = missed[owners_of(reach.heliport_start)]

    def counts(of_centers: Ints, of_heliports: Ints) -> Ints:
        sites = np.append(of_centers, of_heliports[of_heliports >= 0].astype(int) + centers)
        return np.bincount(sites, minlength=centers + heliports)

    use = counts(trips.center[~missed], trips.heliport)
    return use, counts(reach.center[by_ground], reach.heliport[by_air])


def _shortlist(choices: Choices, layout: Ints, use: Ints, need: Ints) -> list[Change]:
    """From the least used sites to the most needed, and from each site to the nearest few.

    With few sites, that is every change.
    """
    changes: set[Change] = set()
    is_center = np.arange(len(layout)) < choices.centers
    for near, kind in (choices.near_centers, is_center), (choices.near_heliports, ~is_center):
        donors = np.flatnonzero(kind & (layout > choices.lower))
        takers = np.flatnonzero(kind & (layout < choices.upper))
        idlest = donors[np.argsort(use[donors] / layout[donors], kind="stable")[:_DONORS]]
        neediest = takers[np.argsort(-need[takers], kind="stable")[:_TAKERS]]
        changes.update(product([_NONE, *idlest], [*neediest, _NONE]))
        changes.update((d, taker) for d in donors.tolist() for taker in near[d, : 1 + _NEAR])
    allow = choices.limits.allow
    return [c for c in sorted(changes) if c[0] != c[1] and allow(_changed(layout, c))]


def _best_first(track: Track, sites: Bools, layout: Ints, changes: list[Change]) -> list[Change]:
    track = track if sites.all() else track.with_sites(sites)

    def standings(some: list[Change]) -> list[tuple[float, float]]:
        own = track.for_a_thread()
        return [own.standing(_changed(layout, change)[sites]) for change in some]

    half = len(changes) // 2
    first, second = side_by_side(
        lambda: standings(changes[:half]), lambda: standings(changes[half:])
    )
    return [change for _, change in sorted(zip(first + second, changes, strict=True))]


def _changed(layout: Ints, change: Change) -> Ints:
    changed = np.append(layout, 0)  # the last entry stands for _NONE
    changed[change[0]] -= 1
    changed[change[1]] += 1
    return changed[:-1]
