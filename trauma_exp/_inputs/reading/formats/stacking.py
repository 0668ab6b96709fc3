"""One table from several that hold the same things, each under its own header."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from trauma_exp._inputs.reading.headers import columns_named
from trauma_exp._inputs.reading.source import Source, listed
from trauma_exp._inputs.reading.table import Table


def stacked(tables: Sequence[Table], source: Source) -> Table:
    """The rows of all, under the first one's headers."""
    first = tables[0]
    columns = [_counterparts(first, table) for table in tables]
    cells = {
        i: pa.concat_arrays([t.column(own[i]) for t, own in zip(tables, columns, strict=True)])
        for i in first.cells
    }
    source.columns, source.format = first.source.columns, first.source.format
    whole = Table(source, first.headers, cells, np.concatenate([t.row_numbers for t in tables]))
    sizes = [len(table) for table in tables]
    whole.row_files = np.repeat(np.array([t.source.path for t in tables], dtype=object), sizes)
    whole.delimiter, whole.preview = first.delimiter, first.preview
    for table, end in zip(tables, np.cumsum(sizes).tolist(), strict=True):
        around = end - len(table), len(whole) - end
        whole.faults += [replace(fault, rows=np.pad(fault.rows, around)) for fault in table.faults]
    return whole


def _counterparts(first: Table, other: Table) -> dict[int, int]:
    """For each loaded column of `first`, the one of `other` with its header or its role."""
    found = {i: columns_named(other.headers, first.headers[i]) for i in first.cells}
    for role in set(first.source.roles) - {"length"}:  # whose header gives its unit
        if len(own := first.candidates(role)) == 1:
            found[own[0]] = other.candidates(role)
    columns = {i: theirs[0] for i, theirs in found.items() if len(theirs) == 1}
    if other.headers == first.headers:
        columns = {i: i for i in first.cells}
    if len(columns) < len(first.cells) or set(columns.values()) != other.cells.keys():
        theirs, ours = ([table.headers[i] for i in table.cells] for table in (other, first))
        raise other.source.error(
            f"has the columns {listed(theirs)}, and {first.source.path} has {listed(ours)}. "
            "Give them the same columns."
        )
    if _notation(other) != _notation(first):
        raise other.source.error(
            f"has another delimiter or coordinate system than {first.source.path}, so their "
            "numbers may mean different things. Save them alike."
        )
    return columns


def _notation(table: Table) -> tuple[bool, str | None]:
    return table.delimiter == ";", table.source.format.get("crs")
