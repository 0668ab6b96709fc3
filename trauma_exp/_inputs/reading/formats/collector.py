"""A `Table` built a batch at a time, so that rows and columns not wanted never fill the memory."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np
import pyarrow as pa

from trauma_exp._inputs.reading.files import require_room
from trauma_exp._inputs.reading.filters import Filter
from trauma_exp._inputs.reading.headers import (
    check_headers,
    columns_named,
    match_roles,
    wanted_columns,
)
from trauma_exp._inputs.reading.source import Source, quoted
from trauma_exp._inputs.reading.table import PREVIEW_ROWS, Table
from trauma_exp._inputs.reading.text import Text, as_text, tidy
from trauma_exp._support.arrays import Bools, Ints

_BYTES_PER_ROW = 400  # at the peak of reading, with some to spare
_ROWS_BETWEEN_CHECKS = 100_000

Flaws = Mapping[tuple[str, str], Bools]  # a problem and its advice, and the rows that have it


class Collector:
    """Gathers the rows under one header that pass the filter."""

    def __init__(self, source: Source, headers: Sequence[str], delimiter: str | None = None):
        if source.is_part:
            _drop_settings_for_other_parts(source, headers)
        check_headers(headers, source)
        self.source, self.headers, self._delimiter = source, headers, delimiter
        self._filter = Filter(source, headers, delimiter)
        self._chunks = {column: [as_text([])] for column in wanted_columns(headers, source)}
        self._preview = {i: [as_text([])] for i in range(len(headers)) if i not in self._chunks}
        self._numbers: list[Ints] = [np.empty(0, np.int64)]
        self._flawed: dict[tuple[str, str], list[Ints]] = {}
        self._rows = 0

    def add(self, numbers: Ints, column: Callable[[int], Text], flaws: Flaws) -> Bools:
        """Take a batch: its rows' numbers and a way to get its columns. Gives the rows kept."""
        column = cache(column)
        kept = self._filter.keeps(len(numbers), column)
        before, self._rows = self._rows, self._rows + int(kept.sum())
        self.source.dropped_rows += int((~kept).sum())
        if self._rows == before:
            return kept
        self.source.check_row_limit(self._rows)
        if before // _ROWS_BETWEEN_CHECKS < self._rows // _ROWS_BETWEEN_CHECKS:
            require_room(self.source, self._rows * _BYTES_PER_ROW)
        self._numbers.append(numbers[kept])
        for flaw, rows in flaws.items():
            self._flawed.setdefault(flaw, []).append(before + np.flatnonzero(rows[kept]))
        columns = self._chunks | self._preview if before < PREVIEW_ROWS else self._chunks
        for index, chunks in columns.items():
            chunks.append(column(index) if kept.all() else column(index).filter(kept))
        return kept

    def table(self) -> Table:
        cells = {i: pa.concat_arrays(self._chunks.pop(i)) for i in list(self._chunks)}
        table = Table(self.source, self.headers, cells, np.concatenate(self._numbers))
        table.delimiter = self._delimiter
        for index, chunks in self._preview.items():
            table.preview[index] = tidy(pa.concat_arrays(chunks)[:PREVIEW_ROWS])
        table.preview = dict(sorted(table.preview.items()))
        for (problem, advice), indices in self._flawed.items():
            rows = np.zeros(len(table), dtype=bool)
            rows[np.concatenate(indices)] = True
            table.reject(rows, problem, advice=advice)
        return table


def _drop_settings_for_other_parts(source: Source, headers: Sequence[str]) -> None:
    """A column set by hand may be in only some of several files; the rest go by their header."""
    for role, name in list(source.columns.items()):
        if name.lower() in ("", "none") or columns_named(headers, name):
            continue
        del source.columns[role]
        if match := match_roles(headers, source).get(role):
            source.warn(
                f"has no column {quoted(name)}, so its {role} is read from "
                f"{quoted(headers[match.columns[0]])}."
            )
        else:
            source.columns[role] = name
