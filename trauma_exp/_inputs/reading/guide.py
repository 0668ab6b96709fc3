"""All that the reader of a file format may know about the columns of the table that it reads."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Protocol

SURE_HEADER = 4  # the highest score
SHAPE_HEADERS = ("geometry x", "geometry y")  # the columns that a file's shapes become


class ColumnGuide(Protocol):
    """Answers a format's questions about a row of headers. Columns are known by their index."""

    @property
    def wants_shapes(self) -> bool:
        """Whether the position should come from the file's shapes, if it has any."""

    def use_shapes(self) -> None:
        """Take the position from the columns `SHAPE_HEADERS`."""

    def score(self, cells: Sequence[str]) -> int:
        """How much a row looks like the header, from 0 to `SURE_HEADER`."""

    def refuse_row_of_values(self, row: int, cells: Sequence[str], values: Sequence[bool]) -> None:
        """Raise an error if the supposed header is data, given which of its cells are values."""

    def columns(self, headers: Sequence[str]) -> Mapping[str, tuple[int, ...]]:
        """The columns that are recognized, by the name that settings have for them."""

    def has_position(self, headers: Sequence[str]) -> bool:
        """Whether two of the columns give a position in a known unit."""

    def position_columns(self, headers: Sequence[str]) -> list[int]:
        """The columns that hold a position or a part of one."""

    def unit_columns(self, headers: Sequence[str]) -> list[int]:
        """The columns whose meaning depends on a unit that their header may give."""

    def columns_to_load(self, headers: Sequence[str]) -> list[int]:
        """The columns that may be read. This also checks the settings against the headers."""


def columns_named(headers: Sequence[str], wanted: str) -> tuple[int, ...]:
    """Find the columns spelled exactly so or, failing that, so but for case and punctuation."""
    exact = tuple(i for i, header in enumerate(headers) if wanted and header == wanted)
    key = header_key(wanted)
    return exact or tuple(
        i for i, header in enumerate(headers) if key and header_key(header) == key
    )


def header_key(header: str) -> str:
    """Put a header in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header[:200]).casefold())
