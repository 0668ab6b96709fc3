"""The nearest point of a road, exactly, on the globe."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from trauma_exp._inputs.maps.network import RoadNetwork
from trauma_exp._problem.geometry import EARTH_RADIUS_KM, km_between, unit_vectors
from trauma_exp._support.arrays import Bools, Floats, Ints

FARTHEST_KM = 5

_MARKS_APART_KM = 0.2
_MARKS_AT_ONCE = 200_000
_FIRST_MARKS = 4


class Spots(NamedTuple):
    """Where positions join the roads."""

    stretch: Ints
    along_km: Floats  # from the stretch's tail
    off_road_km: Floats  # inf if no road is near enough; the other two then mean nothing

    @classmethod
    def blank(cls, count: int) -> "Spots":
        return cls(np.zeros(count, int), np.zeros(count), np.zeros(count))

    def put(self, rows: Ints, found: "Spots") -> None:
        for column, values in zip(self, found, strict=True):
            column[rows] = values


class RoadFinder:
    """A search tree of marks, which are the roads' nodes and more points along long segments.

    The nearest point of a road is a node, or lies square to the road within half a spacing of a
    mark. So only segments with a mark little farther than the best so far need to be measured.
    """

    def __init__(self, network: RoadNetwork) -> None:
        self._network = network
        self._segment_of_mark, marks = _marks(network)
        self._tree = KDTree(marks, leafsize=32, balanced_tree=False, compact_nodes=False)

    def snap(self, position: Floats, usable: Bools, exact: bool = True) -> Spots:
        """Find the nearest usable spots; if not `exact`, ones at most half a spacing farther."""
        point = unit_vectors(position)
        spots = Spots.blank(len(point))
        unsure, marks = np.arange(len(point)), _FIRST_MARKS
        while unsure.size:
            again = []
            for rows in np.array_split(unsure, -(-unsure.size * marks // _MARKS_AT_ONCE)):
                found, searched_km = self._among_nearest(point[rows], marks, usable)
                spots.put(rows, found)
                best_km = np.minimum(found.off_road_km, FARTHEST_KM)
                again.append(rows[searched_km < np.hypot(best_km, exact * _MARKS_APART_KM / 2)])
            unsure, marks = np.concatenate(again), 4 * marks
        spots.off_road_km[spots.off_road_km > FARTHEST_KM] = np.inf
        return spots

    def _among_nearest(self, point: Floats, marks: int, usable: Bools) -> tuple[Spots, Floats]:
        """Return the best spots on the segments of so many marks, and how far the last mark is."""
        segments = self._network.segments
        bound = (FARTHEST_KM + _MARKS_APART_KM) / EARTH_RADIUS_KM
        chord, mark = self._tree.query(point, marks, distance_upper_bound=bound)
        segment = self._segment_of_mark.take(mark, mode="clip")
        # A node's mark also stands for the segment that ends there.
        segment = np.hstack([segment, np.maximum(segment - 1, 0)])
        along_km, off_road_km = _nearest_on(self._network, segment, point[:, None])
        off_road_km[~usable[segments.stretch[segment]]] = np.inf
        best = np.arange(len(point)), off_road_km.argmin(axis=1)
        along_km = segments.km_before[segment[best]] + along_km[best]
        spots = Spots(segments.stretch[segment[best]], along_km, off_road_km[best])
        return spots, chord[:, -1] * EARTH_RADIUS_KM


def _marks(network: RoadNetwork) -> tuple[Ints, Floats]:
    """Return each mark's segment and unit vector. A run of segments has a mark at its end too."""
    first_point, km = network.segments.first_point, network.segments.km
    pieces = (km / _MARKS_APART_KM).astype(np.int32) + 1
    count = pieces + (np.diff(first_point, append=-1) != 1)
    segment = np.repeat(np.arange(len(km), dtype=np.int32), count)
    share = (np.arange(len(segment)) - (np.cumsum(count) - count)[segment]) / pieces[segment]
    marks = network.point[first_point[segment]]
    for axis, values in enumerate(network.point.T):  # one at a time, to save memory
        marks[:, axis] += share * (values[first_point[segment] + 1] - marks[:, axis])
    marks /= np.sqrt(_dot(marks, marks))[:, None]
    return segment, marks


def _nearest_on(network: RoadNetwork, segment: Ints, point: Floats) -> tuple[Floats, Floats]:
    """Return how far along each segment its nearest point is, and how far that is from `point`."""
    first = network.segments.first_point[segment]
    start = network.point[first]
    heading = network.point[first + 1] - start
    heading -= _dot(heading, start)[..., None] * start
    heading /= np.maximum(np.sqrt(_dot(heading, heading)), 1e-300)[..., None]
    angle = np.arctan2(_dot(point, heading), _dot(point, start))
    angle = angle.clip(0, network.segments.km[segment] / EARTH_RADIUS_KM)
    nearest = start * np.cos(angle)[..., None] + heading * np.sin(angle)[..., None]
    return angle * EARTH_RADIUS_KM, km_between(point, nearest, planar=False)


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i", a, b)
