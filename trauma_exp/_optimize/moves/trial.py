"""A trial layout is changed unit by unit, where a unit is an open center or a helicopter.

It lists its sites in use, so that a change costs the same with 20,000 candidates as with 20.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._support.arrays import Ints
from trauma_exp._support.compiled import compiled, inlined

NO_SITE = -1


class TrialLayout(NamedTuple):
    layout: Ints
    listed: Ints  # in order: every site that has a unit, or had one at the last `start_from`
    length: Ints  # one number: how much of `listed` is filled

    @classmethod
    def of(cls, layout: Ints) -> "TrialLayout":
        in_use_first = np.argsort(layout == 0, kind="stable")
        return cls(layout.copy(), in_use_first, np.array([np.count_nonzero(layout)]))


@inlined
def start_from(trial: TrialLayout, layout: Ints) -> None:
    """Reset the trial to `layout`, which is the one that it last started from or has become."""
    length = 0
    for site in trial.listed[: trial.length[0]]:
        trial.layout[site] = layout[site]
        if layout[site]:
            trial.listed[length] = site
            length += 1
    trial.length[0] = length


@compiled
def add_unit(trial: TrialLayout, site: int) -> None:
    trial.layout[site] += 1
    for listed in trial.listed[: trial.length[0]]:
        if listed == site:
            return
    place = trial.length[0]
    while place and trial.listed[place - 1] > site:
        trial.listed[place] = trial.listed[place - 1]
        place -= 1
    trial.listed[place] = site
    trial.length[0] += 1


@compiled
def random_donor(
    trial: TrialLayout, keep: Ints, first: int, end: int, rng: np.random.Generator
) -> int:
    """Draw a unit in `first:end` beyond those that each site must `keep`, and return its site."""
    free = 0
    for site in trial.listed[: trial.length[0]]:
        free += max(0, trial.layout[site] - keep[site]) * (first <= site < end)
    unit = int(rng.random() * free)
    for site in trial.listed[: trial.length[0]]:
        unit -= max(0, trial.layout[site] - keep[site]) * (first <= site < end)
        if unit < 0:
            return site
    return NO_SITE


@compiled
def random_taker(
    moves: AllowedMoves,
    trial: TrialLayout,
    around: int,
    but: int,
    is_center: bool,
    rng: np.random.Generator,
) -> int:
    """Draw a site with room for a unit, other than `but`, and more likely one near `around`."""
    near = moves.near_centers if is_center else moves.near_heliports
    first, end = (0, moves.centers) if is_center else (moves.centers, len(trial.layout))
    for _ in range(32 if end > first else 0):
        if rng.random() < 0.6:
            taker = near[around, int(rng.random() ** 2 * near.shape[1])]
        else:
            taker = first + int(rng.random() * (end - first))
        if taker != but and trial.layout[taker] < moves.upper[taker]:
            return taker
    return NO_SITE
