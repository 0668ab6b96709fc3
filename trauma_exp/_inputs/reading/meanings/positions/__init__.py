"""A table's positions: degrees, kilometers on a plane, or x and y in a named CRS.

`coordinates` finds the columns and reads their numbers; here they are checked and converted.
"""

import math
from dataclasses import dataclass

import numpy as np

from trauma_exp._inputs.reading.meanings.cells import mostly
from trauma_exp._inputs.reading.meanings.positions.coordinates import (
    PLANE,
    PROJECTED,
    Coordinates,
    read_coordinates,
    role_settings,
)
from trauma_exp._inputs.reading.meanings.positions.projection import Projection
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import quoted
from trauma_exp._support.arrays import Floats
from trauma_exp._support.errors import InputError

_AROUND_THE_EARTH_KM = 40_075
_MARGIN_DEGREES = 5  # a CRS is often used somewhat beyond its official area


@dataclass(frozen=True)
class Positions:
    """`values` has a row `(lat, lon)` or `(x_km, y_km)` for each of a table's, NaN in bad rows."""

    values: Floats
    planar: bool
    swap_settings: str  # what would exchange the two coordinates
    roles: tuple[str, ...]  # the columns that they came from
    given: Floats | None = None  # x and y before conversion

    @property
    def middle(self) -> Floats | None:
        """The median latitude and longitude; None on a plane, or if every row is bad."""
        known = self.values[~np.isnan(self.values).any(axis=1)]
        return None if self.planar or not len(known) else np.median(known, axis=0)


def read_positions(table: Table) -> Positions:
    read, shared_crs = read_coordinates(table), table.source.shared_crs
    if read.roles == PLANE:
        _check_plane(table, read.values)
        return Positions(read.values, True, read.swap_settings, read.roles)
    given = read.values
    if read.roles != PROJECTED:
        if not read.crs and not (shared_crs and mostly(np.abs(given).max(axis=1) > 360)):
            _check_degrees(table, read)
            return Positions(read.values, False, read.swap_settings, read.roles)
        given = given[:, ::-1]
    values = _convert(table, read, given, read.crs or shared_crs)
    return Positions(values, False, read.swap_settings, read.roles, given)


def _check_plane(table: Table, values: Floats) -> None:
    too_far = np.abs(values).max(axis=1) > _AROUND_THE_EARTH_KM
    if mostly(too_far):
        raise table.source.error(
            f"has positions as far as {np.nanmax(np.abs(values)):,.0f} km from the origin, so they "
            "look like meters. Divide them by 1,000, or name their coordinate system, as in "
            f"instance.crs=EPSG:5179, and set {role_settings(table, PLANE, PROJECTED)}."
        )
    table.reject(too_far, "a position too far out for kilometers", *PLANE)


def _check_degrees(table: Table, read: Coordinates) -> None:
    lat, lon = np.abs(read.values).T
    impossible = (lat > 90) | (lon > 180)
    swapped = impossible & (lat <= 180) & (lon <= 90)
    known = ~np.isnan(lat)
    if mostly(swapped[known]):
        row = np.flatnonzero(swapped)[0]
        raise table.source.error(
            f"has latitude {read.values[row, 0]} and longitude {read.values[row, 1]} in "
            f"{table.row(row)}, so the columns look swapped. Mend the file, or set "
            f"{read.swap_settings}."
        )
    if mostly(lat[known] > 180):
        raise _not_degrees(table, float(np.nanmedian(lat)), float(np.nanmedian(lon)))
    table.reject(swapped, "a latitude and longitude that look swapped", *read.roles)
    table.reject(impossible, "a position that is not in degrees", *read.roles)


def _not_degrees(table: Table, lat: float, lon: float) -> InputError:
    """Make the error for meters, scaled degrees or packed ones, which look too alike to guess."""
    setting = table.source.format_setting
    scale = 10 ** math.ceil(math.log10(max(lat / 90, lon / 180)))
    packing = "dms" if lat > 9000 else "dm"
    return table.source.error(
        f"has latitudes around {lat:,.0f}, which look like meters, not degrees. Name their "
        f"coordinate system, as in {setting('crs', 'EPSG:5179')}. If {lat:.0f} stands for "
        f"{lat / scale:.2f}°, set {setting('degrees', str(scale))}; if its digits are "
        f"{'DDMMSS' if packing == 'dms' else 'DDMM'}, set {setting('degrees', packing)}."
    )


def _convert(table: Table, read: Coordinates, given: Floats, name: str | None) -> Floats:
    """Convert from the named CRS to degrees, if the result lies where that CRS is used."""
    source = table.source
    if not name:
        raise source.error(
            f"gives positions as {quoted(table.header('x'))} and {quoted(table.header('y'))}, "
            f"with no unit. Name their coordinate system, as in instance.crs=EPSG:5179 "
            "(EPSG:4326 for longitude and latitude). For kilometers on a plane, set "
            f"{role_settings(table, PROJECTED, PLANE)}."
        )
    projection = Projection(name, source)
    values = projection.to_degrees(given)
    inside = projection.covers(values, _MARGIN_DEGREES)
    known = ~np.isnan(given).any(axis=1)
    if mostly(~projection.covers(values[known])):
        problem = f"has positions outside the area that {projection.name} is for."
        advice = "Check the system and its unit."
        if mostly(projection.covers(projection.to_degrees(given[known, ::-1]))):
            advice = f"The columns look swapped; if so, set {read.swap_settings}."
        if mostly(~inside[known]):
            raise source.error(f"{problem} {advice}")
        source.warn(f"{problem} {advice}")
    table.reject(~inside, f"a position outside the area of {projection.name}", *read.roles)
    source.facts.append(f"converted from {projection.name}")
    return values
