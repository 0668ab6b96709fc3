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
    """Candidate sites, in the order of their ids.

    Attributes:
        ids: What plans call them.
        names: What people call them; the id where the file gave none.
        position: `[site, 2]`: `(lat, lon)` in degrees or, on a plane, `(x_km, y_km)`.
    """

    ids: tuple[str, ...]
    names: tuple[str, ...]
    position: Floats

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Centers(Sites):
    """Candidate trauma centers, with the `ids`, `names` and `position` of any sites.

    Attributes:
        fixed: Per center, true if every plan must open it.
        own_capacity: Patients a day, per center; NaN for the problem's, inf for unlimited.
    """

    fixed: Bools
    own_capacity: Floats

    @classmethod
    def of(
        cls,
        ids: Sequence[str],
        position: Any,
        names: Sequence[str] | None = None,
        fixed: Any = False,
        own_capacity: Any = np.nan,
    ) -> "Centers":
        """From columns in any order of ids. A single value stands for every site."""
        return cls(*_by_id(ids, names, position, (fixed, bool), (own_capacity, float)))


@dataclass(frozen=True, eq=False)
class Heliports(Sites):
    """Candidate heliports, with the `ids`, `names` and `position` of any sites.

    Attributes:
        min_helicopters: Per heliport, the fewest that a plan may station.
        max_helicopters: Per heliport, the most; 2,000 where it has no limit of its own.
    """

    min_helicopters: Ints
    max_helicopters: Ints

    @classmethod
    def of(
        cls,
        ids: Sequence[str],
        position: Any,
        names: Sequence[str] | None = None,
        min_helicopters: Any = 0,
        max_helicopters: Any = MAX_HELICOPTERS,
    ) -> "Heliports":
        """From columns in any order of ids. A single value stands for every site."""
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
