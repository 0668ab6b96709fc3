"""Builds a table a batch at a time, so that unwanted rows and columns never fill the memory."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa

from trauma_exp._inputs.reading.formats.filters import Filter
from trauma_exp._inputs.reading.formats.geometry import shape_coordinates
from trauma_exp._inputs.reading.guide import SHAPE_HEADERS
from trauma_exp._inputs.reading.plain_table import PREVIEW_ROWS, Fault, PlainTable
from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.text import Text, as_text, tidy
from trauma_exp._support.arrays import Bools, Ints

_BYTES_PER_ROW = 400  # at the peak of reading, with some to spare
_ROWS_BETWEEN_CHECKS = 100_000

# Faults of a row, each as a problem and its advice.
_NO_POINT = ("a line or several points, not one position", "Export a point for each.")
_TOO_LONG = (
    "more cells than the header",
    "A value that holds the delimiter needs double quotes around it.",
)


class TableBuilder:
    """Gathers the rows under one header that pass the filter."""

    def __init__(
        self,
        source: Source,
        headers: Sequence[str],
        delimiter: str | None = None,
        has_shapes: bool = False,
    ) -> None:
        headers = [*headers, *SHAPE_HEADERS] if has_shapes else headers
        loaded = source.guide.columns_to_load(headers)
        self.source, self.headers, self._delimiter = source, headers, delimiter
        self._filter = Filter(source, headers, delimiter)
        self._chunks = {column: [as_text([])] for column in loaded}
        self._preview = {i: [as_text([])] for i in range(len(headers)) if i not in self._chunks}
        self._numbers: list[Ints] = [np.empty(0, np.int64)]
        self._faulty_rows: dict[tuple[str, str], list[Ints]] = {}
        self._rows = 0

    def add(
        self, numbers: Ints, read: Callable[[int], Text], shapes: Any = None, too_long: Any = None
    ) -> Bools:
        """Take a batch of rows, whose columns `read` gives, and return those that are kept.

        `shapes` are the rows' shapely shapes, and `too_long` marks rows wider than the header.
        """
        faults, points = {_TOO_LONG: too_long}, {}
        if shapes is not None:
            coordinates, faults[_NO_POINT] = shape_coordinates(shapes, self.source)
            points = dict(enumerate(coordinates, len(self.headers) - len(coordinates)))
        column = cache(lambda index: points[index] if index in points else read(index))
        kept = self._filter.keeps(len(numbers), column)
        before, self._rows = self._rows, self._rows + int(kept.sum())
        self.source.dropped_rows += int((~kept).sum())
        if self._rows == before:
            return kept
        self.source.check_row_limit(self._rows)
        if before // _ROWS_BETWEEN_CHECKS < self._rows // _ROWS_BETWEEN_CHECKS:
            self.source.require_room(self._rows * _BYTES_PER_ROW)
        self._numbers.append(numbers[kept])
        for fault, rows in faults.items():
            if rows is not None and (found := np.flatnonzero(rows[kept])).size:
                self._faulty_rows.setdefault(fault, []).append(before + found)
        columns = self._chunks | self._preview if before < PREVIEW_ROWS else self._chunks
        for index, chunks in columns.items():
            chunks.append(column(index) if kept.all() else column(index).filter(kept))
        return kept

    def table(self) -> PlainTable:
        cells = {i: tidy(pa.concat_arrays(self._chunks.pop(i))) for i in list(self._chunks)}
        unloaded = {i: tidy(pa.concat_arrays(c)[:PREVIEW_ROWS]) for i, c in self._preview.items()}
        preview = {i: text[:PREVIEW_ROWS] for i, text in sorted((cells | unloaded).items())}
        numbers = np.concatenate(self._numbers)
        table = PlainTable(self.source, self.headers, cells, numbers, preview, self._delimiter)
        for (problem, advice), indices in self._faulty_rows.items():
            rows = np.zeros(len(table), dtype=bool)
            rows[np.concatenate(indices)] = True
            table.faults.append(Fault(rows, problem, advice))
        return table
