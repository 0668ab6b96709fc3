"""The plain table of text that the file formats give and that the meanings of columns read."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.text import Text
from trauma_exp._support.arrays import Bools, Ints

PREVIEW_ROWS = 200


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with some rows."""

    rows: Bools
    problem: str  # completes "row 7 has …"
    advice: str
    roles: Sequence[str] = ()  # the columns whose cells a message quotes


@dataclass(eq=False)
class PlainTable:
    """The rows under one header that passed the filter. Columns are known by their index."""

    source: Source
    headers: Sequence[str]
    cells: dict[int, Text]  # only the columns that may be read are loaded
    row_numbers: Ints  # as an editor or a spreadsheet shows them
    preview: dict[int, Text] = field(default_factory=dict)  # the first rows of every column
    delimiter: str | None = None  # None where the format stores numbers as numbers
    faults: list[Fault] = field(default_factory=list)
    row_files: NDArray[np.object_] | None = None  # where the rows come from several files

    def __len__(self) -> int:
        return len(self.row_numbers)

    def row(self, index: int | np.integer) -> str:
        """How a message names a row: "row 7", or "row 7 of b.csv"."""
        name = f"row {self.row_numbers[index]}"
        return name if self.row_files is None else f"{name} of {self.row_files[index]}"
