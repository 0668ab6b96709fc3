"""Shapefile, GeoPackage and FlatGeobuf, through GDAL. A row is a feature, counted from 1.

GDAL gets bytes of a kind that is already known, never a path: some of its other formats can name
further files and servers to open.
"""

import io
import re
import warnings
import zipfile
from typing import Any

import pyarrow as pa

from trauma_exp._inputs.reading.formats.arrow import BATCH_ROWS, table_of_batches
from trauma_exp._inputs.reading.formats.choice import choose
from trauma_exp._inputs.reading.formats.decoding import decoded
from trauma_exp._inputs.reading.formats.files import FileContent
from trauma_exp._inputs.reading.formats.geometry import use_geometry
from trauma_exp._inputs.reading.guide import columns_named
from trauma_exp._inputs.reading.plain_table import PlainTable
from trauma_exp._inputs.reading.source import Source, quoted
from trauma_exp._support.extras import install_command

_VAGUE_CODE_PAGES = (b"\x00", b"\x57")  # in a .dbf file: none, and "that of this computer"
_GDAL_NAMES: dict[str | None, str] = {"big5hkscs": "BIG5-HKSCS", "euc_jis_2004": "EUC-JP"}


def read_shapefile(content: FileContent) -> PlainTable:
    source, sides = content.source, content.sides
    if absent := [ending for ending in (".shx", ".dbf") if ending not in sides]:
        raise source.error(
            f"is a shapefile without its {' and '.join(absent)}. Keep all its files together."
        )
    is_declared = sides.get(".cpg", b"").strip() or sides[".dbf"][29:30] not in _VAGUE_CODE_PAGES
    encoding = None
    if "encoding" in source.format or not is_declared:
        encoding = decoded(_text_in(sides[".dbf"]), source)[1]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for ending, data in {".shp": content.data, **sides}.items():
            archive.writestr(f"layer{ending}", data)
    return read_layer(packed.getvalue(), source, _GDAL_NAMES.get(encoding, encoding))


def read_layer(data: bytes, source: Source, encoding: str | None = None) -> PlainTable:
    try:
        import pyogrio
    except ImportError:
        raise source.error(
            f"is a GIS file, which needs the gis extra. Run {install_command('gis', 'pyogrio')}, "
            "or save it as GeoJSON or CSV."
        ) from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL minds that bytes have no file name
            layer = _choose_layer(pyogrio.list_layers(data).tolist(), source)
            about, stored = pyogrio.read_arrow(
                data, layer=layer, encoding=encoding, datetime_as_string=True, return_fids=True
            )
        return _table(about, stored, source)
    except (RuntimeError, OSError, ValueError, pa.ArrowException) as error:
        reason = re.sub(r"'?/vsi\S+", "it", str(error)).partition(";")[0]
        raise source.error(f"cannot be read as a GIS file ({reason}). Export it again.") from None


def _choose_layer(layers: list[tuple[str, str | None]], source: Source) -> str:
    if len(layers) == 1 and "layer" not in source.format:
        return layers[0][0]
    kinds = dict(layers)
    name = choose(
        "layer", kinds, lambda name: bool(kinds[name]) == source.guide.wants_shapes, source
    )
    source.facts.append(f"layer {quoted(name)}")
    return name


def _table(about: dict[str, Any], stored: Any, source: Source) -> PlainTable:
    stored = _without_idle_key(stored, about["fid_column"], source)
    shapes, geometry = about["geometry_name"] or "wkb_geometry", None
    has_shapes = shapes in stored.column_names and stored[shapes].null_count < len(stored)
    if has_shapes and source.guide.wants_shapes:
        use_geometry(source, about["crs"])
        geometry = shapes, "WKB"
    return table_of_batches(stored.column_names, stored.to_batches(BATCH_ROWS), source, geometry)


def _without_idle_key(stored: Any, key: str, source: Source) -> Any:
    """Drop the primary key, unless a setting names it or it alone can play a role, as `id` can."""
    others = [name for name in stored.column_names if name != key]
    named = [*source.columns.values(), *(condition.column for condition in source.conditions)]
    adds_role = source.guide.columns([*others, key]).keys() - source.guide.columns(others).keys()
    if len(others) == stored.num_columns or any(columns_named([key], name) for name in named):
        return stored
    return stored if adds_role else stored.drop_columns(key)


def _text_in(dbf: bytes) -> bytes:
    """Extract the column names and cells of a .dbf file, so that its encoding can be told."""
    start = int.from_bytes(dbf[8:10], "little")
    names = [dbf[at : at + 11].partition(b"\0")[0] for at in range(32, start - 32, 32)]
    return b"\n".join([*names, re.sub(rb"[ \0]{2,}", b"\n", dbf[start:])])
