"""Parquet."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from trauma_exp._inputs.reading.files import require_room
from trauma_exp._inputs.reading.formats.rows import BYTES_PER_ROW
from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.table import Table, wanted_columns
from trauma_exp._inputs.reading.text import Text


def read_parquet(data: bytes, source: Source) -> Table:
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        rows, headers = file.metadata.num_rows, file.schema_arrow.names
        source.check_row_limit(rows)
        row_groups = map(file.metadata.row_group, range(file.num_row_groups))
        require_room(source, rows * BYTES_PER_ROW + sum(g.total_byte_size for g in row_groups))
        wanted = wanted_columns(headers, source)
        stored = file.read(columns=[headers[i] for i in wanted], use_threads=False)
        stored.validate(full=True)
        cells = {i: _as_text(stored[headers[i]].combine_chunks()) for i in wanted}
    except (pa.ArrowException, OSError, ValueError, KeyError) as error:
        raise source.error(f"cannot be read as Parquet ({error}). Export it again.") from None
    return Table(source, headers, cells, np.arange(stored.num_rows if wanted else rows) + 1)


def _as_text(column: Any) -> Text:
    """Arrow writes floats in full, and times on their own zone's clock with the offset."""
    if pa.types.is_nested(column.type):
        return pa.nulls(len(column), pa.large_string()).fill_null("")
    text = column.cast(pa.large_string())
    if pa.types.is_floating(column.type):
        # Ids are often stored as floats, and Arrow would write long ones with an exponent.
        is_whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**53))
        whole = pc.if_else(is_whole, column, None).cast(pa.int64()).cast(pa.large_string())
        text = pc.if_else(pc.is_nan(column), None, pc.coalesce(whole, text))
    return text.fill_null("")
