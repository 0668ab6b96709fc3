"""An annealer's state, with a memory: a cool one proposes the same few layouts again and again."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.annealing.choices import Choices
from trauma_exp._optimize.annealing.draft import Draft, start_from
from trauma_exp._optimize.annealing.moves import step
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled, inlined
from trauma_exp._support.threads import stop_requested

_SLOTS = 1 << 16


class Walk(NamedTuple):
    current: Ints  # it may only ever be overwritten with `trial`
    trial: Ints  # the draft's layout
    best: Ints
    draft: Draft
    # A hash table of layouts, in which a newcomer takes over its slot.
    salt: Ints
    key: Ints
    at_most: Floats  # the layout is worth no more than this

    @classmethod
    def starting_at(cls, layout: Ints) -> "Walk":
        salt, draft = np.random.default_rng(0).integers(1, 1 << 62, len(layout)), Draft.of(layout)
        key, at_most = np.zeros(_SLOTS, np.int64), np.full(_SLOTS, np.inf)
        return cls(layout.copy(), draft.layout, layout.copy(), draft, salt, key, at_most)


def slices(
    schedule: Floats, size: int, out_of_time: Callable[[], bool] = lambda: False
) -> Iterator[Floats]:
    """The schedule in pieces, for a kernel to run one by one, until it is asked to stop."""
    for first in range(0, len(schedule), size := max(1, size)):
        if stop_requested() or out_of_time():
            return
        yield schedule[first : first + size]


@compiled
def propose(walk: Walk, choices: Choices, rng: np.random.Generator) -> int:
    """Make `trial` a neighbor of `current`, and return its slot in `at_most`."""
    start_from(walk.draft, walk.current)
    step(choices, walk.draft, rng)
    key = 0
    for site in walk.draft.listed[: walk.draft.length[0]]:
        key += walk.salt[site] * walk.trial[site]
    slot = (key >> 20) & (_SLOTS - 1)
    if walk.key[slot] != key:
        walk.key[slot], walk.at_most[slot] = key, np.inf
    return slot


@inlined
def accept(walk: Walk) -> None:
    for site in walk.draft.listed[: walk.draft.length[0]]:
        walk.current[site] = walk.trial[site]


@compiled
def least_acceptable(worth: float, temperature: float, rng: np.random.Generator) -> float:
    """The Metropolis rule, drawn first so that valuing a trial can stop once it has failed."""
    return worth + temperature * np.log(1 - rng.random())


@compiled
def copy_into(target: Ints | Floats, source: Ints | Floats) -> None:
    for entry in range(len(source)):
        target[entry] = source[entry]
