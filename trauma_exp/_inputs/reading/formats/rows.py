"""The tables within the rows of a text file or a sheet: under any title, above any footer."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice

import numpy as np

from trauma_exp._inputs.reading.formats.builder import TableBuilder
from trauma_exp._inputs.reading.formats.footer import FOOTER_ROWS, without_footer
from trauma_exp._inputs.reading.formats.header_row import (
    Header,
    Row,
    adds_to_header,
    check_header,
    filled_cells,
    with_units,
)
from trauma_exp._inputs.reading.guide import SURE_HEADER
from trauma_exp._inputs.reading.plain_table import PlainTable
from trauma_exp._inputs.reading.source import Source, counted
from trauma_exp._inputs.reading.text import PADDING, as_text

_BATCH_ROWS = 500
_MOST_HEADER_ROWS = 4
_SURELY_DATA = re.compile(r"\t[-+]?\d|\d[.,:°]\d")  # spares nearly every row a closer look
_NAME = re.compile(r"(?i)(?!(n/?a|nan|null|none|unknown|missing)$)[^\W\d]\D*")


def tables_under(
    header: Header, rows: Iterable[Row], source: Source, delimiter: str | None = None
) -> list[PlainTable]:
    """Read the table under a header, and another for each different header further down."""
    check_header(header, source)
    if header.row > 1:
        source.facts.append(f"header in row {header.row}")
    below = (row for row in rows if row[0] > header.row and "".join(row[1]).strip(PADDING))
    section = _RowsUnderHeader(header, below, source)
    tables = [_collect(section, delimiter)]
    while later := section.next_header:
        section = _RowsUnderHeader(
            later, below, source.part(f"{source.path} (from row {later.row})")
        )
        tables.append(_collect(section, delimiter))
    if len(tables) > 1:
        first = tables[0].source = source.part(f"{source.path} (under its first header)")
        first.dropped_rows, source.dropped_rows = source.dropped_rows, 0
        source.parts.insert(0, source.parts.pop())
    return tables


class _RowsUnderHeader:
    """The rows of data under one header. Once they are used up, `next_header` is known."""

    def __init__(self, header: Header, rows: Iterator[Row], source: Source) -> None:
        self.header, self.source = header, source
        self.next_header: Header | None = None
        self._rows = rows
        self._header_rows: list[list[str]] = []  # they come again where files were joined
        self._has_role = lru_cache(100_000)(lambda cell: bool(source.guide.columns([cell])))
        self._position = source.guide.position_columns(header.cells)
        if header.row:
            self._take_header_rows()

    def _take_header_rows(self) -> None:
        first = self.header
        self._header_rows.append(first.cells)
        for row in islice(self._rows, _MOST_HEADER_ROWS - 1):
            if _trimmed(row[1]) != first.cells and not adds_to_header(first, row, self.source):
                self._rows = chain([row], self._rows)
                return
            self._header_rows.append(_trimmed(row[1]))
            self.header = with_units(self.header, row[1], self.source)

    def __iter__(self) -> Iterator[Row]:
        header_cells = {cell for cells in self._header_rows for cell in cells}
        shuffled = {"", *chain(*self._header_rows[:1])}  # the header, with its columns in any order
        for row in self._rows:
            has_values = _SURELY_DATA.search("\t" + "\t".join(row[1]))
            if (has_values and row[1][0] not in header_cells) or not header_cells:
                yield row
            elif (cells := _trimmed(row[1])) in self._header_rows:
                continue
            elif {*cells, ""} == shuffled or (not has_values and self._is_header(cells)):
                self.next_header = Header(row[0], cells, SURE_HEADER)
                return
            else:
                yield row

    def _is_header(self, cells: list[str]) -> bool:
        """Whether a row names a position, or has unknown words where the positions belong."""
        if any(map(self._has_role, cells)) and self.source.guide.score(cells) == SURE_HEADER:
            return True
        names = {cells[i] for i in self._position if i < len(cells) and _NAME.fullmatch(cells[i])}
        return len(names) == len(self._position) > 1 and all(cells)


def _collect(section: _RowsUnderHeader, delimiter: str | None) -> PlainTable:
    source, headers = section.source, section.header.cells
    builder = TableBuilder(source, headers, delimiter)
    short_rows: list[int] = []
    for batch in filter(None, _batches(iter(section), headers, source)):
        short_rows += _add(batch, builder)
    if short_rows and headers[-1]:
        source.warn(
            f"has {counted(len(short_rows), 'row')} with fewer cells than the header, "
            f"first row {short_rows[0]}. The last cells count as blank."
        )
    return builder.table()


def _add(batch: Sequence[Row], builder: TableBuilder) -> list[int]:
    """Add a batch of rows, and return the numbers of the kept ones that are short of cells."""
    width, rows = len(builder.headers), [cells for _, cells in batch]
    numbers, lengths = np.array([number for number, _ in batch]), np.array(list(map(len, rows)))
    too_long = lengths > width
    for index in np.flatnonzero(lengths != width).tolist():
        too_long[index] = bool(filled_cells(rows[index][width:]))
        rows[index].extend([""] * (width - len(rows[index])))
    kept = builder.add(numbers, lambda i: as_text([cells[i] for cells in rows]), too_long=too_long)
    return numbers[kept & (lengths < width)].tolist()


def _batches(rows: Iterator[Row], headers: Sequence[str], source: Source) -> Iterator[list[Row]]:
    """Yield batches of rows, holding the last ones back until they are known to be no footer."""
    held: list[Row] = []
    while batch := list(islice(rows, _BATCH_ROWS)):
        batch[:0] = held
        held = batch[-FOOTER_ROWS:]
        yield batch[:-FOOTER_ROWS]
    yield without_footer(held, headers, source)


def _trimmed(cells: Iterable[str]) -> list[str]:
    return [cell.strip(PADDING) for cell in cells]
