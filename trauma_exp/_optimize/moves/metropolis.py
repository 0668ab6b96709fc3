"""An annealer proposes a layout, and accepts it by the Metropolis rule.

It remembers what layouts were worth, since a cool annealer proposes the same few again and again.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.moves.neighbor import step
from trauma_exp._optimize.moves.trial import TrialLayout, start_from
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled, inlined
from trauma_exp._support.threads import stop_requested

_SLOTS = 1 << 16


class AnnealingState(NamedTuple):
    current: Ints  # it may only ever be overwritten with `proposed`
    proposed: Ints  # the trial's layout
    best: Ints
    trial: TrialLayout
    # A hash table of layouts, in which a newcomer takes over its slot.
    site_hash: Ints
    key: Ints
    at_most: Floats  # the layout is worth no more than this

    @classmethod
    def starting_at(cls, layout: Ints) -> "AnnealingState":
        site_hash = np.random.default_rng(0).integers(1, 1 << 62, len(layout))
        trial = TrialLayout.of(layout)
        key, at_most = np.zeros(_SLOTS, np.int64), np.full(_SLOTS, np.inf)
        return cls(layout.copy(), trial.layout, layout.copy(), trial, site_hash, key, at_most)


def slices(
    schedule: Floats, size: int, out_of_time: Callable[[], bool] = lambda: False
) -> Iterator[Floats]:
    """Yield the schedule in pieces for a kernel to run one by one, until it is asked to stop."""
    for first in range(0, len(schedule), size := max(1, size)):
        if stop_requested() or out_of_time():
            return
        yield schedule[first : first + size]


@compiled
def propose(state: AnnealingState, moves: AllowedMoves, rng: np.random.Generator) -> int:
    """Make `proposed` a neighbor of `current`, and return its slot in `at_most`."""
    start_from(state.trial, state.current)
    step(moves, state.trial, rng)
    key = 0
    for site in state.trial.listed[: state.trial.length[0]]:
        key += state.site_hash[site] * state.proposed[site]
    slot = (key >> 20) & (_SLOTS - 1)
    if state.key[slot] != key:
        state.key[slot], state.at_most[slot] = key, np.inf
    return slot


@inlined
def accept(state: AnnealingState) -> None:
    for site in state.trial.listed[: state.trial.length[0]]:
        state.current[site] = state.proposed[site]


@compiled
def least_acceptable(worth: float, temperature: float, rng: np.random.Generator) -> float:
    """Draw the threshold that a trial's worth must reach to be accepted.

    It is drawn first, so that valuing a trial can stop as soon as the trial has failed.
    """
    return worth + temperature * np.log(1 - rng.random())


@compiled
def copy_into(target: Ints | Floats, source: Ints | Floats) -> None:
    for entry in range(len(source)):
        target[entry] = source[entry]
