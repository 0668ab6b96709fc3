"""A table's positions: degrees, kilometers on a plane, or x and y in a named CRS."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from trauma_exp._inputs.reading.headers import Certainty
from trauma_exp._inputs.reading.numbers import read_degrees, read_numbers
from trauma_exp._inputs.reading.projection import Projection
from trauma_exp._inputs.reading.source import quoted
from trauma_exp._inputs.reading.table import Table
from trauma_exp._support.arrays import Bools, Floats

_DEGREES, _PLANE, _PROJECTED = ("lat", "lon"), ("x_km", "y_km"), ("x", "y")
_AROUND_THE_EARTH_KM = 40_075
_MARGIN_DEGREES = 5  # a CRS is often used somewhat beyond its official area


@dataclass(frozen=True)
class Positions:
    """`values` has a row `(lat, lon)` or `(x_km, y_km)` for each of a table's, NaN in bad rows."""

    values: Floats
    planar: bool
    swap_settings: str  # what would exchange the two columns
    given: Floats | None = None  # x and y before conversion


def read_positions(table: Table) -> Positions:
    roles, source = _choose_roles(table), table.source
    crs = source.format.get("crs")
    if roles == _PLANE:
        return Positions(_read_plane(table), True, _swap_settings(table, roles))
    if roles == _DEGREES:
        values = _read_pair(table, roles, read_degrees)
        if not crs and not (source.shared_crs and _mostly(np.abs(values).max(axis=1) > 360)):
            _check_degrees(table, values)
            return Positions(values, False, _swap_settings(table, roles))
        given = values[:, ::-1]
    else:
        given = _read_pair(table, roles, read_numbers)
    values = _convert(table, roles, given, crs or source.shared_crs)
    return Positions(values, False, _swap_settings(table, roles), given)


def _choose_roles(table: Table) -> tuple[str, str]:
    pairs = [_DEGREES, _PLANE, _PROJECTED]
    for pair in pairs:
        if Certainty.SET_BY_HAND in map(table.certainty, pair):
            return pair
    if "crs" in table.source.format and table.has(*_PROJECTED):
        return _PROJECTED
    # A bare x and y say nothing of their unit, so they come last.
    if known := [pair for pair in (_DEGREES, _PLANE) if table.has(*pair)]:
        return max(known, key=lambda pair: min(map(table.certainty, pair)))
    if table.has(*_PROJECTED):
        return _PROJECTED
    absent = [role for role in _DEGREES if not table.has(role)]
    advice = "Planar data has x_km and y_km instead."
    raise table.missing(" and ".join(absent), *absent, advice=advice)


def _read_pair(
    table: Table, roles: tuple[str, str], read: Callable[[Table, str], Floats]
) -> Floats:
    values = np.column_stack([read(table, role) for role in roles])
    # Exports write (0, 0) for an unknown position; on a plane it is a point like any other.
    unknown = np.isnan(values).any(axis=1) | ((values == 0).all(axis=1) & (roles != _PLANE))
    table.reject(unknown, "no position", *roles)
    values[unknown] = np.nan
    return values


def _read_plane(table: Table) -> Floats:
    values = _read_pair(table, _PLANE, read_numbers)
    too_far = np.abs(values).max(axis=1) > _AROUND_THE_EARTH_KM
    if _mostly(too_far):
        raise table.source.error(
            f"has positions as far as {np.nanmax(np.abs(values)):,.0f} km from the origin, so "
            f"they look like meters. Divide them by 1,000, or set {_settings(table, _PLANE)} "
            "and name their coordinate system, as in instance.crs=EPSG:5179."
        )
    table.reject(too_far, "a position too far out for kilometers", *_PLANE)
    return values


def _check_degrees(table: Table, values: Floats) -> None:
    lat, lon = np.abs(values).T
    impossible = (lat > 90) | (lon > 180)
    swapped = impossible & (lat <= 180) & (lon <= 90)
    known = ~np.isnan(lat)
    if _mostly(swapped[known]):
        row = np.flatnonzero(swapped)[0]
        raise table.source.error(
            f"has latitude {values[row, 0]} and longitude {values[row, 1]} in row "
            f"{table.row_numbers[row]}, so the columns look swapped. "
            f"Mend the file, or set {_swap_settings(table, _DEGREES)}."
        )
    if _mostly(np.minimum(lat, lon)[known] > 1000):
        raise table.source.error(
            f"has latitudes as large as {np.nanmax(lat):,.0f}, which look like meters, not "
            "degrees. Name their coordinate system, as in "
            f"{table.source.format_setting('crs', 'EPSG:5179')}."
        )
    table.reject(swapped, "a latitude and longitude that look swapped", *_DEGREES)
    table.reject(impossible, "a position that is not in degrees", *_DEGREES)


def _convert(table: Table, roles: tuple[str, str], given: Floats, name: str | None) -> Floats:
    """To degrees from the CRS of that name, if the result lies where the CRS is used."""
    source = table.source
    if not name:
        raise source.error(
            f"gives positions as {quoted(table.header('x'))} and {quoted(table.header('y'))}, "
            f"with no unit. Name their coordinate system, as in instance.crs=EPSG:5179 "
            "(EPSG:4326 for longitude and latitude). For kilometers on a plane, set "
            f"{_settings(table, roles, _PLANE)}."
        )
    projection = Projection(name, source)
    values = projection.to_degrees(given)
    inside = projection.covers(values, _MARGIN_DEGREES)
    known = ~np.isnan(given).any(axis=1)
    if _mostly(~projection.covers(values[known])):
        problem = f"has positions outside the area that {name} is for."
        advice = "Check the system and its unit."
        if _mostly(projection.covers(projection.to_degrees(given[known, ::-1]))):
            advice = f"The columns look swapped; if so, set {_swap_settings(table, roles)}."
        if _mostly(~inside[known]):
            raise source.error(f"{problem} {advice}")
        source.warn(f"{problem} {advice}")
    table.reject(~inside, f"a position outside the area of {name}", *roles)
    source.facts.append(f"converted from {name}")
    return values


def _mostly(rows: Bools) -> bool:
    return bool(rows.sum() > len(rows) / 2)


def _settings(table: Table, roles: tuple[str, str], new_roles: tuple[str, str] = _PROJECTED) -> str:
    """The settings that give the columns of `roles` to `new_roles`."""
    pairs = zip(new_roles, map(table.header, roles), strict=True)
    return " ".join(table.source.column_setting(role, header) for role, header in pairs)


def _swap_settings(table: Table, roles: tuple[str, str]) -> str:
    return _settings(table, (roles[1], roles[0]), roles)
