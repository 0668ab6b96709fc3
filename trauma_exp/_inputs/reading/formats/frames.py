"""Reads a pandas DataFrame or a GeoDataFrame, which it never changes."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from trauma_exp._inputs.reading.formats.arrow import BATCH_ROWS, column_as_text
from trauma_exp._inputs.reading.formats.builder import TableBuilder
from trauma_exp._inputs.reading.formats.geometry import use_geometry
from trauma_exp._inputs.reading.plain_table import PlainTable
from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.text import PADDING, Text, as_text, cell_text


def read_frame(frame: pd.DataFrame, source: Source) -> PlainTable:
    """Read the columns, and the index if it may hold data, as the text that a file would have."""
    named = [*_index_columns(frame), *((_header(name), cells) for name, cells in frame.items())]
    headers, columns = [header for header, _ in named], [cells for _, cells in named]
    if not headers:
        raise source.error("has no columns.")
    if frame.index.names == [None]:
        source.hint = "Its index counts as a column once it has a name."
    numbers, shapes = _row_numbers(frame.index, source), _shapes(frame, headers, source)
    builder = TableBuilder(source, headers, has_shapes=shapes is not None)

    def column(rows: slice, index: int) -> Text:
        return _as_text(columns[index].iloc[rows])

    for start in range(0, len(frame), BATCH_ROWS):
        rows = slice(start, start + BATCH_ROWS)
        builder.add(numbers[rows], partial(column, rows), None if shapes is None else shapes[rows])
    return builder.table()


def _header(name: object) -> str:
    parts = name if isinstance(name, tuple) else (name,)
    return " ".join(map(_cell, parts)).strip(PADDING)


def _index_columns(frame: pd.DataFrame) -> list[tuple[str, pd.Series]]:
    """List the index's levels, but for bare row numbers and levels that are columns as well."""
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    names = set(frame.columns)
    return [
        (_header(level.name), level.to_series())
        for level in levels
        if level.name not in names
        and (level.name is not None or not pd.api.types.is_integer_dtype(level))
    ]


def _row_numbers(index: pd.Index, source: Source) -> Any:
    """Number the rows as `loc` does where the labels are distinct integers, else as `iloc`."""
    if pd.api.types.is_integer_dtype(index) and index.is_unique and not index.hasnans:
        return index.to_numpy(np.int64)
    source.path += " (rows by position)"
    return np.arange(len(index))


def _shapes(frame: Any, headers: list[str], source: Source) -> Any:
    """Return a GeoDataFrame's shapes, unless the position is to come from its columns."""
    if not hasattr(type(frame), "geometry") or not source.guide.wants_shapes:
        return None
    try:
        geometry = frame.geometry
    except AttributeError:  # no column is set as its geometry
        return None
    if geometry.isna().all() or (geometry.crs is None and source.guide.has_position(headers)):
        return None
    use_geometry(source, geometry.crs)
    return np.array(geometry.array, dtype=object)


def _as_text(column: pd.Series) -> Text:
    """Objects go one by one, since Arrow would move their times to one zone or refuse a mix."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        names = _as_text(column.cat.categories.to_series())
        codes = column.cat.codes.to_numpy()
        return names.take(pa.array(codes, mask=codes < 0)).fill_null("")
    is_plain = column.dtype.kind in "iufbM" and not isinstance(column.dtype, pd.SparseDtype)
    if is_plain or isinstance(column.dtype, pd.StringDtype):
        try:
            return column_as_text(pa.table([pa.array(column)], [""])[0].combine_chunks())
        except pa.ArrowException:  # a type that Arrow lacks, such as a float of 128 bits
            pass
    return as_text([_cell(value) for value in column])


def _cell(value: Any) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    if isinstance(value, pd.Timedelta):  # a time of day, as databases give it
        return str(value).removeprefix("0 days ")
    if isinstance(value, tuple | list) or getattr(value, "ndim", False):  # perhaps a position
        return f"[{', '.join(map(_cell, value))}]"
    text = value.decode(errors="replace") if isinstance(value, bytes) else cell_text(value)
    return text.encode(errors="replace").decode()
