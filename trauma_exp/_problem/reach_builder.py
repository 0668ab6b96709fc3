"""Working out a `Reach`. It stands apart so that importing an instance needs no compiler."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trauma_exp._problem.geometry import SLACK_KM, km_between, points_of
from trauma_exp._problem.operations.duty import Duty
from trauma_exp._problem.pieces import joined, pieces_of, sample_of, sites_near
from trauma_exp._problem.reach import GROUND, Reach
from trauma_exp._problem.roads import Roads
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.compiled import compiled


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
    def heliport_points(self) -> Floats:
        return points_of(self.heliports, self.planar)

    def near(self, points: Floats) -> tuple[Ints, Ints]:
        """Return the centers and the heliports that could be in reach of any of the points."""
        air_km = self.range_km.max(initial=0)
        center_km = np.inf if self.roads else max(self.ground_limit, air_km)  # roads lead anywhere
        centers = sites_near(points, self.center_points, center_km, self.planar)
        return centers, sites_near(points, self.heliport_points, air_km, self.planar)


def build_reach(
    ranges: SiteRanges, position: Floats, road_row: Ints | None, duty: Duty | None = None
) -> Reach:
    """With `duty`, whose patterns are by position, only the heliports on duty are listed."""
    points, sites = points_of(position, ranges.planar), len(ranges.centers) + len(ranges.heliports)

    def reach_of(rows: Ints) -> Reach:
        centers, heliports = ranges.near(points[rows])
        here, planar = points[rows, None], ranges.planar
        center_km = km_between(here, ranges.center_points[centers], planar)
        heliport_km = km_between(here, ranges.heliport_points[heliports], planar)
        if duty:
            heliport_km[~duty.on_duty[np.ix_(duty.pattern[rows], heliports)]] = np.inf
        by_ground = center_km
        if ranges.roads and road_row is not None:
            by_ground = ranges.roads.length[road_row[rows]]
        return _tables(ranges, centers, center_km, by_ground, heliports, heliport_km)

    pieces = pieces_of(points, sites)
    if len(pieces) > 10:
        sample = sample_of(pieces)
        size = sum(table.nbytes for rows in sample for table in reach_of(rows))
        require_memory(
            2 * size * len(points) / sum(map(len, sample)),
            f"The tables of who reaches whom, for {len(position):,} calls,",
            "Use fewer days (instance.start, instance.end) or fewer candidate sites.",
        )
    parts, split = [reach_of(rows) for rows in pieces], Reach._fields.index("heliport_start")
    of_centers = joined([part[:split] for part in parts], pieces)
    return Reach(*of_centers, *joined([part[split:] for part in parts], pieces))


def _tables(
    ranges: SiteRanges,
    centers: Ints,
    center_km: Floats,
    by_ground: Floats,
    heliports: Ints,
    heliport_km: Floats,
) -> Reach:
    """Return a `Reach` that holds counts in place of the starts. Each site given is a column."""
    on_ground, range_km = by_ground <= ranges.ground_limit, ranges.range_km[heliports]
    # Centers in ground reach come first, by road; the others follow by straight line.
    nearness = np.where(on_ground, -1 / (1 + by_ground), center_km)
    handicap_km = ranges.range_km.max(initial=0) - range_km
    found = _with_room_for(len(center_km), len(centers), len(heliports))
    _list_in_reach(
        np.argsort(nearness, axis=1, kind="stable"),
        center_km,
        on_ground,
        np.argsort(heliport_km + handicap_km, axis=1, kind="stable"),
        heliport_km,
        range_km + SLACK_KM,
        found,
    )
    found = _trimmed(found)
    center, heliport = centers[found.center], heliports[found.heliport]
    return found._replace(center=center.astype(np.int16), heliport=heliport.astype(np.int16))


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
            found.center[pairs], found.center_km[pairs] = j, center_km[i, j]
            found.center_start[i] += 1
            pairs += 1
        for h in heliport_order[i, : found.heliport_start[i]]:
            found.heliport[bases], found.heliport_km[bases] = h, heliport_km[i, h]
            bases += 1
