"""How firm a plan is: the best plans without the floors, without each center, and unlike it."""

import math
from typing import Literal, NamedTuple

import numpy as np

from trauma_exp._optimize.search.goal import Goal, too_alike
from trauma_exp._optimize.search.improve import Search
from trauma_exp._optimize.search.single_change import best_swap
from trauma_exp._optimize.search.timeless import program_is_exact
from trauma_exp._problem.floors import floors_set
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.layout import layout_of, plan_of
from trauma_exp._problem.plan import Plan
from trauma_exp._support.arrays import Ints

_SHARE_OF_STEPS = 0.25  # for each of the many searches that start next to a good plan


class Found(NamedTuple):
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
) -> tuple[Plan, list[Found]]:
    """The best plan, and the alternatives to it. It is `plan`, unless one of them beat that."""
    if not (different or each_center or floors_set(instance.problem)):
        return plan, []
    search, best = Search.of(instance, rng), layout_of(instance, plan)
    rivals = _Rivals(search, math.ceil(steps * _SHARE_OF_STEPS), rng)
    # The simulation has only a sample of the places, so it cannot overrule their exact weights.
    may_overrule = not program_is_exact(instance)
    lifted = _without_floors(search, best, steps, rng)
    rivals.known += [best, *lifted]
    while True:
        best = rivals.best_known(search) if may_overrule else best
        free = np.flatnonzero((best > search.choices.lower)[: len(instance.centers)] & each_center)
        for center in free.tolist():
            rivals.search_without(center, best)
        others = rivals.unlike(best, different)
        if not may_overrule or rivals.best_known(search) is best:
            break
    no_floors = _aiming_at(search, search.track.goal.without_floors())
    found = [
        Found("without_floors", plan_of(instance, rivals.best_known(no_floors))) for _ in lifted
    ]
    found += [Found("different", plan_of(instance, layout)) for layout in others]
    for center in free.tolist():
        layout = rivals.best_known(_barring(search, center))
        found.append(
            Found("without_center", plan_of(instance, layout), instance.centers.ids[center])
        )
    return plan_of(instance, best), found


class _Rivals:
    """Every search's answer is kept, since it may be the best answer to another question too."""

    def __init__(self, search: Search, steps: int, rng: np.random.Generator) -> None:
        self.search, self.steps, self.rng = search, steps, rng
        self.known: list[Ints] = []
        self.barred: set[int] = set()

    def best_known(self, search: Search) -> Ints:
        return min(filter(search.choices.limits.allow, self.known), key=search.track.standing)

    def search_without(self, center: int, best: Ints) -> None:
        if center not in self.barred:
            self.barred.add(center)
            search = _barring(self.search, center)
            self.known.append(np.minimum(best, search.choices.upper))
            self.known.append(best_swap(*self.search, best, center))
            self.known.append(search.run(self.best_known(search), self.steps, self.rng))

    def unlike(self, best: Ints, count: int) -> list[Ints]:
        """Up to so many layouts, best first, that differ from `best` and from each other."""
        chosen, track = [best], self.search.track
        for _ in range(count):
            search = _aiming_at(self.search, track.goal.differing_from(chosen))
            layout = search.run(self.best_known(search), self.steps, self.rng)
            if too_alike(search.track.goal, layout):
                break
            self.known.append(layout)
            chosen.append(layout)
        return sorted(chosen[1:], key=track.standing)


def _without_floors(
    search: Search, start: Ints, steps: int, rng: np.random.Generator
) -> list[Ints]:
    goal = search.track.goal
    if not goal.has_floors:
        return []
    return [_aiming_at(search, goal.without_floors()).run(start, steps, rng)]


def _aiming_at(search: Search, goal: Goal) -> Search:
    return search._replace(track=search.track._replace(goal=goal))


def _barring(search: Search, center: int) -> Search:
    upper = search.choices.upper.copy()
    upper[center] = 0
    return search._replace(choices=search.choices._replace(upper=upper))
