"""Cells such as `#N/A`. Calamine reads them as empty, which would pass for "no limit" or "no"."""

import io
import re
import zipfile

from trauma_exp._inputs.reading.source import Source

OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"

_SHEET_FILE = re.compile(r"(?i)xl/worksheets/[^/]+\.xml|content\.xml")
# For each kind of cell: a text that any sheet with one has, the cell, and the same as a text cell.
_REWRITES = (
    (rb"""t=["']e["']""", rb"""(<(?:\w+:)?c\s[^>]*?\bt=)["']e["']""", rb'\1"str"'),
    (  # a formula that no program has worked out yet
        rb"</f>(<v ?/>|<v></v>)?</c>",
        rb'(<c r="\w+"(?: s="\d+")?)(?: t="n")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>',
        rb'\1 t="str"><v>#NOT_CALCULATED!</v></c>',
    ),
    (  # OpenDocument
        rb'calcext:value-type="error"',
        rb'office:value-type="\w+"(?: office:[\w-]*value="[^"]*")? calcext:value-type="error"',
        rb'office:value-type="string"',
    ),
)


def with_errors_as_text(archive: zipfile.ZipFile, source: Source) -> bytes | None:
    """Rewrite an .xlsx or .ods workbook with its error cells as text; None if it has none."""
    if "xl/workbook.bin" in archive.namelist():
        source.warn(
            "is a binary workbook, in which errors such as #N/A read as empty cells. "
            "To have them found, save it as .xlsx."
        )
    changed = {}
    for name in filter(_SHEET_FILE.fullmatch, archive.namelist()):
        xml = archive.read(name)
        for sign, cell, as_text in _REWRITES:
            if re.search(sign, xml):
                xml = changed[name] = re.sub(cell, as_text, xml)
    if not changed:
        return None
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, changed.get(name) or archive.read(name))
    return packed.getvalue()


def errors_in_old_excel(data: bytes, sheet_name: str) -> dict[int, dict[int, str]]:
    """The error cells of a sheet of an .xls workbook, by row and column, counted from 0."""
    import xlrd  # here, since such files are rare

    book = xlrd.open_workbook(
        file_contents=data, on_demand=True, logfile=io.StringIO(), ignore_workbook_corruption=True
    )
    sheet, errors = book.sheet_by_name(sheet_name), {}
    for row in range(sheet.nrows):
        if xlrd.XL_CELL_ERROR in (kinds := sheet.row_types(row)):
            errors[row] = {
                column: xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                for column, kind in enumerate(kinds)
                if kind == xlrd.XL_CELL_ERROR
            }
    return errors
