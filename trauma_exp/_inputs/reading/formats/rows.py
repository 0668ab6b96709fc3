"""The tables within the rows of a text file or a sheet: under any title, above any footer."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice

import numpy as np

from trauma_exp._inputs.reading.formats.collector import Collector
from trauma_exp._inputs.reading.formats.footer import FOOTER_ROWS, without_footer
from trauma_exp._inputs.reading.formats.header_row import (
    Header,
    Row,
    adds_to_header,
    check_header,
    filled,
    position_columns,
    with_units,
)
from trauma_exp._inputs.reading.headers import SURE_HEADER, header_score, match_roles
from trauma_exp._inputs.reading.source import Source, counted
from trauma_exp._inputs.reading.table import Table
from trauma_exp._inputs.reading.text import PADDING, as_text

_BATCH_ROWS = 500
_MOST_HEADER_ROWS = 4
_SURELY_DATA = re.compile(r"\t[-+]?\d|\d[.,:°]\d")  # spares nearly every row a closer look
_NAME = re.compile(r"(?i)(?!(n/?a|nan|null|none|unknown|missing)$)[^\W\d]\D*")
_TOO_LONG = (
    "more cells than the header",
    "A value that holds the delimiter needs double quotes around it.",
)


def tables_under(
    header: Header, rows: Iterable[Row], source: Source, delimiter: str | None = None
) -> list[Table]:
    """One table, and another for each different header that was pasted in further down."""
    check_header(header, source)
    if header.row > 1:
        source.facts.append(f"header in row {header.row}")
    below = (row for row in rows if row[0] > header.row and "".join(row[1]).strip(PADDING))
    stretch = _Stretch(header, below, source)
    tables = [_collect(stretch, delimiter)]
    while later := stretch.next_header:
        stretch = _Stretch(later, below, source.part(f"{source.path} (from row {later.row})"))
        tables.append(_collect(stretch, delimiter))
    if len(tables) > 1:
        first = tables[0].source = source.part(f"{source.path} (under its first header)")
        first.dropped_rows, source.dropped_rows = source.dropped_rows, 0
        source.parts.insert(0, source.parts.pop())
    return tables


class _Stretch:
    """The rows of data under one header. Once they are used up, `next_header` is known."""

    def __init__(self, header: Header, rows: Iterator[Row], source: Source) -> None:
        self.header, self.source = header, source
        self.next_header: Header | None = None
        self._rows = rows
        self._header_rows: list[list[str]] = []  # they come again where files were joined
        self._has_role = lru_cache(100_000)(lambda cell: bool(match_roles([cell], source)))
        self._position = position_columns(header.cells, source)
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
        for row in self._rows:
            has_values = _SURELY_DATA.search("\t" + "\t".join(row[1]))
            if (has_values and row[1][0] not in header_cells) or not header_cells:
                yield row
            elif (cells := _trimmed(row[1])) in self._header_rows:
                continue
            elif self._is_shuffled_header(cells) or (not has_values and self._is_header(cells)):
                self.next_header = Header(row[0], cells, SURE_HEADER)
                return
            else:
                yield row

    def _is_shuffled_header(self, cells: list[str]) -> bool:
        return {*cells, ""} == {*self._header_rows[0], ""}

    def _is_header(self, cells: list[str]) -> bool:
        """It names a position or, in words that are not known, has names where positions belong."""
        if any(map(self._has_role, cells)) and header_score(cells, self.source) == SURE_HEADER:
            return True
        names = {cells[i] for i in self._position if i < len(cells) and _NAME.fullmatch(cells[i])}
        return len(names) == len(self._position) > 1 and all(cells)


def _collect(stretch: _Stretch, delimiter: str | None) -> Table:
    source, headers = stretch.source, stretch.header.cells
    collector = Collector(source, headers, delimiter)
    short_rows: list[int] = []
    for batch in filter(None, _batches(iter(stretch), headers, source)):
        short_rows += _add(batch, collector)
    if short_rows and headers[-1]:
        source.warn(
            f"has {counted(len(short_rows), 'row')} with fewer cells than the header, "
            f"first row {short_rows[0]}. The last cells count as blank."
        )
    return collector.table()


def _add(batch: Sequence[Row], collector: Collector) -> list[int]:
    """Gives the numbers of the rows that were kept and are short of cells."""
    width, rows = len(collector.headers), [cells for _, cells in batch]
    numbers, lengths = np.array([number for number, _ in batch]), np.array(list(map(len, rows)))
    too_long = lengths > width
    for index in np.flatnonzero(lengths != width).tolist():
        too_long[index] = bool(filled(rows[index][width:]))
        rows[index].extend([""] * (width - len(rows[index])))
    kept = collector.add(
        numbers, lambda i: as_text([cells[i] for cells in rows]), {_TOO_LONG: too_long}
    )
    return numbers[kept & (lengths < width)].tolist()


def _batches(rows: Iterator[Row], headers: Sequence[str], source: Source) -> Iterator[list[Row]]:
    """The last rows are held back until it is known that they are no footer."""
    held: list[Row] = []
    while batch := list(islice(rows, _BATCH_ROWS)):
        batch[:0] = held
        held = batch[-FOOTER_ROWS:]
        yield batch[:-FOOTER_ROWS]
    yield without_footer(held, headers, source)


def _trimmed(cells: Iterable[str]) -> list[str]:
    return [cell.strip(PADDING) for cell in cells]
