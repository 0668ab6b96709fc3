"""Keeping only the rows that meet a table's conditions, and saying what was kept."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from trauma_exp._inputs.reading.condition import Condition
from trauma_exp._inputs.reading.guide import columns_named
from trauma_exp._inputs.reading.source import Source, counted, listed, quoted
from trauma_exp._inputs.reading.text import Text, distinct, tidy
from trauma_exp._support.arrays import Bools
from trauma_exp._support.errors import suggest

_MOST_VALUES_KEPT = 100_000
_VALUES_SHOWN = 10


class Filter:
    """A source's conditions, each tied to a column of one header."""

    def __init__(self, source: Source, headers: Sequence[str], delimiter: str | None) -> None:
        self._source = source
        self._columns = {each: _column(each, headers, source) for each in source.conditions}
        given = source.choice("decimal", ("point", "comma"))
        # The marks that could be the decimal one; a cell must fare alike under all of them.
        unknown = ".," if delimiter == ";" else "."
        self._marks = {"point": ".", "comma": ",", None: unknown}[given]
        self._verdict = lru_cache(_MOST_VALUES_KEPT)(self._judge)

    def keeps(self, rows: int, column: Callable[[int], Text]) -> Bools:
        kept = np.ones(rows, dtype=bool)
        for condition, index in self._columns.items():
            values, codes = distinct(tidy(column(index)))
            cells = zip(values.to_pylist(), np.bincount(codes).tolist(), strict=True)
            kept &= np.array([self._passes(condition, *cell) for cell in cells], dtype=bool)[codes]
        return kept

    def _passes(self, condition: Condition, cell: str, rows: int) -> bool:
        verdict = self._verdict(condition, cell)
        _tally(condition.seen, cell, rows)
        if verdict is None and cell:
            _tally(condition.incomparable, cell, rows)
        passes = condition.negated if verdict is None else verdict
        condition.passed += rows * passes
        return passes

    def _judge(self, condition: Condition, cell: str) -> bool | None:
        verdict, *others = {condition.holds(cell, mark) for mark in self._marks}
        if others:
            raise self._source.error(
                f"has {quoted(cell)} in the column of {condition.setting}, which could be a "
                f"decimal or thousands. Set {self._source.format_setting('decimal', 'comma')}, "
                "or point."
            )
        return verdict


def _tally(tally: Counter[str], cell: str, rows: int) -> None:
    if len(tally) < _MOST_VALUES_KEPT or cell in tally:
        tally[cell] += rows


def review_filter(source: Source, kept: int) -> None:
    """Note what the filter kept of all of a source's files, or refuse if that is nothing."""
    dropped = sum(part.dropped_rows for part in source.with_parts())
    if not source.conditions or not kept + dropped:
        return
    if not kept:
        to_blame = [each for each in source.conditions if not each.passed] or source.conditions
        raise source.error(
            f"has no row, of {dropped:,}, that meets "
            f"{' and '.join(each.setting for each in to_blame)}. "
            + " ".join(map(_commonest, to_blame))
        )
    source.facts.append(
        f"filter {' and '.join(map(str, source.conditions))} kept {counted(kept, 'row')} "
        f"and dropped {dropped:,}"
    )
    for condition in source.conditions:
        if condition.unmatched and not condition.negated:
            source.warn(
                f"has no row with {listed(condition.unmatched.values())}, which "
                f"{condition.setting} lists. {_commonest(condition)}"
            )
        if odd := condition.incomparable:
            source.warn(
                f"has cells that {condition.setting} cannot compare ({listed(odd, 3)}). "
                f"Their rows are {'kept' if condition.negated else 'dropped'}."
            )


def _column(condition: Condition, headers: Sequence[str], source: Source) -> int:
    """Find the column that a condition names by its header or, failing that, by its role."""
    name, roles = condition.column, source.guide.columns(headers)
    columns = columns_named(headers, name) or roles.get(name, ())
    if not columns:
        raise source.error(
            f"has no column {quoted(name)}, which {condition.setting} asks for. "
            f"{suggest(name, filter(None, headers))}"
        )
    if len(columns) > 1:
        raise source.error(
            f"has {len(columns)} columns that {condition.setting} could mean: "
            f"{listed(headers[i] for i in columns)}. Name one exactly, or rename the others."
        )
    return columns[0]


def _commonest(condition: Condition) -> str:
    tally = condition.seen.most_common(_VALUES_SHOWN)
    values = ", ".join(f"{quoted(value)} ({rows:,})" for value, rows in tally)
    sentence = f"The commonest values of {quoted(condition.column)} are {values}."
    if condition.incomparable:
        return f"{sentence} Only numbers, dates with the year first and 24-hour times compare."
    if "," in str(condition) and "[" not in str(condition):
        return f"{sentence} A list of values stands in brackets: [a,b]."
    return sentence
