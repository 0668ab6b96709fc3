"""The area from which a patient can be flown to a center in time."""

from typing import Any

import numpy as np
from contourpy import contour_generator

from trauma_exp._problem.geometry import distances_km
from trauma_exp._reports.drawing.sheet import Sheet
from trauma_exp._support.arrays import Floats

_STEPS_IN_RANGE, _MOST_STEPS_ACROSS = 50, 400
_DISTANCES_AT_ONCE = 200_000


def air_area(
    sheet: Sheet, centers: Floats, heliports: Floats, range_km: Floats | float
) -> list[Floats]:
    """Return rings around the points whose flight, heliport to point to center, is in range.

    Any heliport may serve any center, so what counts is the nearest center, and the heliport with
    the most range left at the point. Holes run the other way round than the rings they are in.
    """
    if not len(centers) or not len(heliports) or (longest := float(np.max(range_km))) <= 0:
        return []
    x, y = _grid_around(np.vstack([sheet.circle(center, longest) for center in centers]), longest)
    position = sheet.position(np.column_stack([x.ravel(), y.ravel()]))
    handicap_km = longest - np.broadcast_to(range_km, len(heliports))
    flight_km = _nearest_km(position, heliports, sheet.planar, handicap_km[:, None])
    flight_km += _nearest_km(position, centers, sheet.planar)
    return rings_within(x, y, np.reshape(flight_km, x.shape), longest)


def rings_within(x: Floats, y: Floats, length: Floats, limit: float) -> list[Floats]:
    """Return rings around the points of a grid whose trips are no longer than the limit."""
    patches: Any = contour_generator(x, y, length, fill_type="OuterOffset").filled(-1, limit)
    return [
        ring
        for points, starts in zip(*patches, strict=True)
        for ring in np.split(points, starts[1:-1])
    ]


def _grid_around(points: Floats, range_km: float) -> tuple[Floats, ...]:
    low, high = points.min(axis=0), points.max(axis=0)
    step = max(range_km / _STEPS_IN_RANGE, (high - low).max() / _MOST_STEPS_ACROSS)
    return np.meshgrid(*(np.arange(a, b + step, step) for a, b in zip(low, high, strict=True)))


def _nearest_km(
    position: Floats, sites: Floats, planar: bool, more_km: Floats | float = 0
) -> Floats:
    parts = np.array_split(position, 1 + len(position) * len(sites) // _DISTANCES_AT_ONCE)
    return np.concatenate(
        [(distances_km(sites, part, planar) + more_km).min(axis=0) for part in parts]
    )
