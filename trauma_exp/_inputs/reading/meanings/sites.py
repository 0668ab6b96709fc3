"""The centers table and the heliports table."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from trauma_exp._inputs.reading.meanings.cells import NO, YES
from trauma_exp._inputs.reading.meanings.doubts.sites import (
    warn_of_closed_sites,
    warn_of_unread_hours,
)
from trauma_exp._inputs.reading.meanings.numbers import read_amounts
from trauma_exp._inputs.reading.meanings.placement import RowPositions
from trauma_exp._inputs.reading.meanings.positions import read_positions
from trauma_exp._inputs.reading.meanings.roles import ON_REQUEST
from trauma_exp._inputs.reading.meanings.site_ids import read_ids, repeated_rows, unique_ids
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.meanings.today import read_helicopters_today, read_levels
from trauma_exp._inputs.reading.source import quoted
from trauma_exp._inputs.reading.text import folded, is_blank, map_distinct, matches
from trauma_exp._problem.flying_hours import ADVICE, parse_flying_hours
from trauma_exp._problem.sites import Centers, Heliports
from trauma_exp._problem.size_limits import MAX_HELICOPTERS
from trauma_exp._support.arrays import Bools, Floats

_Sites = TypeVar("_Sites")


def read_centers(table: Table) -> tuple[Centers, RowPositions]:
    return _read_sites(table, Centers.of, _center_columns)


def read_heliports(table: Table) -> tuple[Heliports, RowPositions]:
    return _read_sites(table, Heliports.of, _heliport_columns)


def _read_sites(
    table: Table, make: Callable[..., _Sites], read_columns: Callable[[Table], dict[str, Any]]
) -> tuple[_Sites, RowPositions]:
    for role in {*ON_REQUEST} - {*table.source.asked_roles}:
        table.assign(role, None)
    ids, names = read_ids(table)
    positions = read_positions(table)
    columns = {"names": names, **read_columns(table), "cost": _optional(table, "cost")}
    columns["external"] = _yes_or_no(table, "external")
    good = table.good_rows()
    good &= ~repeated_rows(table, ids, positions.values, columns, good)
    warn_of_closed_sites(table, good)
    located = RowPositions.of(table, positions, good)
    kept = {name: column[good] for name, column in columns.items()}
    return make(unique_ids(table, ids[good].tolist(), located), located.position, **kept), located


def _center_columns(table: Table) -> dict[str, Any]:
    return {
        "fixed": _yes_or_no(table, "fixed"),
        "own_capacity": _optional(table, "capacity", whole=True, unlimited=True),
        "level": read_levels(table),
    }


def _heliport_columns(table: Table) -> dict[str, Any]:
    least, most = _read_fleet_bounds(table)
    columns = {
        "min_helicopters": least,
        "max_helicopters": most,
        "flying_hours": _read_flying_hours(table),
        "air_speed_kmh": _optional(table, "air_speed_kmh"),
        "takeoff_min": _optional(table, "takeoff_min"),
        "helicopters_today": read_helicopters_today(table),
    }
    table.reject(columns["air_speed_kmh"] == 0, "a speed of 0", "air_speed_kmh")
    warn_of_unread_hours(table)
    return columns


def _optional(
    table: Table, role: str, *, blank: float = np.nan, whole: bool = False, unlimited: bool = False
) -> Floats:
    """Read an optional number. `blank` stands for an empty cell, or for an absent column."""
    if not table.has(role):
        return np.full(len(table), blank, dtype=float)
    return read_amounts(table, role, whole=whole, blank=blank, unlimited=unlimited)


def _yes_or_no(table: Table, role: str) -> Bools:
    if not table.has(role):
        return np.zeros(len(table), dtype=bool)
    text = folded(table.text(role))
    is_yes = matches(text, YES)
    table.reject(~is_yes & ~matches(text, NO), "neither yes nor no", role)
    return is_yes


def _read_fleet_bounds(table: Table) -> tuple[Floats, Floats]:
    least = _optional(table, "min_helicopters", blank=0, whole=True)
    most = _optional(table, "max_helicopters", blank=np.inf, whole=True, unlimited=True)
    table.reject(least > most, "a minimum above its maximum", "min_helicopters", "max_helicopters")
    too_many = f"more helicopters than the limit of {MAX_HELICOPTERS:,}"
    table.reject(least > MAX_HELICOPTERS, too_many, "min_helicopters")
    return least, np.minimum(most, MAX_HELICOPTERS)


def _read_flying_hours(table: Table) -> np.ndarray:
    """Read each heliport's hours, unless the column holds something else, such as hours flown."""
    role, source = "flying_hours", table.source
    if not table.has(role):
        return np.full(len(table), "")
    text = table.text(role)
    hours = map_distinct(text, lambda cell: parse_flying_hours(cell) or "")
    unread = is_blank(hours) & ~is_blank(text)
    if unread.any() and is_blank(hours).all() and role not in source.columns:
        source.warn(
            f"has a column {quoted(table.header(role))} with no times of day in it, only the likes "
            f"of {quoted(text[int(unread.argmax())].as_py())}, so it is not read. To use it, "
            f"give {ADVICE}."
        )
        table.assign(role, None)
    else:
        table.reject(unread, "unreadable flying hours", role, advice=f"Give {ADVICE}.")
    return np.array(hours.to_pylist())
