"""The area from which a patient can be driven to a center in time, on a map's roads."""

from typing import Any

import numpy as np
from contourpy import contour_generator

from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._reports.drawing.sheet import Sheet
from trauma_exp._support.arrays import Bools, Floats


def ground_area(instance: Instance, sheet: Sheet, open_centers: Bools) -> list[Floats]:
    """Rings around the points in ground reach of an open center; none without a map.

    Holes run the other way round than the rings they are in.
    """
    roads = tables_of(instance).roads
    if roads is None or roads.drive_grid is None or not open_centers.any():
        return []
    grid, longest_min = roads.drive_grid, tables_of(instance).ground.limit
    if longest_min <= 0:
        return []
    minutes = grid.minutes[open_centers].min(axis=0).astype(float)
    # Next to a point with no road, the outline passes about half-way.
    minutes = minutes.clip(max=1.5 * longest_min)
    contours = contour_generator(grid.lon, grid.lat, minutes, fill_type="OuterOffset")
    patches: Any = contours.filled(-1, longest_min)
    return [
        ring
        for lon_lat, starts in zip(*patches, strict=True)
        for ring in np.split(sheet.flat(lon_lat[:, ::-1]), starts[1:-1])
    ]
