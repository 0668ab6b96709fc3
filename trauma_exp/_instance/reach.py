"""For each position, the centers and heliports in reach, nearest first.

Only sites in reach are stored, so the tables grow with the calls and not with the country.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._model.arrays import Floats, Ints
from trauma_exp._model.geometry import SLACK_KM, distances_km
from trauma_exp._model.limits import require_memory
from trauma_exp._model.problem import Problem
from trauma_exp._model.roads import Roads

GROUND = -1
_CELLS_AT_ONCE = 1_000_000


class Reach(NamedTuple):
    """Position `i` owns the entries `start[i]:start[i + 1]` of the arrays that follow a start."""

    center_start: Ints
    center: Ints
    center_km: Floats
    # GROUND, or n: the pair's reach set is the position's n nearest heliports.
    reach_set_size: Ints
    heliport_start: Ints
    heliport: Ints
    heliport_km: Floats


def ground_limit(problem: Problem, roads: Roads | None) -> float:
    """The longest ground trip that is in time, in the unit of the roads."""
    in_minutes = roads is not None and roads.unit == "min"
    return (problem.time_limit_min if in_minutes else problem.ground_radius_km) + SLACK_KM


def build_reach(
    position: Floats,
    place: Ints | None,
    *,
    centers: Floats,
    heliports: Floats,
    roads: Roads | None,
    problem: Problem,
    planar: bool,
) -> Reach:
    from trauma_exp._instance.reach_kernel import list_in_reach

    def tables_of(rows: slice) -> Reach:
        center_km = distances_km(position[rows], centers, planar)
        heliport_km = distances_km(position[rows], heliports, planar)
        by_ground = center_km if roads is None or place is None else roads.length[place[rows]]
        on_ground = by_ground <= ground_limit(problem, roads)
        # Centers in ground reach come first, by road; the others follow by straight line.
        nearness = np.where(on_ground, -1 / (1 + by_ground), center_km)
        found = _with_room_for(len(center_km), len(centers), len(heliports))
        list_in_reach(
            np.argsort(nearness, axis=1, kind="stable"),
            center_km,
            on_ground,
            np.argsort(heliport_km, axis=1, kind="stable"),
            heliport_km,
            float(problem.air_range_km + SLACK_KM),
            found,
        )
        return _trimmed(found)

    step = max(1, _CELLS_AT_ONCE // (len(centers) + len(heliports)))
    if (pieces := len(position) / step) > 10:
        sample = tables_of(slice(None, None, int(pieces)))
        require_memory(
            2 * pieces * sum(table.nbytes for table in sample),
            f"The tables of who reaches whom, for {len(position):,} calls,",
            "Use fewer days (instance.start, instance.end) or fewer candidate sites.",
        )
    parts = [tables_of(slice(first, first + step)) for first in range(0, len(position), step)]
    whole = Reach(*(np.concatenate(column) for column in zip(*parts, strict=True)))
    return whole._replace(
        center_start=starts_of(whole.center_start), heliport_start=starts_of(whole.heliport_start)
    )


def _with_room_for(positions: int, centers: int, heliports: int) -> Reach:
    pairs, bases = positions * centers, positions * heliports
    return Reach(
        center_start=np.zeros(positions, np.int32),
        center=np.empty(pairs, np.int16),
        center_km=np.empty(pairs),
        reach_set_size=np.empty(pairs, np.int16),
        heliport_start=np.zeros(positions, np.int32),
        heliport=np.empty(bases, np.int16),
        heliport_km=np.empty(bases),
    )


def _trimmed(found: Reach) -> Reach:
    pairs, bases, positions = found.center_start.sum(), found.heliport_start.sum(), None
    lengths = positions, pairs, pairs, pairs, positions, bases, bases
    return Reach._make(table[:length].copy() for table, length in zip(found, lengths, strict=True))


def starts_of(counts: Ints) -> Ints:
    """Where each of several runs, laid end to end, begins; and where the last one ends."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def owners_of(start: Ints) -> Ints:
    """For each entry, the run it belongs to."""
    return np.repeat(np.arange(len(start) - 1), np.diff(start))
