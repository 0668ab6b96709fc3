"""Working out a `Reach`. It stands apart so that importing an instance needs no compiler."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from trauma_exp._problem.geometry import (
    EARTH_RADIUS_KM,
    SLACK_KM,
    distances_km,
    km_between,
    points_of,
)
from trauma_exp._problem.operations.duty import Duty
from trauma_exp._problem.reach import GROUND, Reach, starts_of
from trauma_exp._problem.roads import Roads
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.compiled import compiled

if TYPE_CHECKING:
    from scipy.spatial import KDTree

_CELLS_AT_ONCE = 1_000_000
_MANY_CENTERS = 200  # past this, only those near a position are measured


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteRanges:
    """The candidate sites, and how far each kind of trip may go."""

    centers: Floats  # positions
    heliports: Floats
    range_km: Floats  # per heliport
    roads: Roads | None
    ground_limit: float
    planar: bool

    @cached_property
    def center_points(self) -> Floats:
        return points_of(self.centers, self.planar)

    @cached_property
    def center_tree(self) -> "KDTree":
        from scipy.spatial import KDTree  # slow to import, and needed only among many centers

        return KDTree(self.center_points)


def build_reach(
    ranges: SiteRanges, position: Floats, road_row: Ints | None, duty: Duty | None = None
) -> Reach:
    """With `duty`, whose patterns are by position, only the heliports on duty are listed."""
    points = points_of(position, ranges.planar)
    in_range = _centers_in_range(ranges, points)

    def tables_of(rows: slice) -> Reach:
        candidates = _nearest_centers(ranges, points[rows], int(in_range[rows].max()))
        heliport_km = distances_km(position[rows], ranges.heliports, ranges.planar)
        if duty:
            heliport_km[~duty.on_duty[duty.pattern[rows]]] = np.inf
        on_roads = None if road_row is None else road_row[rows]
        return _tables(ranges, points[rows], on_roads, candidates, heliport_km)

    step = max(1, _CELLS_AT_ONCE // (1 + int(in_range.max()) + len(ranges.heliports)))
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


def _centers_in_range(ranges: SiteRanges, points: Floats) -> Ints:
    """Count for each position the nearest centers that need measuring. A road may lead to any."""
    if len(ranges.centers) <= _MANY_CENTERS or ranges.roads:
        return np.full(len(points), len(ranges.centers))
    km = max(ranges.ground_limit, ranges.range_km.max(initial=0)) + 1e-6
    # On the sphere a chord is shorter than its arc, so this radius misses nothing.
    radius = km if ranges.planar else km / EARTH_RADIUS_KM
    return ranges.center_tree.query_ball_point(points, radius, return_length=True)


def _nearest_centers(ranges: SiteRanges, points: Floats, count: int) -> Ints:
    """Return the `count` nearest centers to each position by id, or one row of all centers."""
    if count > len(ranges.centers) / 4:
        return np.arange(len(ranges.centers))[None]
    nearest = ranges.center_tree.query(points, max(1, count))[1]
    return np.sort(nearest.reshape(len(points), -1), axis=1)


def _tables(
    ranges: SiteRanges, points: Floats, road_row: Ints | None, candidates: Ints, heliport_km: Floats
) -> Reach:
    """Return a `Reach` that holds counts in place of the starts."""
    roads, range_km = ranges.roads, ranges.range_km
    center_km = km_between(points[:, None], ranges.center_points[candidates], ranges.planar)
    by_ground = center_km if roads is None or road_row is None else roads.length[road_row]
    on_ground = by_ground <= ranges.ground_limit
    # Centers in ground reach come first, by road; the others follow by straight line.
    nearness = np.where(on_ground, -1 / (1 + by_ground), center_km)
    handicap_km = range_km.max(initial=0) - range_km
    found = _with_room_for(len(points), candidates.shape[1], len(range_km))
    _list_in_reach(
        np.argsort(nearness, axis=1, kind="stable"),
        np.broadcast_to(candidates, center_km.shape).astype(np.int16, order="C"),
        center_km,
        on_ground,
        np.argsort(heliport_km + handicap_km, axis=1, kind="stable"),
        heliport_km,
        range_km + SLACK_KM,
        found,
    )
    return _trimmed(found)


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
    center: Ints,
    center_km: Floats,
    on_ground: Bools,
    heliport_order: Ints,
    heliport_km: Floats,
    range_km: Floats,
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
                while near:
                    last = heliport_order[i, near - 1]
                    if heliport_km[i, last] + center_km[i, j] <= range_km[last]:
                        break
                    near -= 1
                if not near:
                    break
                found.reach_set_size[pairs] = near
                found.heliport_start[i] = max(found.heliport_start[i], near)
            found.center[pairs], found.center_km[pairs] = center[i, j], center_km[i, j]
            found.center_start[i] += 1
            pairs += 1
        for h in heliport_order[i, : found.heliport_start[i]]:
            found.heliport[bases], found.heliport_km[bases] = h, heliport_km[i, h]
            bases += 1
