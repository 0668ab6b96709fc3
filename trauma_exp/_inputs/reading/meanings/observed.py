"""What really happened on each call: the minutes to hospital, which hospital, and by what means."""

from collections.abc import Sequence

import numpy as np

from trauma_exp._inputs.reading.meanings.numbers import read_numbers
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import counted
from trauma_exp._inputs.reading.text import distinct, folded, is_blank, matches
from trauma_exp._problem.calls import Labels, Observed

_MOST_LIKELY_MIN = 600
_MODES = {
    "ground": "(by )?(ground|road|land|car|drive|driven)( ambulance)?|ambulance",
    "air": "(by )?(air|helicopter|heli|hems|flight|flown)( ambulance)?",
}


def read_observed(table: Table) -> Observed | None:
    """Read the observed columns that the user named. An empty cell is unknown."""
    if not table.has("observed_min"):
        for role in filter(table.has, ("observed_center", "observed_mode")):
            raise table.source.error(
                f"has a column for {role}, which is read only with the minutes of the trips. "
                f"Name those with {table.source.column_setting('observed_min')}."
            )
        return None
    return Observed(_minutes(table), _centers(table), _modes(table))


def joined_observed(parts: Sequence[Observed | None]) -> Observed | None:
    """Join the observations of several files, which all have the named columns or none."""
    if not (known := [part for part in parts if part]):
        return None

    def joined(columns: list[Labels]) -> Labels:
        firsts = np.cumsum([0, *(len(column.names) for column in columns)])
        codes = [column.codes + first for column, first in zip(columns, firsts, strict=False)]
        return Labels(np.concatenate(codes), sum((column.names for column in columns), ()))

    minutes = np.concatenate([part.minutes for part in known])
    return Observed(minutes, joined([p.center for p in known]), joined([p.mode for p in known]))


def _minutes(table: Table) -> np.ndarray:
    minutes = read_numbers(table, "observed_min")
    is_bad = ~(minutes > 0) & ~is_blank(table.text("observed_min"))
    advice = "Give minutes from the call to the hospital, and leave the cell empty if unknown."
    table.reject(is_bad, "no minutes above 0", "observed_min", advice=advice)
    if long := int((minutes > _MOST_LIKELY_MIN).sum()):
        table.source.warn(
            f"has {counted(long, 'observed trip')} of over {_MOST_LIKELY_MIN} minutes, up to "
            f"{np.nanmax(minutes):g}. If those are seconds, convert them; if they are a code for "
            "unknown, empty the cells."
        )
    return minutes


def _centers(table: Table) -> Labels:
    if not table.has("observed_center"):
        return Labels(np.zeros(len(table), dtype=np.int64), ("",))
    names, codes = distinct(table.text("observed_center"))
    return Labels(codes, tuple(names.to_pylist()))


def _modes(table: Table) -> Labels:
    codes = np.zeros(len(table), dtype=np.int64)
    if table.has("observed_mode"):
        text = folded(table.text("observed_mode"))
        for code, words in enumerate(_MODES.values(), 1):
            codes[matches(text, words)] = code
        is_bad = (codes == 0) & ~matches(text, "|unknown")
        advice = "Write ground or air, and leave the cell empty if unknown."
        table.reject(is_bad, "no known mode", "observed_mode", advice=advice)
    return Labels(codes, ("", *_MODES))
