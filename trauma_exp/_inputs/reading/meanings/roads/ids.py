"""The road table's ids, matched to those of the other tables."""

import re
from collections.abc import Sequence

import numpy as np

from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import counted, listed, quoted
from trauma_exp._inputs.reading.text import distinct
from trauma_exp._support.arrays import Ints
from trauma_exp._support.csv_writer import as_text


def look_up(table: Table, role: str, known: Sequence[str]) -> Ints:
    """Each row's index among the known ids, or -1."""
    values, codes = distinct(table.text(role))
    index = {name: i for i, name in enumerate(known)}
    # Our own tables have an apostrophe before what a spreadsheet would run.
    plain = {as_text(name): name for name in known}
    ids = [name if name in index else plain.get(name, name) for name in values.to_pylist()]
    unknown = [name for name in ids if name and name not in index]
    _review_ids(table, role, unknown, sorted(index.keys() - set(ids)), len(known))
    return np.array([index.get(name, -1) for name in ids])[codes]


def _review_ids(table: Table, role: str, unknown: list[str], absent: list[str], known: int) -> None:
    """Refuse or warn of ids that fail to match, which would quietly read as "no road"."""
    source = table.source
    if len(absent) == known:
        raise source.error(
            f"has none of the {role}s of the other tables: its column {quoted(table.header(role))} "
            f"holds {listed(unknown, 3)}, and they have {listed(absent, 3)}. Choose the matching "
            f"columns, here with {source.column_setting(role)}."
        )
    by_loose_form = {loose_id(name): name for name in absent}
    for name in unknown:
        if twin := by_loose_form.get(loose_id(name)):
            raise source.error(
                f"has the {role} {quoted(name)} where the other tables have {quoted(twin)}. "
                "Ids are text: write them alike."
            )
    if unknown:
        source.warn(
            f"has {counted(len(unknown), role)} that no other table has ({listed(unknown, 3)}). "
            "Their rows are not used."
        )
    if absent:
        source.warn(
            f"has no road for {counted(len(absent), role)} ({listed(absent, 3)}), "
            "so only a helicopter can serve there."
        )


def loose_id(name: str) -> str:
    """Reduce an id to what a spreadsheet would leave unchanged."""
    return re.sub(r"^0+|\.0*$|(?<=\.\d)0+$", "", name.casefold())
