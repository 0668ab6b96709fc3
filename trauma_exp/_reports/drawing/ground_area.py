"""The area from which a patient can be driven to a center in time, on a map's roads."""

from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._reports.drawing.air_area import rings_within
from trauma_exp._reports.drawing.sheet import Sheet
from trauma_exp._support.arrays import Bools, Floats


def ground_area(instance: Instance, sheet: Sheet, open_centers: Bools) -> list[Floats]:
    """Return rings around the points in ground reach of an open center, or none without a map.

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
    rings = rings_within(grid.lon, grid.lat, minutes, longest_min)
    return [sheet.flat(lon_lat[:, ::-1]) for lon_lat in rings]
