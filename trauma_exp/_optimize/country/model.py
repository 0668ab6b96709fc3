"""In this covering model, each place goes to its nearest open center, which always has room.

A patient counts 1 if that center is in ground reach. Otherwise they count `chance[row, k]`, where k
helicopters stand in the pair's reach set. That is the integer program without its capacities.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._problem.reach import Reach
from trauma_exp._support.arrays import Floats, Ints

LEVELS = 8  # more helicopters than these in one reach set are not told apart


class CountryModel(NamedTuple):
    """A place is a row of `reach`: a call, or a demand cell."""

    reach: Reach
    patients: Floats  # per place
    pair_row: Ints  # per pair of the reach, its row of `chance`; by ground it is not read
    chance: Floats  # [row, k] for k from 0 to LEVELS; it never falls with k

    @classmethod
    def with_one_busy_fraction(
        cls, reach: Reach, patients: Floats, busy_fraction: float, air_value: float
    ) -> "CountryModel":
        one_row = np.zeros(len(reach.center), np.int32)
        return cls(reach, patients, one_row, chances_at(busy_fraction, air_value))


def chances_at(busy_fraction: float, air_value: float) -> Floats:
    """Return a table of one row, which is `air_value` times 1 − ρ^k."""
    return air_value * (1 - busy_fraction ** np.arange(LEVELS + 1.0))[None]
