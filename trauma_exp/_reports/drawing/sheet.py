"""The flat sheet that a map is drawn on: km east and north, or planar data's own x and y."""

from dataclasses import astuple, dataclass

import numpy as np
from pyproj import Geod

from trauma_exp._problem.geometry import EARTH_RADIUS_KM, middle
from trauma_exp._support.arrays import Bools, Floats

_EARTH = Geod(a=EARTH_RADIUS_KM, b=EARTH_RADIUS_KM)
_MARGIN_SHARE, _LEAST_MARGIN_KM = 0.07, 4
_STRAY_SHARE = 0.01  # of the calls, on each side


@dataclass(frozen=True, eq=False)
class Sheet:
    origin: Floats | None  # the position at (0, 0); None for planar data
    low: Floats  # the corners of what is worth showing
    high: Floats

    @classmethod
    def around(cls, calls: Floats, sites: Floats, planar: bool) -> "Sheet":
        """Make a sheet for all these sites, and all calls but far strays, which would shrink it."""
        origin = None if planar else middle(calls, planar)
        dots = _flat(calls, origin)
        shown = np.vstack([dots[~_is_stray(dots)], _flat(sites, origin)])
        low, high = shown.min(axis=0), shown.max(axis=0)
        margin = max(_MARGIN_SHARE * (high - low).max(), _LEAST_MARGIN_KM)
        return cls(origin, low - margin, high + margin)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sheet) and all(map(np.array_equal, astuple(self), astuple(other)))

    def __hash__(self) -> int:
        return hash(self.low.tobytes())

    @property
    def planar(self) -> bool:
        return self.origin is None

    @property
    def size_km(self) -> Floats:
        return self.high - self.low

    @property
    def middle(self) -> Floats:
        return (self.low + self.high) / 2

    def flat(self, position: Floats) -> Floats:
        """Return where these positions are on the sheet."""
        return _flat(position, self.origin)

    def position(self, points: Floats) -> Floats:
        """Return the positions of these points on the sheet; the reverse of `flat`."""
        if self.origin is None:
            return points
        east, north = points.T
        return _travel(self.origin, np.arctan2(east, north), np.hypot(east, north))

    def circle(self, position: Floats, radius_km: float) -> Floats:
        """Return a circle that is true on the globe, and so not quite round far from the origin."""
        bearing = np.linspace(0, 2 * np.pi, 73)
        if self.planar:
            return position + radius_km * np.column_stack([np.sin(bearing), np.cos(bearing)])
        return self.flat(_travel(position, bearing, np.full_like(bearing, radius_km)))


def _flat(position: Floats, origin: Floats | None) -> Floats:
    """Project as `project_km` does, without setting up a projection for each of many islands."""
    if origin is None:
        return position
    lat, lon = (np.full(len(position), degrees) for degrees in origin)
    degrees, _, km = _EARTH.inv(lon, lat, position[:, 1], position[:, 0])
    bearing = np.radians(degrees)
    return np.column_stack([km * np.sin(bearing), km * np.cos(bearing)])


def _travel(start: Floats, bearing: Floats, km: Floats) -> Floats:
    lat, lon = (np.full_like(km, degrees) for degrees in start)
    lon, lat, _ = _EARTH.fwd(lon, lat, np.degrees(bearing), km)
    return np.column_stack([lat, lon])


def _is_stray(dots: Floats) -> Bools:
    low, high = np.quantile(dots, [_STRAY_SHARE, 1 - _STRAY_SHARE], axis=0, method="nearest")
    leeway = (high - low).max() / 2
    return ((dots < low - leeway) | (dots > high + leeway)).any(axis=1)
