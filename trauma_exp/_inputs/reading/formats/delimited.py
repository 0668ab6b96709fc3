"""Reads CSV and other text whose cells are parted by a delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from trauma_exp._inputs.reading.formats.header_row import Header, Row, find_header
from trauma_exp._inputs.reading.formats.rows import tables_under
from trauma_exp._inputs.reading.guide import SURE_HEADER
from trauma_exp._inputs.reading.plain_table import PlainTable
from trauma_exp._inputs.reading.source import Source
from trauma_exp._support.errors import InputError

_USUAL_DELIMITERS = ",;\t|"
_NAMED_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
_QUOTES = {"double": '"', "single": "'", "none": None}
_MARKS = re.compile(r"[^\w \r\n\"'.()\[\]/+-]+")
_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?")
_ROWS_COMPARED = 20
_STAND_IN = "\x1f"  # for a delimiter of several characters, which `csv` does not take


def read_delimited(data: bytes, source: Source) -> list[PlainTable]:
    """Read a text file with the delimiter that gives the best header.

    `csv.Sniffer` goes by how often a character occurs, so titles and decimal commas mislead it;
    and the readers of Arrow and pandas do not tell on which line a row starts.
    """
    given = _given_delimiter(source)
    found = {mark: _find_header(data, mark, source) for mark in given or _USUAL_DELIMITERS}
    # A wordy header has spaces and commas in it, but the rows under it do not split alike there.
    even = [mark for mark in found if _splits_evenly(data, mark, found[mark], source)]
    rivals = [m for m in found if m in even or all(found[m].row != found[e].row for e in even)]
    delimiter = max(rivals, key=lambda m: (found[m].score, m in even, len(found[m].cells)))
    header, is_even = found[delimiter], delimiter in even
    for mark in () if given else _other_marks(data):
        # `~|~` gives as good a header as the `|` in it, but only it gives clean cells.
        is_fuller = delimiter in mark
        if is_fuller or (header.score < SURE_HEADER and not is_even):
            other = _find_header(data, mark, source)
            is_fuller &= other.row == header.row  # `,#` splits only a row of tags
            if other.score + is_fuller > header.score and other.width >= max(2, header.width):
                delimiter, header = mark, other
    if delimiter != ",":
        source.facts.append(f"delimiter {delimiter!r}")
    return tables_under(header, _rows(data, delimiter, source), source, delimiter)


def _given_delimiter(source: Source) -> list[str]:
    if (given := source.format.get("delimiter")) is None:
        return []
    delimiter = _NAMED_DELIMITERS.get(given.lower(), given)
    if not re.fullmatch(r'[^"\r\n]|[^\w"\r\n]+', delimiter):
        raise source.bad_format("delimiter", "its characters, or comma, semicolon, tab or space")
    return [delimiter]


def _splits_evenly(data: bytes, delimiter: str, header: Header, source: Source) -> bool:
    """Whether a header of words and the rows under it have the same number of cells."""
    if header.width < 2 or not header.row or any(map(_NUMBER.match, header.cells)):
        return False
    below = (cells for row, cells in _readable_rows(data, delimiter, source) if row > header.row)
    widths = [len(cells) for cells in islice(filter(None, below), _ROWS_COMPARED)]
    return widths.count(len(header.cells)) > len(widths) / 2


def _other_marks(data: bytes) -> list[str]:
    """List the unusual delimiters that the first lines could have, the likeliest first."""
    marks = Counter(_MARKS.findall(data[:10_000].decode(errors="ignore")))
    unusual = [mark for mark, _ in marks.most_common() if mark.strip(_USUAL_DELIMITERS)]
    return [*unusual[:4], " "]


def _find_header(data: bytes, delimiter: str, source: Source) -> Header:
    source.choice("quote", _QUOTES)  # so that its error is not taken for one of the rows'
    return find_header(_readable_rows(data, delimiter, source), source)


def _readable_rows(data: bytes, delimiter: str, source: Source) -> Iterator[Row]:
    with suppress(InputError):  # quotes can look broken merely because the delimiter is wrong
        yield from _rows(data, delimiter, source)


def _rows(data: bytes, delimiter: str, source: Source) -> Iterator[Row]:
    """Yield each row with the number of the line that it starts on.

    A stray quote would silently swallow the lines after it. So once the quoting is seen to be
    sloppy, the rest is read leniently, but no cell may span lines any more.
    """
    done, width = 0, 0
    for strict in (True, False):
        skipped = done
        reader = _reader(data, delimiter, source, skipped, strict)
        with suppress(csv.Error):
            for cells in reader:
                end = skipped + reader.line_num
                if end > done + 1 and not strict:
                    break
                if end > done + 1 and _swallows_rows(cells, reader.dialect.delimiter, width):
                    raise source.error(
                        f"has a quote in row {done + 1} that is not closed until row {end}, "
                        f"which makes one row of them. {_how_to_mend_quotes(source)}"
                    )
                yield done + 1, cells
                done, width = end, len(cells) or width
            else:
                return
    raise source.error(
        f"has a quote that is not closed, or a cell of more than {csv.field_size_limit():,} "
        f"characters, in row {done + 1}. {_how_to_mend_quotes(source)}"
    )


def _reader(data: bytes, delimiter: str, source: Source, skipped: int, strict: bool) -> Any:
    lines: Iterator[str] = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    if len(delimiter) > 1:
        lines = (line.replace(delimiter, _STAND_IN) for line in lines)
    quote = _QUOTES[source.choice("quote", _QUOTES) or "double"]
    return csv.reader(
        islice(lines, skipped, None),
        delimiter=delimiter if len(delimiter) == 1 else _STAND_IN,
        quotechar=quote,
        quoting=csv.QUOTE_MINIMAL if quote else csv.QUOTE_NONE,
        skipinitialspace=True,
        strict=strict,
    )


def _swallows_rows(cells: list[str], delimiter: str, width: int) -> bool:
    """Whether a cell of several lines holds rows: lines as wide as rows, and with numbers."""
    lines = delimiter.join(cells).splitlines()
    full_lines = sum(line.count(delimiter) >= width - 1 for line in lines)
    spanning = [parts for cell in cells if len(parts := cell.splitlines()) > 1]
    pieces = [piece for parts in spanning for part in parts for piece in part.split(delimiter)]
    numbers = sum(bool(_NUMBER.fullmatch(piece.strip())) for piece in pieces)
    return width > 1 and full_lines > 1 and numbers >= (1 if width <= 3 else 2)


def _how_to_mend_quotes(source: Source) -> str:
    return (
        f"Mend that row or, if quotes are plain text, set {source.format_setting('quote', 'none')}."
    )
