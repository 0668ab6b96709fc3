"""What plans call each site, and what people do."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trauma_exp._inputs.reading.meanings.cells import two_rows
from trauma_exp._inputs.reading.meanings.placement import RowPositions
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import counted, listed, quoted
from trauma_exp._inputs.reading.text import is_blank, matches
from trauma_exp._support.arrays import Bools, Floats

Texts = NDArray[np.object_]

# The roles whose values might add up over a site's rows, and their columns.
_AMOUNTS = {"capacity": "own_capacity", "helicopters_today": "helicopters_today"}


def read_ids(table: Table) -> tuple[Texts, Texts]:
    """Read ids and names. With no id column the names serve, and with neither the rows do."""
    source = table.source
    if not table.has("id") and not table.has("name"):
        source.facts.append(f"ids are row numbers (or set {source.column_setting('id')})")
        # Not the bare number, which a road table or a plan could use for another site.
        ids = np.array([table.row(i).replace(" ", "_") for i in range(len(table))], dtype=object)
        return ids, ids
    id_role = "id" if table.has("id") else "name"
    text = table.text(id_role)
    table.reject(is_blank(text), "no id", id_role)
    rounded = matches(text, r"\d[.,]\d+[Ee]\+\d\d")
    advice = "Format the column as text and export it again."
    table.reject(rounded, "an id that a spreadsheet has rounded", id_role, advice=advice)
    if id_role == "name":
        source.facts.append("names serve as ids")
    ids = text.to_numpy(zero_copy_only=False)
    if not table.has("name"):
        return ids, ids
    names = table.text("name").to_numpy(zero_copy_only=False)
    return ids, np.where(names == "", ids, names)


def repeated_rows(
    table: Table, ids: Texts, position: Floats, columns: Mapping[str, Any], good: Bools
) -> Bools:
    """Find the rows that repeat an earlier site in all that is read, as its wards' rows do."""
    rows = pd.DataFrame({"id": ids, "first": position[:, 0], "second": position[:, 1], **columns})
    repeated = np.zeros(len(table), dtype=bool)
    repeated[good] = rows[good].duplicated()
    if not repeated.any():
        return repeated
    source, what = table.source, counted(int(repeated.sum()), "row")
    source.facts.append(f"{what} of a site listed before left out")
    for role, name in _AMOUNTS.items():
        if name in columns and np.nan_to_num(columns[name][repeated], posinf=0).any():
            source.warn(
                f"lists a site again in {what}, first {table.row(repeated.argmax())}. Its {role} "
                "counts once; if the rows should add up, put their sum in one row."
            )
    return repeated


def unique_ids(table: Table, ids: list[str], located: RowPositions) -> list[str]:
    """Check that the good rows' ids differ. A repeat is never skipped: either could be meant."""
    source = table.source
    if not table.has("id"):
        ids = _namesakes_told_apart(ids, located)
    first_seen: dict[str, int] = {}
    for index, site in enumerate(ids):
        if (first := first_seen.setdefault(site, index)) != index:
            rows = two_rows(located.row(first), located.row(index))
            raise source.error(
                f"has the id {quoted(site)} twice, in {rows}. Give each "
                f"site its own id, or choose a column with {source.column_setting('id')}."
            )
    return ids


def _namesakes_told_apart(names: list[str], located: RowPositions) -> list[str]:
    """Add the position to namesakes, so that a stored plan still fits after rows are moved."""
    uses = Counter(names)
    ids = [
        name if uses[name] == 1 else f"{name} ({first:.3f} {second:.3f})"
        for name, (first, second) in zip(names, located.position, strict=True)
    ]
    if changed := [new for old, new in zip(names, ids, strict=True) if old != new]:
        located.source.warn(
            f"has {counted(len(changed), 'site')} with the name of another, and no id column. "
            f"Their ids have the position added: {listed(changed, 3)}."
        )
    return ids
