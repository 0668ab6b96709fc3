"""Reads Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from functools import cache

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

from trauma_exp._inputs.reading.formats.choice import choose
from trauma_exp._inputs.reading.formats.error_cells import errors_in_old_excel, with_errors_as_text
from trauma_exp._inputs.reading.formats.files import ZIP_MARK
from trauma_exp._inputs.reading.formats.header_row import Row, find_header
from trauma_exp._inputs.reading.formats.rows import tables_under
from trauma_exp._inputs.reading.plain_table import PlainTable
from trauma_exp._inputs.reading.source import Source, quoted
from trauma_exp._inputs.reading.text import cell_text
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.errors import InputError

_BYTES_PER_CELL = 32
_SMALL_SHEET_CELLS = 1_000_000
_STATED_CORNER = re.compile(rb'<dimension ref="\w+:([A-Z]+)(\d+)"')
_CELL_WITH_VALUE = re.compile(rb'<c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!\s*</c>)')


def read_workbook(data: bytes, source: Source) -> list[PlainTable]:
    try:
        if data.startswith(ZIP_MARK):
            archive = zipfile.ZipFile(io.BytesIO(data))
            _require_room_for_cells(archive, source)
            data = with_errors_as_text(archive, source) or data
        name, sheet = _choose_sheet(CalamineWorkbook.from_filelike(io.BytesIO(data)), source)
        source.facts.append(f"sheet {quoted(name)}")
        errors = {} if data.startswith(ZIP_MARK) else errors_in_old_excel(data, name)
        return tables_under(find_header(_rows(sheet, {}), source), _rows(sheet, errors), source)
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged workbook can make calamine panic: no `Exception`
        raise source.error(
            f"cannot be read as a workbook ({error}). Save it again, without a password."
        ) from None


def _require_room_for_cells(archive: zipfile.ZipFile, source: Source) -> None:
    """Refuse a sheet whose rectangle of values is so big that calamine would end the process.

    The size that a sheet states also counts cells that have only a style.
    """
    for name in archive.namelist():
        with archive.open(name) as member:
            stated = _STATED_CORNER.search(member.read(4096))
        if not stated or _column_number(stated[1]) * int(stated[2]) < _SMALL_SHEET_CELLS:
            continue
        columns, last_row = {b"A"}, 0
        for cell in _CELL_WITH_VALUE.finditer(archive.read(name)):
            columns.add(cell[1])
            last_row = int(cell[2])
        last_column = max(columns, key=_column_number)
        require_memory(
            _column_number(last_column) * last_row * _BYTES_PER_CELL,
            f"The {source}, with values as far as column {last_column.decode()} "
            f"and row {last_row:,},",
            "Delete the cells that stand far from the table.",
        )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(letters[::-1]))


def _choose_sheet(book: CalamineWorkbook, source: Source) -> tuple[str, CalamineSheet]:
    load = cache(book.get_sheet_by_name)

    def score(name: str) -> int:
        return find_header(_rows(load(name), {}), source).score if load(name).start else -1

    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    name = choose("sheet", names, score, source)
    return name, load(name)


def _rows(sheet: CalamineSheet, errors: Mapping[int, Mapping[int, str]]) -> Iterator[Row]:
    """Yield a sheet's rows. Calamine gives all from the top, but skips empty first columns."""
    first_column = sheet.start[1] if sheet.start else 0
    for index, values in enumerate(sheet.iter_rows()):
        cells = [cell_text(value) for value in values]
        for column, error in errors.get(index, {}).items():
            cells[column - first_column] = error
        yield index + 1, cells
