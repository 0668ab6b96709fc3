"""From a setting to its tables. This is where the file formats meet the meanings of columns."""

import os
from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from trauma_exp._inputs.reading.condition import Condition
from trauma_exp._inputs.reading.formats.detect import read_plain_tables
from trauma_exp._inputs.reading.lists import as_typed
from trauma_exp._inputs.reading.meanings.role_guide import RoleGuide
from trauma_exp._inputs.reading.meanings.roles import ROLES
from trauma_exp._inputs.reading.meanings.stacking import stacked
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.settings import FileSettings
from trauma_exp._inputs.reading.source import Source
from trauma_exp._support.errors import InputError

_NO_LISTS = (str, bytes, Mapping, pd.DataFrame, pd.Series)


def source_of(name: str, settings: FileSettings, asked_roles: Collection[str] = ()) -> Source:
    """What the setting `name` gives to be read, with the settings that go with it."""
    path, entries = _path_and_entries(name, getattr(settings, name))
    table = name.removeprefix("holdout_")
    conditions = {
        key: Condition(f"instance.{owner}_filter", str(key), value)
        for owner in (table, name)
        for key, value in getattr(settings, f"{owner}_filter").items()
        if value is not None
    }
    return Source(
        name,
        path,
        RoleGuide,
        ROLES[table],
        columns=_as_text(getattr(settings, f"{table}_columns")),
        format=_as_text(getattr(settings, f"{table}_format")),
        conditions=list(conditions.values()),
        shared_crs=settings.crs,
        skip_bad_rows=settings.skip_bad_rows,
        asked_roles=asked_roles,
        entries=entries,
    )


def read_tables(source: Source) -> list[Table]:
    """Read a table for each file, and for each further header in a file."""
    return [Table(plain) for plain in read_plain_tables(source)]


def read_table(source: Source) -> Table:
    """Read all that a source holds as one table."""
    tables = read_tables(source)
    return tables[0] if len(tables) == 1 else stacked(tables, source)


def is_given(value: object) -> bool:
    """Whether a table's setting holds anything. A DataFrame refuses to be asked so plainly."""
    return not (value is None or (isinstance(value, str | bool | list | tuple) and not value))


def _path_and_entries(name: str, given: Any) -> tuple[str, list[Any]]:
    """Return what messages call a setting's value, and its entries if one is a DataFrame."""
    is_list = isinstance(given, Collection) and not isinstance(given, _NO_LISTS)
    entries = list(given) if is_list else [given]
    for entry in entries or [given]:
        if not isinstance(entry, str | os.PathLike | pd.DataFrame):
            is_short = isinstance(entry, int | float | None)
            described = repr(entry) if is_short else f"a value of type {type(entry).__name__}"
            raise InputError(
                f"instance.{name} {'holds' if is_list else 'is'} {described}; give the "
                "path of a file, a pandas DataFrame, or a list of those."
            )
    if not any(isinstance(entry, pd.DataFrame) for entry in entries):
        return as_typed(given), []
    return "DataFrame" if len(entries) == 1 else "list", entries


def _as_text(settings: Mapping[str, object]) -> dict[str, str]:
    return {key: as_typed(value) for key, value in settings.items() if value is not None}
