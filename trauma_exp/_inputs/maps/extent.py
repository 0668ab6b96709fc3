"""The box that a map's roads fill, and a grid of points over it."""

import math

import numpy as np

from trauma_exp._inputs.maps.snapping import FARTHEST_KM
from trauma_exp._problem.geometry import EARTH_RADIUS_KM
from trauma_exp._support.arrays import Bools, Floats

_KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
_FINEST_KM = 0.15
_MOST_POINTS, _MOST_POINTS_TIMES_CENTERS = 160_000, 40_000_000


def box_around(position: Floats) -> Floats:
    """Return `[(low, high), (lat, lon)]`. Across the date line, longitudes run on past 180."""
    known = position[~np.isnan(position[:, 0])]
    lat, lon = known[:, 0], _unwrapped(known[:, 1], known[0, 1])
    return np.array([[lat.min(), lon.min()], [lat.max(), lon.max()]])


def is_inside(box: Floats, position: Floats) -> Bools:
    position = _unwrapped_like(box, position)
    return ((box[0] <= position) & (position <= box[1])).all(axis=1)


def grid_over(box: Floats, centers: Floats, reach_km: float) -> tuple[Floats, Floats]:
    """Return a grid's latitudes and longitudes, over where both a road and a center may be near."""
    centers = _unwrapped_like(box, centers)
    around_roads = _widened(box, 1.1 * FARTHEST_KM)
    around_centers = _widened(np.array([centers.min(axis=0), centers.max(axis=0)]), reach_km)
    low, high = around_centers.clip(*around_roads)
    size_km = (high - low) * _km_per_degree((low[0] + high[0]) / 2)
    points = min(_MOST_POINTS, _MOST_POINTS_TIMES_CENTERS / len(centers))
    step_km = max(_FINEST_KM, math.sqrt(size_km.prod() / points))
    lat, lon = map(np.linspace, low, high, (size_km / step_km).astype(int) + 2)
    return lat.clip(-90, 90), lon


def _widened(box: Floats, km: float) -> Floats:
    margin = km / _km_per_degree(min(np.abs(box[:, 0]).max(), 85))
    return box + np.array([-margin, margin])


def _km_per_degree(lat: float) -> Floats:
    return _KM_PER_DEGREE * np.array([1, math.cos(math.radians(lat))])


def _unwrapped_like(box: Floats, position: Floats) -> Floats:
    """Number the positions' longitudes as the box numbers its own."""
    return np.column_stack([position[:, 0], _unwrapped(position[:, 1], box[:, 1].mean())])


def _unwrapped(lon: Floats, other: float) -> Floats:
    """Number the same meridians to within 180 degrees of `other`."""
    return lon - 360 * np.round((lon - other) / 360)
