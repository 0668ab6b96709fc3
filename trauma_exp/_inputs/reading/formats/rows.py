"""The table within the rows of a text file or a sheet: under any title, above any footer."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np
import pyarrow as pa

from trauma_exp._inputs.reading.files import require_room
from trauma_exp._inputs.reading.headers import SURE_HEADER, header_score
from trauma_exp._inputs.reading.source import Source, counted, listed
from trauma_exp._inputs.reading.table import Table, wanted_columns
from trauma_exp._inputs.reading.text import PADDING, Text, as_text

Row = tuple[int, list[str]]  # its number in the file, and its cells

BYTES_PER_ROW = 400  # at the peak of reading, with some to spare

_TITLE_ROWS = 50
_FOOTER_ROWS = 20
_BATCH_ROWS = 500
_TOTAL = re.compile(r"(?i)((grand |sub)?totals?|sum|합 ?계|총 ?계|소계|계)\s*:?")
_REMARK = re.compile(
    r"(?i)[※©]|```|[#*]+ |\(?\d[\d,]* (rows?|records?)\b|[^\W\d][^\d:]*:(\s|$)"
    r"|(sources?|notes?|totals?|generated|exported|printed|copyright|end of|page|출처|자료|총) "
)


def first_rows(rows: Iterable[Row], source: Source) -> list[Row]:
    """The rows that may be the header."""
    if (given := source.format.get("header_row")) is None:
        return list(islice(rows, _TITLE_ROWS))
    if not re.fullmatch("[1-9][0-9]{0,5}", given):
        raise source.bad_format("header_row", "a row number, counted from 1")
    return [row for row in islice(rows, int(given)) if row[0] == int(given)]


def find_header(candidates: Sequence[Row], source: Source) -> tuple[int, Row]:
    """The row that looks most like one, else the widest; with its score."""
    best = 0, max(candidates, key=lambda row: len(_filled(row[1])), default=(0, []))
    for row in candidates:
        if (score := header_score(row[1], source)) > best[0]:
            best = score, row
        if score == SURE_HEADER:
            break
    return best


def table_under(header: Row, rows: Iterable[Row], source: Source) -> Table:
    headers = [cell.strip(PADDING) for cell in header[1]]
    if not any(headers):
        if "header_row" in source.format:
            raise source.bad_format("header_row", f"the row of the headers in {source.path}")
        raise source.error(f"has no header in its first {_TITLE_ROWS} rows.")
    if header[0] > 1:
        source.facts.append(f"header in row {header[0]}")
    columns = _Columns(wanted_columns(headers, source), len(headers))
    for batch in _batches(_body(header, rows), source):
        columns.add(batch)
        source.check_row_limit(len(columns.row_numbers))
    return columns.table(headers, source)


class _Columns:
    """Gathers rows into compact columns, a batch at a time."""

    def __init__(self, wanted: Sequence[int], width: int) -> None:
        self.width = width
        self.chunks: dict[int, list[Text]] = {column: [as_text([])] for column in wanted}
        self.row_numbers: list[int] = []
        self.too_long: list[int] = []
        self.too_short: list[int] = []

    def add(self, batch: Sequence[Row]) -> None:
        for number, cells in batch:
            self.row_numbers.append(number)
            if len(cells) < self.width:
                self.too_short.append(number)
                cells.extend([""] * (self.width - len(cells)))
            elif len(cells) > self.width and _filled(cells[self.width :]):
                self.too_long.append(number)
        for column, chunks in self.chunks.items():
            chunks.append(as_text([cells[column] for _, cells in batch]))

    def table(self, headers: Sequence[str], source: Source) -> Table:
        require_room(source, len(self.row_numbers) * BYTES_PER_ROW)
        cells = {column: pa.concat_arrays(self.chunks.pop(column)) for column in list(self.chunks)}
        table = Table(source, headers, cells, np.array(self.row_numbers))
        table.reject(
            np.isin(table.row_numbers, self.too_long),
            "more cells than the header",
            advice="A value that holds the delimiter needs double quotes around it.",
        )
        if self.too_short and headers[-1]:
            source.warn(
                f"has {counted(len(self.too_short), 'row')} with fewer cells than the header, "
                f"first row {self.too_short[0]}. The last cells count as blank."
            )
        return table


def _body(header: Row, rows: Iterable[Row]) -> Iterator[Row]:
    """Without blank rows, or the header again where files were joined."""
    start, headers = header
    for row in rows:
        if row[0] > start and row[1] != headers and "".join(row[1]).strip(PADDING):
            yield row


def _batches(rows: Iterator[Row], source: Source) -> Iterator[list[Row]]:
    """The last rows are held back until it is known that they are no footer."""
    held: list[Row] = []
    while batch := list(islice(rows, _BATCH_ROWS)):
        batch[:0] = held
        held = batch[-_FOOTER_ROWS:]
        yield batch[:-_FOOTER_ROWS]
    end = _footer_start(held)
    footer = [", ".join(_filled(cells)) for _, cells in held[end:]]
    if any(len(_filled(cells)) > 2 for _, cells in held[end:]):  # full enough to have been data
        source.warn(f"ends in a row of totals, which is left out: {listed(footer, 2)}.")
    elif footer:
        source.facts.append(f"footer left out ({listed(footer, 2)})")
    yield held[:end]


def _footer_start(rows: Sequence[Row]) -> int:
    """A footer opens plainly as one, so that a last row with cells missing stays a bad row."""
    start = len(rows)
    for index in reversed(range(1, len(rows))):
        number, cells = rows[index]
        first, *others = _filled(cells)
        is_lone_text = not others and bool(re.search(r"[^\W\d]{2}", first))
        stands_apart = " " in first and (number > rows[index - 1][0] + 1 or len(cells) == 1)
        is_remark = len(others) < 2 and _REMARK.match(first)
        if _TOTAL.fullmatch(first) or is_remark or (is_lone_text and stands_apart):
            start = index
        elif not is_lone_text:
            break
    return start


def _filled(cells: Iterable[str]) -> list[str]:
    return [text for cell in cells if (text := cell.strip(PADDING))]
