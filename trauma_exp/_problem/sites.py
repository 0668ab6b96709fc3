"""Candidate centers and heliports.

Sites are kept in the order of their ids as text, so "the smaller id" is the smaller index.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from trauma_exp._problem.size_limits import MAX_HELICOPTERS
from trauma_exp._support.arrays import Bools, Floats, Ints, read_only


@dataclass(frozen=True, eq=False)
class Sites:
    ids: tuple[str, ...]
    names: tuple[str, ...]
    position: Floats

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Centers(Sites):
    fixed: Bools
    own_capacity: Floats  # NaN: the problem's capacity; inf: unlimited

    @classmethod
    def of(
        cls,
        ids: Sequence[str],
        position: Any,
        names: Sequence[str] | None = None,
        fixed: Any = False,
        own_capacity: Any = np.nan,
    ) -> "Centers":
        return cls(*_by_id(ids, names, position, (fixed, bool), (own_capacity, float)))


@dataclass(frozen=True, eq=False)
class Heliports(Sites):
    min_helicopters: Ints
    max_helicopters: Ints  # MAX_HELICOPTERS: no limit of its own

    @classmethod
    def of(
        cls,
        ids: Sequence[str],
        position: Any,
        names: Sequence[str] | None = None,
        min_helicopters: Any = 0,
        max_helicopters: Any = MAX_HELICOPTERS,
    ) -> "Heliports":
        bounds = (min_helicopters, np.int64), (max_helicopters, np.int64)
        return cls(*_by_id(ids, names, position, *bounds))


def _by_id(
    ids: Sequence[str], names: Sequence[str] | None, position: Any, *columns: tuple[Any, type]
) -> list[Any]:
    order = sorted(range(len(ids)), key=ids.__getitem__)
    return [
        tuple(ids[i] for i in order),
        tuple((ids if names is None else names)[i] for i in order),
        read_only(np.reshape(position, (len(ids), 2))[order], float),
        *(read_only(np.broadcast_to(values, len(ids))[order], kind) for values, kind in columns),
    ]
