"""Parquet and GeoParquet."""

import json
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from trauma_exp._inputs.reading.files import require_room
from trauma_exp._inputs.reading.formats.arrow import BATCH_ROWS, table_of_batches
from trauma_exp._inputs.reading.formats.geometry import use_geometry, wants_geometry
from trauma_exp._inputs.reading.headers import match_roles
from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.table import Table


def read_parquet(data: bytes, source: Source) -> Table:
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        if not source.conditions:
            source.check_row_limit(file.metadata.num_rows)
        row_groups = map(file.metadata.row_group, range(file.num_row_groups))
        require_room(source, max((group.total_byte_size for group in row_groups), default=0))
        geometry = _geometry(file, source)
        batches = file.iter_batches(BATCH_ROWS, use_threads=False)
        return table_of_batches(file.schema_arrow.names, batches, source, geometry)
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise source.error(f"cannot be read as Parquet ({error}). Export it again.") from None


def _geometry(file: Any, source: Source) -> tuple[str, str] | None:
    """GeoParquet's main column of shapes, unless plain columns give the position too."""
    declared = (file.metadata.metadata or {}).get(b"geo")
    roles = match_roles(file.schema_arrow.names, source).keys()
    has_columns = roles >= {"lat", "lon"} or roles >= {"x_km", "y_km"}
    if not declared or has_columns or not wants_geometry(source):
        return None
    description = json.loads(declared)
    name = description["primary_column"]
    column = dict(description["columns"][name])
    use_geometry(source, column.get("crs"))
    return name, str(column["encoding"])
