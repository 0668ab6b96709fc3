"""One binary w[S, k] of the tight model settles some of the others.

w[a] = 1 implies w[b] = 1 if b asks no more helicopters of a set that holds a's. The relation is
kept by set and not by binary, since a table of all pairs of binaries can take gigabytes.
"""

import numpy as np
from scipy import sparse

from trauma_exp._support.arrays import Bools, Floats, Ints

_SETS_AT_ONCE = 500


class Implications:
    """A binary counts as both stronger and weaker than itself."""

    def __init__(self, reach_sets: Bools, reach_set: Ints, level: Ints) -> None:
        used, self._set = np.unique(reach_set, return_inverse=True)
        self._level = level
        members = reach_sets[used].astype(np.float32)
        parts = np.array_split(members, 1 + len(members) // _SETS_AT_ONCE)
        self._inside = sparse.vstack(  # [subset, superset]
            [sparse.csr_array(part @ members.T == part.sum(axis=1)[:, None]) for part in parts],
            format="csr",
            dtype=float,
        )

    def stronger(self, binary: int) -> Bools:
        """Mark the binaries that imply this one."""
        return self.over_weaker(np.eye(1, len(self._set), binary)[0]) > 0

    def weaker(self, binary: int) -> Bools:
        """Mark the binaries that this one implies."""
        return self.over_stronger(np.eye(1, len(self._set), binary)[0]) > 0

    def over_stronger(self, weight: Floats) -> Floats:
        """Sum, for each binary, the weights of the stronger ones."""
        at_least = np.cumsum(self._by_level(weight)[:, ::-1], axis=1)[:, ::-1]
        return (self._inside.T @ at_least)[self._set, self._level]

    def over_weaker(self, weight: Floats) -> Floats:
        """Sum, for each binary, the weights of the weaker ones."""
        at_most = np.cumsum(self._by_level(weight), axis=1)
        return (self._inside @ at_most)[self._set, self._level]

    def _by_level(self, weight: Floats) -> Floats:
        table = np.zeros((self._inside.shape[0], self._level.max() + 1))
        table[self._set, self._level] = weight
        return table
