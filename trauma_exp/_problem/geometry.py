"""Straight-line distances.

A position is a row `(lat, lon)` in degrees or, where `planar` is true, `(x_km, y_km)`.
"""

import numpy as np

from trauma_exp._support.arrays import Floats, Ints

EARTH_RADIUS_KM = 6371.0088

# Distances are rounded to a micrometer so that equal ones compare equal, and limits are
# widened by the slack so that they stay inclusive in floating point.
_DECIMALS = 9
SLACK_KM = 1e-8


def distances_km(origins: Floats, targets: Floats, planar: bool) -> Floats:
    """Return the distances, with a row for each origin and a column for each target."""
    return km_between(points_of(origins, planar)[:, None], points_of(targets, planar), planar)


def points_of(position: Floats, planar: bool) -> Floats:
    """Return points whose Euclidean distances are in the order of the positions' distances."""
    return position if planar else unit_vectors(position)


def km_between(a: Floats, b: Floats, planar: bool) -> Floats:
    """Return the distances between two arrays of `points_of` that broadcast against each other."""
    squared = (a[..., 0] - b[..., 0]) ** 2
    for axis in range(1, a.shape[-1]):
        squared += (a[..., axis] - b[..., axis]) ** 2
    distance = np.sqrt(squared)
    if not planar:
        distance = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(distance / 2, 1))
    return distance.round(_DECIMALS)


def mean_positions(
    position: Floats, group: Ints, planar: bool, weight: Floats | None = None
) -> Floats:
    """Return the middle of each group `0, 1, …` of positions, also across the date line."""
    points = points_of(position, planar) * (1 if weight is None else weight[:, None])
    sums = np.column_stack([np.bincount(group, weights=axis) for axis in points.T])
    if planar:
        return sums / np.bincount(group, weight)[:, None]
    x, y, z = sums.T
    return np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]))


def middle(position: Floats, planar: bool) -> Floats:
    return mean_positions(position, np.zeros(len(position), dtype=int), planar)[0]


def project_km(position: Floats, origin: Floats, planar: bool) -> Floats:
    """Return km east and north of `origin`, in the projection that keeps distances from it true."""
    if planar:
        return position - origin
    from pyproj import Proj

    projection = Proj(proj="aeqd", lat_0=origin[0], lon_0=origin[1], R=EARTH_RADIUS_KM * 1000)
    return np.column_stack(projection(position[:, 1], position[:, 0])) / 1000


def moved(position: Floats, east_north_km: Floats, planar: bool) -> Floats:
    """Return the positions after a step each, also across the date line."""
    if planar:
        return position + east_north_km
    east, north = np.degrees(east_north_km / EARTH_RADIUS_KM).T
    lat, lon = position.T
    lon = lon + east / np.cos(np.radians(lat))
    return np.column_stack([(lat + north).clip(-90, 90), lon - 360 * np.round(lon / 360)])


def unit_vectors(position: Floats) -> Floats:
    """Return vectors from the Earth's center, with x toward (0°, 0°) and z toward the north."""
    lat, lon = np.radians(position).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
