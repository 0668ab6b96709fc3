"""CSV and its kin."""

import csv
import io
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from trauma_exp._inputs.reading.formats.rows import Row, find_header, first_rows, table_under
from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.table import Table
from trauma_exp._support.errors import InputError

_USUAL_DELIMITERS = ",;\t|"
_NAMED_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}


def read_delimited(data: bytes, source: Source) -> Table:
    """The delimiter is the one that gives the best header.

    `csv.Sniffer` goes by how often a character occurs, so titles and decimal commas mislead it;
    and the readers of Arrow and pandas do not tell on which line a row starts.
    """
    found = {mark: _find_header(data, mark, source) for mark in _delimiters(source)}
    delimiter = max(found, key=lambda mark: (found[mark][0], len(found[mark][1][1])))
    if delimiter != ",":
        source.facts.append(f"delimiter {delimiter!r}")
    table = table_under(found[delimiter][1], _rows(data, delimiter, source), source)
    table.delimiter = delimiter
    return table


def _delimiters(source: Source) -> str:
    if (given := source.format.get("delimiter")) is None:
        return _USUAL_DELIMITERS
    delimiter = _NAMED_DELIMITERS.get(given.lower(), given)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise source.bad_format("delimiter", "one character, or comma, semicolon, tab or space")
    return delimiter


def _find_header(data: bytes, delimiter: str, source: Source) -> tuple[int, Row]:
    def readable_rows() -> Iterator[Row]:
        with suppress(InputError):  # quotes can look broken merely because the delimiter is wrong
            yield from _rows(data, delimiter, source)

    return find_header(first_rows(readable_rows(), source), source)


def _rows(data: bytes, delimiter: str, source: Source) -> Iterator[Row]:
    """Each row with the line it starts on.

    A stray quote would silently swallow the lines after it. So once the quoting is seen to be
    sloppy, the rest is read leniently, but no cell may span lines any more.
    """
    done = 0
    for strict in (True, False):
        lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
        skipped = done
        reader = csv.reader(
            islice(lines, skipped, None), delimiter=delimiter, skipinitialspace=True, strict=strict
        )
        with suppress(csv.Error):
            for cells in reader:
                end = skipped + reader.line_num
                if not strict and end > done + 1:
                    break
                yield done + 1, cells
                done = end
            else:
                return
    raise source.error(
        f"has a double quote that is not closed, or a cell of more than "
        f"{csv.field_size_limit():,} characters, in row {done + 1}. Mend that row."
    )
