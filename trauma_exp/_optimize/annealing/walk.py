"""An annealer's state, with a memory: a cool one proposes the same few layouts again and again."""

from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.annealing.moves import Choices, step
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled

_SLOTS = 1 << 16


class Walk(NamedTuple):
    current: Ints
    trial: Ints
    best: Ints
    # A hash table of layouts, in which a newcomer takes over its slot.
    salt: Ints
    key: Ints
    at_most: Floats  # the layout is worth no more than this

    @classmethod
    def starting_at(cls, layout: Ints) -> "Walk":
        salt = np.random.default_rng(0).integers(1, 1 << 62, len(layout))
        key, at_most = np.zeros(_SLOTS, np.int64), np.full(_SLOTS, np.inf)
        return cls(layout.copy(), layout.copy(), layout.copy(), salt, key, at_most)


@compiled
def propose(walk: Walk, choices: Choices, rng: np.random.Generator) -> int:
    """Make `trial` a neighbor of `current`, and return its slot in `at_most`."""
    copy_into(walk.trial, walk.current)
    step(choices, walk.trial, rng)
    key = 0
    for site in range(len(walk.trial)):
        key += walk.salt[site] * walk.trial[site]
    slot = (key >> 20) & (_SLOTS - 1)
    if walk.key[slot] != key:
        walk.key[slot], walk.at_most[slot] = key, np.inf
    return slot


@compiled
def least_acceptable(worth: float, temperature: float, rng: np.random.Generator) -> float:
    """The Metropolis rule, drawn first so that valuing a trial can stop once it has failed."""
    return worth + temperature * np.log(1 - rng.random())


@compiled
def copy_into(target: Ints, source: Ints) -> None:
    for site in range(len(source)):
        target[site] = source[site]
