"""A `Table` from any kind of file. The content tells the kind, since names often lie."""

import re

from trauma_exp._inputs.reading.decoding import to_utf8
from trauma_exp._inputs.reading.files import ZIP_MARK, read_bytes
from trauma_exp._inputs.reading.formats.delimited import read_delimited
from trauma_exp._inputs.reading.formats.geojson import read_geojson
from trauma_exp._inputs.reading.formats.parquet import read_parquet
from trauma_exp._inputs.reading.formats.workbook import read_workbook
from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.table import Table

_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_OTHER_KINDS = {
    rb"%PDF": "a PDF document",
    rb"SQLite format": "a database or GeoPackage",
    rb"\x00\x00\x27\x0a": "a shapefile",
    rb"\x89PNG|\xff\xd8\xff": "a picture",
    rb"7z\xbc\xaf|Rar!": "a 7z or RAR archive",
    rb"(?i)\s*<(!doctype|html|\?xml|table)": "a web page or XML",
}


def read_table(source: Source) -> Table:
    data = read_bytes(source)
    if data.startswith(b"PAR1"):
        return read_parquet(data, source)
    if data.startswith((ZIP_MARK, _OLD_EXCEL_MARK)):
        return read_workbook(data, source)
    for mark, kind in _OTHER_KINDS.items():
        if re.match(mark, data):
            raise source.error(f"is {kind}. Save it as CSV, Excel, Parquet or GeoJSON.")
    data = to_utf8(data, source)
    if re.match(rb"\s*(\[\s*)?\{", data):
        return read_geojson(data, source)
    return read_delimited(data, source)
