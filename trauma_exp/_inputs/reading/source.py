"""One input file with its settings, and the wording of messages about it."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

from trauma_exp._inputs.reading.condition import Condition
from trauma_exp._inputs.reading.guide import ColumnGuide
from trauma_exp._problem.size_limits import (
    MAX_CALLS,
    MAX_CENTERS,
    MAX_HELIPORTS,
    MAX_PLACES,
    require_memory,
)
from trauma_exp._support.errors import InputError
from trauma_exp._support.shell import quote

TABLES = (
    "calls",
    "places",
    "holdout_calls",
    "centers",
    "heliports",
    "roads",
    "no_fly",
    "residents",
)

_MAX_ROWS = {
    "places": MAX_PLACES,
    "residents": MAX_PLACES,
    "centers": MAX_CENTERS,
    "heliports": MAX_HELIPORTS,
}
_LONGEST_QUOTE = 60


@dataclass
class Source:
    """What one setting names to be read. It also gathers what the run will say about that.

    Each of several files, or each stretch under a header of its own, is a `part`.
    """

    name: str  # the setting that names it, such as `holdout_calls`
    path: str  # as typed, so perhaps a list or a pattern
    make_guide: Callable[["Source"], ColumnGuide]
    roles: tuple[str, ...] = ()  # what its columns can stand for
    columns: dict[str, str] = field(default_factory=dict)
    format: dict[str, str] = field(default_factory=dict)
    conditions: list[Condition] = field(default_factory=list)
    shared_crs: str | None = None
    skip_bad_rows: bool = False
    asked_roles: Collection[str] = ()  # those of the roles read only on request that are wanted
    entries: Sequence[Any] = ()  # where a DataFrame is given: it, or the list that it is in
    is_part: bool = False
    hint: str = ""  # a last sentence for the error that a header or a column is missing

    files: list[Path] = field(default_factory=list, init=False)
    parts: list["Source"] = field(default_factory=list, init=False)
    facts: list[str] = field(default_factory=list, init=False)
    warnings: list[str] = field(default_factory=list, init=False)
    dropped_rows: int = field(default=0, init=False)  # by the filter
    says_more: str = field(default="", init=False)  # the key by which a download promises more
    says_total: int = field(default=0, init=False)  # the records that it says there are in all
    skipped_rows: int = field(default=0, init=False)

    def part(self, path: str, entries: Sequence[Any] = ()) -> "Source":
        """Make a source with the same settings, whose notes and warnings are reported apart."""
        part = replace(self, path=path, entries=entries, is_part=True)
        part.columns, part.format = dict(self.columns), dict(self.format)
        self.parts.append(part)
        return part

    def with_parts(self) -> Iterator["Source"]:
        yield self
        for part in self.parts:
            yield from part.with_parts()

    def __str__(self) -> str:
        return f"{self.name.replace('_', ' ')} {'' if self.entries else 'file '}{self.path}"

    @property
    def table(self) -> str:
        return self.name.removeprefix("holdout_")

    @property
    def guide(self) -> ColumnGuide:
        return self.make_guide(self)

    def error(self, predicate: str) -> InputError:
        """Make an error whose sentence begins with this file and goes on with `predicate`."""
        return InputError(f"The {self} {predicate}")

    def warn(self, predicate: str) -> None:
        self.warnings.append(f"The {self} {predicate}")

    def column_setting(self, role: str, header: str = "COLUMN") -> str:
        return _pasteable(f"instance.{self.table}_columns.{role}", header)

    def format_setting(self, key: str, value: str) -> str:
        return _pasteable(f"instance.{self.table}_format.{key}", value)

    def filter_setting(self, header: str, condition: str) -> str:
        return quote(f"instance.{self.table}_filter.{header}={condition}")

    def bad_format(self, key: str, wanted: str) -> InputError:
        return InputError(
            f"instance.{self.table}_format.{key} is {self.format[key]!r}; give {wanted}."
        )

    def choice(self, key: str, choices: Iterable[str]) -> str | None:
        """Return a format setting that must be one of a few words, or None if it is not set."""
        if key not in self.format:
            return None
        if (value := self.format[key].lower()) not in choices:
            raise self.bad_format(key, f"one of {listed(choices)}")
        return value

    def require_room(self, needed_bytes: float) -> None:
        advice = "Leave out rows or columns that you do not need."
        require_memory(needed_bytes, f"The {self}", advice)

    def check_row_limit(self, rows: int) -> None:
        if rows > (limit := _MAX_ROWS.get(self.table, MAX_CALLS)):
            raise self.error(
                f"has more than {limit:,} rows, which is the limit. Keep fewer, as with "
                f"{self.filter_setting('COLUMN', 'VALUE')}."
            )


def quoted(text: str) -> str:
    """Quote a user's text, short and printable."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def listed(texts: Iterable[str], most: int = 8) -> str:
    shown = [quoted(text) for text in islice(texts, most + 1)]
    return ", ".join(shown[:most] + ["…"] * (len(shown) > most))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _pasteable(setting: str, value: str) -> str:
    needs_no_quotes = re.fullmatch(r"[-%/:.,\w]+", value)
    return f"{setting}={value if needs_no_quotes else quote(value)}"
