"""The two numbers of each row's position, from two columns or one, before they are judged."""

from dataclasses import dataclass

import numpy as np

from trauma_exp._inputs.reading.meanings.headers import Certainty
from trauma_exp._inputs.reading.meanings.numbers import read_numbers
from trauma_exp._inputs.reading.meanings.positions.degrees import parse_degrees
from trauma_exp._inputs.reading.meanings.positions.points import ORDERS, holds_points, read_points
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import quoted
from trauma_exp._support.arrays import Floats
from trauma_exp._support.errors import InputError

Roles = tuple[str, ...]

DEGREES, PLANE, PROJECTED, POINT = ("lat", "lon"), ("x_km", "y_km"), ("x", "y"), ("point",)


@dataclass(frozen=True)
class Coordinates:
    values: Floats  # in the order of `roles`, and a point's as lat and lon; NaN in bad rows
    roles: Roles
    swap_settings: str  # what would exchange the two
    crs: str | None  # the table's own


def read_coordinates(table: Table) -> Coordinates:
    roles, source = _choose_roles(table), table.source
    crs, order = source.format.get("crs"), source.choice("point_order", ORDERS)
    if roles == POINT:
        values, swap, named_in_cells = read_points(table, order)
        crs = crs or named_in_cells
    else:
        values = np.column_stack([_read_axis(table, role) for role in roles])
        swap = role_settings(table, roles[::-1], roles)
    # Exports write (0, 0) for an unknown position; on a plane it is a point like any other.
    unknown = np.isnan(values).any(axis=1) | ((values == 0).all(axis=1) & (roles != PLANE))
    table.reject(unknown, "no position", *roles)
    values[unknown] = np.nan
    return Coordinates(values, roles, swap, crs)


def role_settings(table: Table, roles: Roles, new_roles: Roles) -> str:
    """The settings that give the columns of `roles` to `new_roles`."""
    pairs = zip(new_roles, map(table.header, roles), strict=True)
    return " ".join(table.source.column_setting(role, header) for role, header in pairs)


def _read_axis(table: Table, role: str) -> Floats:
    if role not in DEGREES:
        return read_numbers(table, role)
    return parse_degrees(table.text(role), "ns" if role == "lat" else "ew", table.source)


def _choose_roles(table: Table) -> Roles:
    for roles in (DEGREES, PLANE, PROJECTED, POINT):
        if Certainty.SET_BY_HAND in map(table.certainty, roles):
            return roles
    if "crs" in table.source.format and table.has(*PROJECTED):
        return PROJECTED
    if known := [pair for pair in (DEGREES, PLANE) if table.has(*pair)]:
        return max(known, key=lambda pair: min(map(table.certainty, pair)))
    # A bare x and y say nothing of their unit, so they come last unless a CRS is named.
    if table.has(*PROJECTED) and table.source.shared_crs:
        return PROJECTED
    if _settle_point(table):
        return POINT
    if table.has(*PROJECTED):
        return PROJECTED
    raise _no_position(table)


def _settle_point(table: Table) -> bool:
    """Whether a column holds points. One called `location` as often holds an address."""
    claims = table.candidates("point") if table.has("point") else ()
    found = [column for column in claims if holds_points(table.preview[column])]
    if len(found) == 1:
        table.assign("point", found[0])
    return bool(found)


def _no_position(table: Table) -> InputError:
    advice = "Planar data has x_km and y_km instead."
    for column, cells in table.preview.items():
        if holds_points(cells):
            header = table.headers[column]
            setting = table.source.column_setting("point", header)
            advice = f"If {quoted(header)} holds the position, set {setting}."
            break
    absent = [role for role in DEGREES if not table.has(role)]
    return table.missing(" and ".join(absent), *absent, advice=advice)
