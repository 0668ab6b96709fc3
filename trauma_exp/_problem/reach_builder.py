"""Working out a `Reach`. It stands apart so that importing an instance needs no compiler."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trauma_exp._problem.geometry import (
    EARTH_RADIUS_KM,
    SLACK_KM,
    km_between,
    points_of,
)
from trauma_exp._problem.operations.duty import Duty
from trauma_exp._problem.reach import GROUND, RUNS_OF_REACH, Reach, entries_of, starts_of
from trauma_exp._problem.roads import Roads
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.compiled import compiled

_CELLS_AT_ONCE = 1_000_000
_MANY_SITES = 200  # past this, only those near a position are measured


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

        def within(sites: Floats, km: float) -> Ints:
            # On the sphere a chord is shorter than its arc, so this radius misses nothing.
            radius = (km + 1e-6) / (1 if self.planar else EARTH_RADIUS_KM)
            outside = np.maximum(points.min(axis=0) - sites, sites - points.max(axis=0)).clip(0)
            return np.flatnonzero(np.linalg.norm(outside, axis=1) <= radius)

        return within(self.center_points, center_km), within(self.heliport_points, air_km)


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

    step = max(1, min(_CELLS_AT_ONCE // sites, len(points)))
    order = _neighbors_together(points) if sites > _MANY_SITES else np.arange(len(points))
    pieces = [order[first : first + step] for first in range(0, len(order), step)]
    if len(pieces) > 10:
        sample = [
            reach_of(rows[:: 1 + len(rows) // 4]) for rows in pieces[:: 1 + len(pieces) // 50]
        ]
        sampled = sum(len(part.center_start) for part in sample)
        require_memory(
            2 * len(points) / sampled * sum(table.nbytes for part in sample for table in part),
            f"The tables of who reaches whom, for {len(position):,} calls,",
            "Use fewer days (instance.start, instance.end) or fewer candidate sites.",
        )
    return _joined([reach_of(rows) for rows in pieces], pieces)


def _neighbors_together(points: Floats) -> Ints:
    """Order the points so that those in a row lie close together, and so share their sites."""
    from scipy.spatial import KDTree  # slow to import, and needed only among many sites

    return KDTree(points).indices


def _joined(parts: list[Reach], pieces: list[Ints]) -> Reach:
    """Put each part's rows where its piece says, and turn the counts into starts."""
    tables = {}
    for start_name, names in RUNS_OF_REACH.items():
        counts = np.zeros(sum(map(len, pieces)), np.int64)
        counts[np.concatenate(pieces)] = np.concatenate([getattr(p, start_name) for p in parts])
        start = tables[start_name] = starts_of(counts)
        tables |= {name: np.empty(start[-1], getattr(parts[0], name).dtype) for name in names}
        for part, rows in zip(parts, pieces, strict=True):
            entries = entries_of(start[rows], counts[rows])
            for name in names:
                tables[name][entries] = getattr(part, name)
    return Reach(**tables)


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
