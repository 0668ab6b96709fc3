"""One input file with its settings, and the wording of messages about it."""

import os
import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice

from trauma_exp._inputs.reading.roles import ROLES
from trauma_exp._inputs.reading.settings import FileSettings
from trauma_exp._problem.size_limits import MAX_CALLS, MAX_CENTERS, MAX_HELIPORTS, MAX_PLACES
from trauma_exp._support.errors import InputError

_MAX_ROWS = {"places": MAX_PLACES, "centers": MAX_CENTERS, "heliports": MAX_HELIPORTS}
_LONGEST_QUOTE = 60


@dataclass
class Source:
    """A file to read. It also gathers what the run will say about the file."""

    name: str  # the setting that names it, such as `holdout_calls`
    path: str
    columns: dict[str, str] = field(default_factory=dict)
    format: dict[str, str] = field(default_factory=dict)
    shared_crs: str | None = None
    skip_bad_rows: bool = False
    facts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    skipped_rows: int = 0

    @classmethod
    def of(cls, name: str, settings: FileSettings) -> "Source":
        path = getattr(settings, name)
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"instance.{name} is {path!r}; give the path of a file.")
        source = cls(name, str(path), shared_crs=settings.crs, skip_bad_rows=settings.skip_bad_rows)
        source.columns = _as_text(getattr(settings, f"{source.table}_columns"))
        source.format = _as_text(getattr(settings, f"{source.table}_format"))
        return source

    def __str__(self) -> str:
        return f"{self.name.replace('_', ' ')} file {self.path}"

    @property
    def table(self) -> str:
        return self.name.removeprefix("holdout_")

    @property
    def roles(self) -> tuple[str, ...]:
        return ROLES[self.table]

    def error(self, predicate: str) -> InputError:
        """An error whose sentence begins with this file."""
        return InputError(f"The {self} {predicate}")

    def warn(self, predicate: str) -> None:
        self.warnings.append(f"The {self} {predicate}")

    def column_setting(self, role: str, header: str = "COLUMN") -> str:
        return _pasteable(f"instance.{self.table}_columns.{role}", header)

    def format_setting(self, key: str, value: str) -> str:
        return _pasteable(f"instance.{self.table}_format.{key}", value)

    def bad_format(self, key: str, wanted: str) -> InputError:
        return InputError(
            f"instance.{self.table}_format.{key} is {self.format[key]!r}; give {wanted}."
        )

    def choice(self, key: str, choices: Iterable[str]) -> str | None:
        """A format setting that must be one of a few words, if it is set."""
        if key not in self.format:
            return None
        if (value := self.format[key].lower()) not in choices:
            raise self.bad_format(key, f"one of {listed(choices)}")
        return value

    def check_row_limit(self, rows: int) -> None:
        if rows > (limit := _MAX_ROWS.get(self.table, MAX_CALLS)):
            raise self.error(f"has more than {limit:,} rows, which is the limit. Use fewer.")


def quoted(text: str) -> str:
    """A user's text, short and printable."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def listed(texts: Iterable[str], most: int = 8) -> str:
    shown = [quoted(text) for text in islice(texts, most + 1)]
    return ", ".join(shown[:most] + ["…"] * (len(shown) > most))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _pasteable(setting: str, value: str) -> str:
    needs_no_quotes = re.fullmatch(r"[-%/:.,\w]+", value)
    return f"{setting}={value if needs_no_quotes else shlex.quote(value)}"


def _as_text(settings: Mapping[str, object]) -> dict[str, str]:
    return {key: str(value) for key, value in settings.items() if value is not None}
