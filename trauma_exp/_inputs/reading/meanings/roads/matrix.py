"""A road matrix, with a row for each place and a column for each center, or the other way round."""

from collections.abc import Collection, Sequence

import numpy as np
import pyarrow as pa

from trauma_exp._inputs.reading.meanings.headers import fits
from trauma_exp._inputs.reading.meanings.roads.ids import loose_id
from trauma_exp._inputs.reading.meanings.synonyms import MATRIX_CORNER
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import counted, listed
from trauma_exp._inputs.reading.text import as_text

_BYTES_PER_TRIP = 200


def as_trips(table: Table, places: Sequence[str], centers: Sequence[str]) -> Table:
    """Turn a matrix into a table with a row for each trip. Any other table stays as it is."""
    if table.has("place", "center", "length") or table.source.format.get("header_row") == "none":
        return table
    known = {"place": set(map(loose_id, places)), "center": set(map(loose_id, centers))}
    layouts = [("place", "center"), ("center", "place")]
    if table.has("center") and not table.has("place"):
        layouts.reverse()  # the first wins where every place is a center too
    found = [(*_layout(table, down, known[down], known[across]), down) for down, across in layouts]
    _, label, columns, down = max(found, key=lambda layout: layout[0])
    return _row_per_trip(table, label, columns, down) if columns else table


def _layout(
    table: Table, role: str, down: Collection[str], across: Collection[str]
) -> tuple[int, int, list[int]]:
    """If the rows have this role, return the known pairs' count, the ids' column and the rest."""
    columns = [i for i, header in enumerate(table.headers) if header and loose_id(header) in across]
    # The first column may hold the ids even if its header, the corner, happens to be one too.
    labels = table.candidates(role) or [0, *sorted(table.cells.keys() - set(columns))[:3]]
    counts = {
        i: sum(loose_id(name) in down for name in table.cells[i].unique().to_pylist())
        for i in labels
    }
    label = max(counts, key=counts.__getitem__)
    columns = [column for column in columns if column != label and counts[label]]
    return counts[label] * len(columns), label, columns


def _row_per_trip(table: Table, label: int, columns: list[int], down: str) -> Table:
    source, across = table.source, "center" if down == "place" else "place"
    source.require_room(len(table) * len(columns) * _BYTES_PER_TRIP)
    source.facts.append(f"a matrix with a row for each {down}")
    used = {label, *columns}
    if unused := [header for i, header in enumerate(table.headers) if header and i not in used]:
        source.warn(
            f"has {counted(len(unused), 'column')} that no other table has as a {across} "
            f"({listed(unused, 3)}). They are not used."
        )
    rows = np.tile(np.arange(len(table)), len(columns))
    ids_across = as_text([table.headers[column] for column in columns])
    cells = {
        0: table.cells[label].take(rows),
        1: ids_across.take(np.repeat(np.arange(len(columns)), len(table))),
        2: pa.concat_arrays([table.cells[column] for column in columns]),
    }
    # The corner is the only place for the unit, so the lengths take it as their header.
    corner = table.headers[label]
    names_rows = not corner or label in table.candidates(down) or fits(corner, MATRIX_CORNER)
    trips = table.reshaped([down, across, "length" if names_rows else corner], cells, rows)
    for column, role in enumerate((down, across, "length")):
        trips.assign(role, column)
    return trips
