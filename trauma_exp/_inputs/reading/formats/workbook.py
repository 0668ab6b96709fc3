"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

from trauma_exp._inputs.reading.files import ZIP_MARK, require_room
from trauma_exp._inputs.reading.formats.rows import Row, find_header, first_rows, table_under
from trauma_exp._inputs.reading.source import Source, listed, quoted
from trauma_exp._inputs.reading.table import Table
from trauma_exp._inputs.reading.text import cell_text
from trauma_exp._support.errors import InputError, suggest

_BYTES_PER_CELL = 32


def read_workbook(data: bytes, source: Source) -> Table:
    try:
        _require_room_for_cells(data, source)
        sheets = _load_sheets(CalamineWorkbook.from_filelike(io.BytesIO(data)), source)
        name, header = _choose_sheet(sheets, source)
        source.facts.append(f"sheet {quoted(name)}")
        return table_under(header, _rows(sheets[name]), source)
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged workbook can make calamine panic: no `Exception`
        raise source.error(
            f"cannot be read as a workbook ({error}). Save it again, without a password."
        ) from None


def _require_room_for_cells(data: bytes, source: Source) -> None:
    """Calamine holds a sheet's whole rectangle, and ends the process if that does not fit."""
    if not data.startswith(ZIP_MARK):
        return
    archive = zipfile.ZipFile(io.BytesIO(data))
    for name in archive.namelist():
        with archive.open(name) as member:
            corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', member.read(4096))
        if corner:
            columns = sum((letter - 64) * 26**i for i, letter in enumerate(corner[1][::-1]))
            require_room(source, columns * int(corner[2]) * _BYTES_PER_CELL)


def _load_sheets(book: CalamineWorkbook, source: Source) -> dict[str, CalamineSheet]:
    """The sheet that was asked for, else the one named after the table, else all."""
    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if (given := source.format.get("sheet")) is None:
        names = [name for name in names if name.strip().lower() == source.name] or names
    elif given in names:
        names = [given]
    else:
        raise source.error(f"has no sheet {quoted(given)}. {suggest(given, names)}")
    return {name: book.get_sheet_by_name(name) for name in names}


def _choose_sheet(sheets: dict[str, CalamineSheet], source: Source) -> tuple[str, Row]:
    found = {
        name: find_header(first_rows(_rows(sheet), source), source)
        for name, sheet in sheets.items()
        if sheet.start is not None
    }
    if not found:
        raise source.error("is empty. Save or export it again.")
    best = max(score for score, _ in found.values())
    names = [name for name, (score, _) in found.items() if score == best]
    if len(names) > 1:
        raise source.error(
            f"has {len(names)} sheets that could hold the {source.table}: {listed(names)}. "
            f"Choose one, as in {source.format_setting('sheet', names[0])}."
        )
    return names[0], found[names[0]][1]


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    for number, cells in enumerate(sheet.iter_rows(), start=1):
        yield number, [cell_text(cell) for cell in cells]
