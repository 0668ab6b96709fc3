"""One table from several that hold the same things, each under its own header."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from trauma_exp._inputs.reading.guide import columns_named, header_key
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.plain_table import PlainTable
from trauma_exp._inputs.reading.source import Source, listed
from trauma_exp._inputs.reading.text import Text, as_text


def stacked(tables: Sequence[Table], source: Source) -> Table:
    """Join the rows of several tables under the first one's headers."""
    first = tables[0]
    for other in tables[1:]:
        _check_alike(first, other)
    cells = {i: pa.concat_arrays([_counterpart(first, i, t) for t in tables]) for i in first.cells}
    source.columns, source.format = first.source.columns, first.source.format
    numbers = np.concatenate([table.row_numbers for table in tables])
    whole = PlainTable(source, first.headers, cells, numbers, first.preview, first.delimiter)
    sizes = [len(table) for table in tables]
    whole.row_files = np.repeat(np.array([t.source.path for t in tables], dtype=object), sizes)
    for table, end in zip(tables, np.cumsum(sizes).tolist(), strict=True):
        around = end - len(table), len(whole) - end
        whole.faults += [replace(fault, rows=np.pad(fault.rows, around)) for fault in table.faults]
    return Table(whole)


def _check_alike(first: Table, other: Table) -> None:
    if _meanings(other) != _meanings(first):
        raise other.source.error(
            f"has the columns {listed(other.headers)}, and {first.source.path} has "
            f"{listed(first.headers)}. Give them the same columns."
        )
    if _notation(other) != _notation(first):
        raise other.source.error(
            f"has another delimiter or coordinate system than {first.source.path}, so their "
            "numbers may mean different things. Save them alike."
        )


def _meanings(table: Table) -> set[str]:
    """Return a table's roles, and the headers that say more, such as a length's unit."""
    roles = {role for role in table.source.roles if table.has(role)}
    telling = [
        i for role in roles for i in table.candidates(role) if len(table.candidates(role)) > 1
    ]
    if table.source.table == "roads":
        is_matrix = len(roles) < len(table.source.roles)
        telling += table.cells if is_matrix else table.candidates("length")
    return roles | {f"header {header_key(table.headers[i])}" for i in telling}


def _counterpart(first: Table, index: int, other: Table) -> Text:
    """The column of `other` with the role of a column of `first`, or else with its header."""
    if other.headers == first.headers:
        return other.cells[index]
    roles = [role for role in first.source.roles if first.candidates(role) == (index,)]
    found = (
        other.candidates(roles[0]) if roles else columns_named(other.headers, first.headers[index])
    )
    if not index and not first.headers[0] and not other.headers[0]:  # a matrix's blank corner
        found = (0,)
    return (
        other.cells[found[0]] if found and found[0] in other.cells else as_text([""] * len(other))
    )


def _notation(table: Table) -> tuple[bool, str | None]:
    return table.delimiter == ";", table.source.format.get("crs")
