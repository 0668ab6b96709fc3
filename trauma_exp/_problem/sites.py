"""Candidate centers and heliports.

Sites are kept in the order of their ids as text, so "the smaller id" is the smaller index.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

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
        own_cost: Per center, in the user's unit; NaN for the problem's.
        level: With `plan=today`, each one's level from 1, the highest, to 5; 0 if it has none.
        external: With `plan=today`, true for a neighbor's center, which is `fixed` too.
    """

    fixed: Bools
    own_capacity: Floats
    own_cost: Floats
    level: Ints
    external: Bools

    @classmethod
    def of(
        cls,
        ids: Sequence[str],
        position: Any,
        names: Sequence[str] | None = None,
        fixed: Any = False,
        own_capacity: Any = np.nan,
        cost: Any = np.nan,
        level: Any = 0,
        external: Any = False,
    ) -> "Centers":
        """Build the sites from columns in any order. A single value stands for every site."""
        columns = (fixed, bool), (own_capacity, float), (cost, float)
        return cls(*_by_id(ids, names, position, *columns, (level, np.int64), (external, bool)))


@dataclass(frozen=True, eq=False)
class Heliports(Sites):
    """Candidate heliports, with the `ids`, `names` and `position` of any sites.

    Attributes:
        min_helicopters: Per heliport, the fewest that a plan may station.
        max_helicopters: Per heliport, the most; 2,000 where it has no limit of its own.
        own_flying_hours: Per heliport, `always`, `daylight` or a window; empty for the problem's.
        own_air_speed_kmh: Per heliport; NaN for the problem's.
        own_takeoff_min: Per heliport; NaN for the problem's.
        own_cost: Of each helicopter there, in the user's unit; NaN for the problem's.
        helicopters_today: With `plan=today`, those stationed at each heliport now.
        external: With `plan=today`, true for a neighbor's heliport, whose bounds are today's count.
    """

    min_helicopters: Ints
    max_helicopters: Ints
    own_flying_hours: NDArray[np.str_]
    own_air_speed_kmh: Floats
    own_takeoff_min: Floats
    own_cost: Floats
    helicopters_today: Ints
    external: Bools

    @classmethod
    def of(
        cls,
        ids: Sequence[str],
        position: Any,
        names: Sequence[str] | None = None,
        min_helicopters: Any = 0,
        max_helicopters: Any = MAX_HELICOPTERS,
        flying_hours: Any = "",
        air_speed_kmh: Any = np.nan,
        takeoff_min: Any = np.nan,
        cost: Any = np.nan,
        helicopters_today: Any = 0,
        external: Any = False,
    ) -> "Heliports":
        """Build the sites from columns in any order. A single value stands for every site."""
        bounds = (min_helicopters, np.int64), (max_helicopters, np.int64)
        aircraft = (flying_hours, str), (air_speed_kmh, float), (takeoff_min, float), (cost, float)
        today = (helicopters_today, np.int64), (external, bool)
        return cls(*_by_id(ids, names, position, *bounds, *aircraft, *today))


def own_or(own: Floats, usual: float | None) -> Floats:
    """Return each site's own figure, or else the problem's, or NaN if neither has one."""
    return read_only(np.where(np.isnan(own), np.nan if usual is None else usual, own), float)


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
