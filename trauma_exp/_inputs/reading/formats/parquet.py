"""Reads Parquet and GeoParquet."""

import json
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from trauma_exp._inputs.reading.formats.arrow import BATCH_ROWS, table_of_batches
from trauma_exp._inputs.reading.formats.geometry import use_geometry
from trauma_exp._inputs.reading.plain_table import PlainTable
from trauma_exp._inputs.reading.source import Source


def read_parquet(data: bytes, source: Source) -> PlainTable:
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        if not source.conditions:
            source.check_row_limit(file.metadata.num_rows)
        row_groups = map(file.metadata.row_group, range(file.num_row_groups))
        source.require_room(max((group.total_byte_size for group in row_groups), default=0))
        geometry = _geometry(file, source)
        batches = file.iter_batches(BATCH_ROWS, use_threads=False)
        return table_of_batches(file.schema_arrow.names, batches, source, geometry)
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise source.error(f"cannot be read as Parquet ({error}). Export it again.") from None


def _geometry(file: Any, source: Source) -> tuple[str, str] | None:
    """Name GeoParquet's main column of shapes, unless plain columns give the position too."""
    declared = (file.metadata.metadata or {}).get(b"geo")
    guide = source.guide
    if not declared or guide.has_position(file.schema_arrow.names) or not guide.wants_shapes:
        return None
    description = json.loads(declared)
    name = description["primary_column"]
    column = dict(description["columns"][name])
    use_geometry(source, column.get("crs"))
    return name, str(column["encoding"])
