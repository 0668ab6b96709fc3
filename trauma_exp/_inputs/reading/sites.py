"""The centers table and the heliports table."""

import numpy as np
from numpy.typing import NDArray

from trauma_exp._inputs.reading.formats import read_table
from trauma_exp._inputs.reading.numbers import read_amounts
from trauma_exp._inputs.reading.placement import Located
from trauma_exp._inputs.reading.positions import read_positions
from trauma_exp._inputs.reading.source import Source, quoted
from trauma_exp._inputs.reading.table import Table
from trauma_exp._inputs.reading.text import folded, is_blank, matches
from trauma_exp._problem.sites import Centers, Heliports
from trauma_exp._problem.size_limits import MAX_HELICOPTERS
from trauma_exp._support.arrays import Bools, Floats

Texts = NDArray[np.object_]

_YES = r"1([.,]0+)?|true|t|yes|y|wahr|ja|vrai|oui|예|네|참"
_NO = r"|0([.,]0+)?|false|f|no|n|falsch|nein|faux|non|아니오|아니요|거짓"


def read_centers(source: Source) -> tuple[Centers, Located]:
    table = read_table(source)
    ids, names = _read_ids_and_names(table)
    positions = read_positions(table)
    fixed = _read_fixed(table)
    capacity = _read_limit(table, "capacity", blank=np.nan, unlimited=True)
    good = _good_sites(table, ids)
    centers = Centers.of(
        ids[good].tolist(),
        positions.values[good],
        names[good].tolist(),
        fixed[good],
        capacity[good],
    )
    return centers, Located.of(table, positions, good)


def read_heliports(source: Source) -> tuple[Heliports, Located]:
    table = read_table(source)
    ids, names = _read_ids_and_names(table)
    positions = read_positions(table)
    least = _read_limit(table, "min_helicopters", blank=0, unlimited=False)
    most = _read_limit(table, "max_helicopters", blank=np.inf, unlimited=True)
    table.reject(least > most, "a minimum above its maximum", "min_helicopters", "max_helicopters")
    too_many = f"more helicopters than the limit of {MAX_HELICOPTERS:,}"
    table.reject(least > MAX_HELICOPTERS, too_many, "min_helicopters")
    good = _good_sites(table, ids)
    most = np.minimum(most, MAX_HELICOPTERS)
    heliports = Heliports.of(
        ids[good].tolist(), positions.values[good], names[good].tolist(), least[good], most[good]
    )
    return heliports, Located.of(table, positions, good)


def _read_ids_and_names(table: Table) -> tuple[Texts, Texts]:
    """With no id column the names are the ids, and a site with no name goes by its id."""
    id_role = "name" if table.has("name") and not table.has("id") else "id"
    text = table.text(id_role)
    table.reject(is_blank(text), "no id", id_role)
    rounded = matches(text, r"\d[.,]\d+E\+\d\d")
    advice = "Format the column as text and export it again."
    table.reject(rounded, "an id that a spreadsheet has rounded", id_role, advice=advice)
    if id_role == "name":
        table.source.facts.append("names serve as ids")
    ids = text.to_numpy(zero_copy_only=False)
    if not table.has("name"):
        return ids, ids
    names = table.text("name").to_numpy(zero_copy_only=False)
    return ids, np.where(names == "", ids, names)


def _read_fixed(table: Table) -> Bools:
    if not table.has("fixed"):
        return np.zeros(len(table), dtype=bool)
    text = folded(table.text("fixed"))
    fixed = matches(text, _YES)
    table.reject(~fixed & ~matches(text, _NO), "neither yes nor no", "fixed")
    return fixed


def _read_limit(table: Table, role: str, blank: float, unlimited: bool) -> Floats:
    if not table.has(role):
        return np.full(len(table), blank, dtype=float)
    return read_amounts(table, role, whole=True, blank=blank, unlimited=unlimited)


def _good_sites(table: Table, ids: Texts) -> Bools:
    """Two sites with one id are never skipped: there is no telling which is meant."""
    good = table.good_rows()
    first_row: dict[str, int] = {}
    for site, row in zip(ids[good], table.row_numbers[good], strict=True):
        if first_row.setdefault(site, row) != row:
            raise table.source.error(
                f"has the id {quoted(site)} twice, in rows {first_row[site]} and {row}. Give each "
                f"site its own id, or choose a column with {table.source.column_setting('id')}."
            )
    return good
