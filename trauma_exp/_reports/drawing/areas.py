"""What a plan has in reach, as areas on the sheet."""

from typing import Any, NamedTuple

import numpy as np
from contourpy import contour_generator

from trauma_exp._problem.flying_hours import ALWAYS
from trauma_exp._problem.geometry import distances_km
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._reports.drawing.sheet import Sheet
from trauma_exp._reports.drawing.symbols import AIR, AIR_OPACITY, NIGHT, ROAD, ROAD_OPACITY
from trauma_exp._reports.style.colors import INK
from trauma_exp._reports.wording.phrases import between
from trauma_exp._reports.wording.terms import ground_reach
from trauma_exp._support.arrays import Bools, Floats

_STEPS_IN_RANGE, _MOST_STEPS_ACROSS = 50, 400
_DISTANCES_AT_ONCE = 200_000


class Area(NamedTuple):
    label: str
    rings: list[Floats]  # a hole runs the other way round than the ring that it is in
    color: str
    opacity: float  # 0 for outlines alone, which lie over the calls; a filled area lies under them


def areas_in_reach(sheet: Sheet, instance: Instance, plan: Plan) -> list[Area]:
    areas = [*_by_air(sheet, instance, plan), *_by_ground(sheet, instance, plan)]
    return [area for area in areas if area.rings]


def _by_air(sheet: Sheet, instance: Instance, plan: Plan) -> list[Area]:
    """Return the area in reach by air, and a second one if only some heliports fly at night."""
    stationed = instance.helicopters(plan) > 0
    if not stationed.any():
        return []
    centers = instance.centers.position[instance.open_centers(plan)]
    range_km = tables_of(instance).aircraft.range_km
    always = stationed & (np.array(tables_of(instance).roster.hours) == ALWAYS)
    flight = f"{between(range_km[stationed].clip(0).round())} km flight"
    has_hours = bool((always != stationed).any())
    layers = [(f"In reach by air{' in flying hours' * has_hours} ({flight})", stationed, AIR)]
    if has_hours:
        layers.append(("In reach by air, day and night", always, NIGHT))
    return [
        Area(label, rings, color, AIR_OPACITY)
        for label, based, color in layers
        for rings in [air_area(sheet, centers, instance.heliports.position[based], range_km[based])]
    ]


def _by_ground(sheet: Sheet, instance: Instance, plan: Plan) -> list[Area]:
    ground, is_open = tables_of(instance).ground, instance.open_centers(plan)
    if ground.roads:  # a table says nothing of the land between its places, and gives no rings
        label = f"In reach by road ({ground_reach(ground)} drive)"
        return [Area(label, ground_area(instance, sheet, is_open), ROAD, ROAD_OPACITY)]
    circles = [sheet.circle(center, ground.limit) for center in instance.centers.position[is_open]]
    return [Area(f"In reach by ground ({ground_reach(ground)})", circles, INK, 0)]


def ground_area(instance: Instance, sheet: Sheet, open_centers: Bools) -> list[Floats]:
    """Return rings around the points in ground reach of an open center, or none without a map."""
    ground = tables_of(instance).ground
    grid = ground.roads.drive_grid if ground.roads else None
    if grid is None or not open_centers.any() or ground.limit <= 0:
        return []
    # Next to a point with no road, the outline passes about half-way.
    minutes = grid.minutes[open_centers].min(axis=0).astype(float).clip(max=1.5 * ground.limit)
    rings = _rings_within(grid.lon, grid.lat, minutes, ground.limit)
    return [sheet.flat(lon_lat[:, ::-1]) for lon_lat in rings]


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
    return _rings_within(x, y, np.reshape(flight_km, x.shape), longest)


def _rings_within(x: Floats, y: Floats, length: Floats, limit: float) -> list[Floats]:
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
