"""A table from Arrow's typed batches, in which Parquet and the GIS formats arrive."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trauma_exp._inputs.reading.formats.builder import TableBuilder
from trauma_exp._inputs.reading.plain_table import PlainTable
from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.text import Text

BATCH_ROWS = 65_536


def table_of_batches(
    names: Sequence[str], batches: Iterable[Any], source: Source, geometry: tuple[str, str] | None
) -> PlainTable:
    """Build a table. `geometry` is the name and encoding of the shapes' column, if it is read."""
    kept = [i for i, name in enumerate(names) if not geometry or name != geometry[0]]
    builder = TableBuilder(source, [names[i] for i in kept], has_shapes=bool(geometry))
    done = 0
    for batch in batches:
        shapes = _shapes(batch[geometry[0]], geometry[1]) if geometry else None
        numbers = done + 1 + np.arange(len(batch))
        builder.add(numbers, partial(_text_of, batch.select(kept)), shapes=shapes)
        done += len(batch)
    return builder.table()


def _text_of(batch: Any, index: int) -> Text:
    return column_as_text(batch.column(index))


def _shapes(column: Any, encoding: str) -> Any:
    """Convert WKB, or GeoArrow's nested lists of x and y, to shapely's shapes."""
    import shapely  # here, since most files have no shapes

    column = getattr(column, "storage", column)
    if encoding == "WKB":
        return shapely.from_wkb(column.to_numpy(zero_copy_only=False), on_invalid="ignore")
    offsets: list[Any] = []
    while not pa.types.is_struct(column.type):
        lengths = pc.list_value_length(column).fill_null(0).to_numpy()
        offsets.insert(0, np.concatenate([[0], np.cumsum(lengths)]))
        column = pc.list_flatten(column)
    xy = np.column_stack([axis.to_numpy(zero_copy_only=False) for axis in column.flatten()[:2]])
    return shapely.from_ragged_array(shapely.GeometryType[encoding.upper()], xy, offsets or None)


def column_as_text(column: Any) -> Text:
    """Write a column as text: floats in full, and times on their own clock with the offset."""
    try:
        text = column.cast(pa.large_string())
        text.validate(full=True)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
            raise
        return pa.nulls(len(column), pa.large_string()).fill_null("")  # lists, shapes, pictures
    if pa.types.is_floating(column.type):
        # Ids are often stored as floats, and Arrow would write long ones with an exponent.
        column = column.cast(pa.float64())
        is_whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**53))
        whole = pc.if_else(is_whole, column, None).cast(pa.int64()).cast(pa.large_string())
        text = pc.if_else(pc.is_nan(column), None, pc.coalesce(whole, text))
    return text.fill_null("")
