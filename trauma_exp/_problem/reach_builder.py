"""Working out a `Reach`. It stands apart so that importing an instance needs no compiler."""

import numpy as np

from trauma_exp._problem.geometry import SLACK_KM, distances_km
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.reach import GROUND, Reach, ground_limit, starts_of
from trauma_exp._problem.roads import Roads
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.compiled import compiled

_CELLS_AT_ONCE = 1_000_000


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
    def tables_of(rows: slice) -> Reach:
        center_km = distances_km(position[rows], centers, planar)
        heliport_km = distances_km(position[rows], heliports, planar)
        by_ground = center_km if roads is None or place is None else roads.length[place[rows]]
        on_ground = by_ground <= ground_limit(problem, roads)
        # Centers in ground reach come first, by road; the others follow by straight line.
        nearness = np.where(on_ground, -1 / (1 + by_ground), center_km)
        found = _with_room_for(len(center_km), len(centers), len(heliports))
        _list_in_reach(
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


@compiled
def _list_in_reach(
    center_order: Ints,
    center_km: Floats,
    on_ground: Bools,
    heliport_order: Ints,
    heliport_km: Floats,
    range_km: float,
    found: Reach,
) -> None:
    """Fill `found`, which has room for every site and holds counts in place of the starts."""
    pairs = bases = 0
    for i in range(len(center_km)):
        near = heliport_km.shape[1]
        for j in center_order[i]:
            if on_ground[i, j]:
                found.reach_set_size[pairs] = GROUND
            else:
                to_center = center_km[i, j]
                while near and heliport_km[i, heliport_order[i, near - 1]] + to_center > range_km:
                    near -= 1
                if not near:
                    break
                found.reach_set_size[pairs] = near
                found.heliport_start[i] = max(found.heliport_start[i], near)
            found.center[pairs], found.center_km[pairs] = j, center_km[i, j]
            found.center_start[i] += 1
            pairs += 1
        for h in heliport_order[i, : found.heliport_start[i]]:
            found.heliport[bases], found.heliport_km[bases] = h, heliport_km[i, h]
            bases += 1
