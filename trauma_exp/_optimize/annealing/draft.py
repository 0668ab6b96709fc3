"""A layout that is being changed, unit by unit. A unit is an open center or a helicopter.

A draft lists its sites in use, so that a change costs the same with 20,000 candidates as with 20.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.annealing.choices import Choices
from trauma_exp._support.arrays import Ints
from trauma_exp._support.compiled import compiled, inlined

NO_SITE = -1


class Draft(NamedTuple):
    layout: Ints
    listed: Ints  # in order: every site that has a unit, or had one at the last `start_from`
    length: Ints  # one number: how much of `listed` is filled

    @classmethod
    def of(cls, layout: Ints) -> "Draft":
        in_use_first = np.argsort(layout == 0, kind="stable")
        return cls(layout.copy(), in_use_first, np.array([np.count_nonzero(layout)]))


@inlined
def start_from(draft: Draft, layout: Ints) -> None:
    """`layout` is the one that the draft started from before, or the one that it has become."""
    length = 0
    for site in draft.listed[: draft.length[0]]:
        draft.layout[site] = layout[site]
        if layout[site]:
            draft.listed[length] = site
            length += 1
    draft.length[0] = length


@compiled
def add_unit(draft: Draft, site: int) -> None:
    draft.layout[site] += 1
    for listed in draft.listed[: draft.length[0]]:
        if listed == site:
            return
    place = draft.length[0]
    while place and draft.listed[place - 1] > site:
        draft.listed[place] = draft.listed[place - 1]
        place -= 1
    draft.listed[place] = site
    draft.length[0] += 1


@compiled
def random_donor(draft: Draft, keep: Ints, first: int, end: int, rng: np.random.Generator) -> int:
    """The site in `first:end` of a random unit, among those beyond what each site must `keep`."""
    free = 0
    for site in draft.listed[: draft.length[0]]:
        free += max(0, draft.layout[site] - keep[site]) * (first <= site < end)
    unit = int(rng.random() * free)
    for site in draft.listed[: draft.length[0]]:
        unit -= max(0, draft.layout[site] - keep[site]) * (first <= site < end)
        if unit < 0:
            return site
    return NO_SITE


@compiled
def random_taker(
    choices: Choices, draft: Draft, around: int, but: int, is_center: bool, rng: np.random.Generator
) -> int:
    """A site under its upper limit, other than `but`; more likely one near `around`."""
    near = choices.near_centers if is_center else choices.near_heliports
    first, end = (0, choices.centers) if is_center else (choices.centers, len(draft.layout))
    for _ in range(32 if end > first else 0):
        if rng.random() < 0.6:
            taker = near[around, int(rng.random() ** 2 * near.shape[1])]
        else:
            taker = first + int(rng.random() * (end - first))
        if taker != but and draft.layout[taker] < choices.upper[taker]:
            return taker
    return NO_SITE
