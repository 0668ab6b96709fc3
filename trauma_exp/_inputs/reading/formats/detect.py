"""Reads any kind of file. Its content tells the kind, since names often lie."""

import hashlib
import os
import re
from collections.abc import Iterator

import pandas as pd

from trauma_exp._inputs.reading.formats.cut_short import refuse_if_cut_short
from trauma_exp._inputs.reading.formats.decoding import to_utf8
from trauma_exp._inputs.reading.formats.delimited import read_delimited
from trauma_exp._inputs.reading.formats.error_cells import OLD_EXCEL_MARK
from trauma_exp._inputs.reading.formats.files import SHAPEFILE_MARK, ZIP_MARK, FileContent, contents
from trauma_exp._inputs.reading.formats.filters import review_filter
from trauma_exp._inputs.reading.formats.frames import read_frame
from trauma_exp._inputs.reading.formats.gis import read_layer, read_shapefile
from trauma_exp._inputs.reading.formats.json_tables import read_json
from trauma_exp._inputs.reading.formats.parquet import read_parquet
from trauma_exp._inputs.reading.formats.workbook import read_workbook
from trauma_exp._inputs.reading.plain_table import PlainTable
from trauma_exp._inputs.reading.source import Source, counted, listed

_GEOPACKAGE_OR_FLATGEOBUF = rb"(?s)SQLite format 3\x00.{52}GP|fgb\x03fgb"
_JSON = rb"\s*(\{|\[\s*[\[\]{])"
_BEFORE_JSON = rb"(?:\s*(?://|#|```)[^\r\n]*[\r\n])*"  # comments, or a chat's fence
_OTHER_KINDS = {
    rb"%PDF": "a PDF document",
    rb"SQLite format": "a database",
    rb"\x89PNG|\xff\xd8\xff": "a picture",
    rb"7z\xbc\xaf|Rar!": "a 7z or RAR archive",
    rb"(?i)\s*<(!doctype|html|\?xml|table)": "a web page or XML",
}


def read_plain_tables(source: Source) -> list[PlainTable]:
    """Read a table for each file, and for each further header in a file. None is empty."""
    tables: list[PlainTable] = []
    first_with: dict[bytes, Source] = {}
    for part, fingerprint, read in _inputs(source):
        if (twin := first_with.setdefault(fingerprint, part)) is not part:
            raise part.error(
                f"holds the same as {twin.path}, so its rows would count twice. Leave one out."
            )
        tables += read
        source.check_row_limit(sum(map(len, tables)))
    if len(first_with) > 1:
        source.facts.append(counted(len(first_with), "table" if source.entries else "file"))
    dropped = sum(part.dropped_rows for part in source.with_parts())
    refuse_if_cut_short(list(first_with.values()), sum(map(len, tables)) + dropped)
    review_filter(source, sum(map(len, tables)))
    for table in tables:
        if not len(table) and not table.source.dropped_rows:
            problem = f"has no rows under its header ({listed(table.headers)})."
            if not any(map(len, tables)):
                raise table.source.error(problem)
            table.source.warn(problem)
    return [table for table in tables if len(table)]


def _inputs(source: Source) -> Iterator[tuple[Source, bytes, list[PlainTable]]]:
    """Yield each file or DataFrame in turn: its source, a hash of its content, and its tables."""
    if not source.entries:
        for content in contents(source):
            data = content.data + content.sides.get(".dbf", b"")
            yield content.source, hashlib.sha256(data).digest(), _tables_in(content)
    for index, entry in enumerate(source.entries):
        if not isinstance(entry, pd.DataFrame):
            yield from _inputs(source.part(os.fspath(entry)))
            continue
        part = (
            source if len(source.entries) == 1 else source.part(f"DataFrame {index + 1}", [entry])
        )
        twin = next(i for i, each in enumerate(source.entries) if i == index or entry.equals(each))
        yield part, b"%d" % twin, [read_frame(entry, part)]


def _tables_in(content: FileContent) -> list[PlainTable]:
    source, data = content.source, content.data
    if data.startswith(b"PAR1"):
        return [read_parquet(data, source)]
    if data.startswith((ZIP_MARK, OLD_EXCEL_MARK)):
        return read_workbook(data, source)
    if data.startswith(SHAPEFILE_MARK):
        return [read_shapefile(content)]
    if re.match(_GEOPACKAGE_OR_FLATGEOBUF, data):
        return [read_layer(data, source)]
    if source.path.lower().endswith(".dbf"):
        raise source.error("is part of a shapefile. Name the .shp file.")
    for mark, kind in _OTHER_KINDS.items():
        if re.match(mark, data):
            raise source.error(f"is {kind}. Save it as CSV, Excel, Parquet or GeoJSON.")
    data = to_utf8(data, source)
    if start := re.match(_BEFORE_JSON + rb"(?=" + _JSON + rb")", data):
        return read_json(data[start.end() :].rstrip(b"` \r\n"), source)
    return read_delimited(data, source)
