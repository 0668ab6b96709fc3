"""Alternatives show how firm a plan is.

They are the best plans without the floors, without each of its centers, and unlike it.
"""

import math
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from trauma_exp._optimize.search.improve import Search
from trauma_exp._optimize.search.loss import DIFFERENT_CENTERS, Loss, too_alike
from trauma_exp._optimize.search.single_change import best_swap
from trauma_exp._problem.floors import floors_set
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.layout import layout_of, plan_of
from trauma_exp._problem.limits import ANY_NUMBER
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.ranking import places_decide
from trauma_exp._support.arrays import Ints

_SHARE_OF_STEPS = 0.25  # for each of the many searches that start next to a good plan


class OtherPlan(NamedTuple):
    kind: Literal["without_floors", "different", "without_center"]
    plan: Plan
    center: str | None = None  # the one that it does without


def alternatives(
    instance: Instance,
    plan: Plan,
    steps: int,
    rng: np.random.Generator,
    different: int = 0,
    each_center: bool = False,
) -> tuple[Plan, list[OtherPlan]]:
    """Return the best plan and its alternatives. The best is `plan`, unless one of them beat it."""
    if not (different or each_center or floors_set(instance.problem)):
        return plan, []
    search, best = Search.of(instance, rng), layout_of(instance, plan)
    explored = _ExploredLayouts(search, math.ceil(steps * _SHARE_OF_STEPS), rng)
    # The simulation has only a sample of the places, so it cannot overrule their exact weights.
    may_overrule = not places_decide(instance)
    no_floors = _with_loss(search, search.days.loss.without_floors())
    lifted = [no_floors.run(best, steps, rng)] if search.days.loss.has_floors else []
    explored.known += [best, *lifted]
    while True:
        best = explored.best_known(search) if may_overrule else best
        free = np.flatnonzero((best > search.moves.lower)[: len(instance.centers)] & each_center)
        for center in free.tolist():
            explored.search_without(center, best)
        others = explored.unlike(best, different) or explored.next_best(best, different)
        if not may_overrule or explored.best_known(search) is best:
            break
    plan_for = partial(plan_of, instance)
    found = [OtherPlan("without_floors", plan_for(explored.best_known(no_floors))) for _ in lifted]
    found += [OtherPlan("different", plan_for(layout)) for layout in others]
    for center in free.tolist():
        layout = explored.best_known(_with_at_most(search, center, 0))
        found.append(OtherPlan("without_center", plan_for(layout), instance.centers.ids[center]))
    return plan_for(best), found


class _ExploredLayouts:
    """Every search's answer is kept, since it may be the best answer to another question too."""

    def __init__(self, search: Search, steps: int, rng: np.random.Generator) -> None:
        self.search, self.steps, self.rng = search, steps, rng
        self.known: list[Ints] = []
        self.barred: set[int] = set()

    def best_known(self, search: Search) -> Ints:
        return min(filter(search.moves.limits.allow, self.known), key=search.days.standing)

    def search_without(self, center: int, best: Ints) -> None:
        if center not in self.barred:
            self.barred.add(center)
            search = _with_at_most(self.search, center, 0)
            self.known.append(np.minimum(best, search.moves.upper))
            self.known.append(best_swap(*self.search, best, center))
            self.known.append(search.run(self.best_known(search), self.steps, self.rng))

    def unlike(self, best: Ints, count: int) -> list[Ints]:
        """Find up to `count` layouts, best first, that differ from `best` and from each other."""
        chosen, days = [best], self.search.days
        # With too few changes, only a plan that closes centers for nothing could differ enough.
        for _ in range(count if self.search.moves.max_changes >= DIFFERENT_CENTERS else 0):
            search = _with_loss(self.search, days.loss.differing_from(chosen))
            layout = search.run(self.best_known(search), self.steps, self.rng)
            if too_alike(search.days.loss, layout):
                break
            self.known.append(layout)
            chosen.append(layout)
        return sorted(chosen[1:], key=days.standing)

    def next_best(self, best: Ints, count: int) -> list[Ints]:
        """Find up to `count` layouts, best first, that each do without one unit of `best`.

        They stand in where the limits leave no two centers to differ in. The units are the changes
        to today's plan if those are limited, and otherwise those that are missed least.
        """
        days, limits = self.search.days, self.search.moves.limits
        is_free = best > limits.lower
        is_change = is_free & (best > limits.today) & (limits.max_changes != ANY_NUMBER)
        sites = np.flatnonzero(is_change if is_change.any() else is_free).tolist() if count else []
        lessened = [(site, best - (np.arange(len(best)) == site)) for site in sites]
        found = {}
        for site, less in sorted(lessened, key=lambda each: days.standing(each[1]))[:count]:
            search = _with_at_most(self.search, site, less[site])
            self.known.append(less)
            self.known.append(search.run(self.best_known(search), self.steps, self.rng))
            layout = self.best_known(search)
            found[layout.tobytes()] = layout
        return sorted(found.values(), key=days.standing)


def _with_loss(search: Search, loss: Loss) -> Search:
    return search._replace(days=search.days._replace(loss=loss))


def _with_at_most(search: Search, site: int, units: int) -> Search:
    upper = search.moves.upper.copy()
    upper[site] = units
    return search._replace(moves=search.moves._replace(upper=upper))
