"""From a setting to its tables. This is where the file formats meet the meanings of columns."""

import os
from collections.abc import Mapping

from trauma_exp._inputs.reading.condition import Condition
from trauma_exp._inputs.reading.formats.detect import read_plain_tables
from trauma_exp._inputs.reading.lists import as_list, as_typed
from trauma_exp._inputs.reading.meanings.role_guide import RoleGuide
from trauma_exp._inputs.reading.meanings.roles import ROLES
from trauma_exp._inputs.reading.meanings.stacking import stacked
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.settings import FileSettings
from trauma_exp._inputs.reading.source import Source
from trauma_exp._support.errors import InputError


def source_of(name: str, settings: FileSettings, reads_cost: bool = False) -> Source:
    """What the setting `name` gives to be read, with the settings that go with it."""
    path = getattr(settings, name)
    if not isinstance(path, str | os.PathLike) and not as_list(path):
        raise InputError(f"instance.{name} is {path!r}; give the path of a file.")
    table = name.removeprefix("holdout_")
    conditions = {
        key: Condition(f"instance.{owner}_filter", str(key), value)
        for owner in (table, name)
        for key, value in getattr(settings, f"{owner}_filter").items()
        if value is not None
    }
    return Source(
        name,
        as_typed(path),
        RoleGuide,
        ROLES[table],
        columns=_as_text(getattr(settings, f"{table}_columns")),
        format=_as_text(getattr(settings, f"{table}_format")),
        conditions=list(conditions.values()),
        shared_crs=settings.crs,
        skip_bad_rows=settings.skip_bad_rows,
        reads_cost=reads_cost,
    )


def read_tables(source: Source) -> list[Table]:
    """Read a table for each file, and for each further header in a file."""
    return [Table(plain) for plain in read_plain_tables(source)]


def read_table(source: Source) -> Table:
    """Read all that a source holds as one table."""
    tables = read_tables(source)
    return tables[0] if len(tables) == 1 else stacked(tables, source)


def _as_text(settings: Mapping[str, object]) -> dict[str, str]:
    return {key: as_typed(value) for key, value in settings.items() if value is not None}
