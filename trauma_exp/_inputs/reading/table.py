"""A file's cells as text, looked up by role, and the rows found wanting so far."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from trauma_exp._inputs.reading.headers import Certainty, check_headers, match_roles
from trauma_exp._inputs.reading.source import Source, counted, listed, quoted
from trauma_exp._inputs.reading.text import Text, tidy
from trauma_exp._support.arrays import Bools, Ints
from trauma_exp._support.errors import InputError

_ROWS_SHOWN = 5


@dataclass(frozen=True)
class _Fault:
    rows: Bools
    problem: str
    roles: Sequence[str]
    advice: str


def wanted_columns(headers: Sequence[str], source: Source) -> list[int]:
    """The columns that a `Table` needs; the others are never loaded."""
    return sorted({i for match in match_roles(headers, source).values() for i in match.columns})


class Table:
    def __init__(
        self, source: Source, headers: Sequence[str], cells: Mapping[int, Text], row_numbers: Ints
    ) -> None:
        check_headers(headers, source)
        self.source = source
        self.headers = headers
        self.row_numbers = row_numbers  # as an editor or a spreadsheet shows them
        self.delimiter: str | None = None  # None where the format stores numbers as numbers
        self._matches = match_roles(headers, source)
        self._cells = {column: tidy(text) for column, text in cells.items()}
        self._read: dict[str, int] = {}
        self._faults: list[_Fault] = []
        if not len(self):
            raise source.error(f"has no rows under its header ({listed(headers)}).")

    def __len__(self) -> int:
        return len(self.row_numbers)

    def has(self, *roles: str) -> bool:
        return all(role in self._matches for role in roles)

    def certainty(self, role: str) -> int:
        return self._matches[role].certainty if self.has(role) else 0

    def is_guessed(self, role: str) -> bool:
        return self.certainty(role) == Certainty.SYNONYM

    def header(self, role: str) -> str:
        return self.headers[self._column(role)]

    def peek(self, role: str) -> Text:
        """The first column that may play a role, without a claim to have read it."""
        return self._cells[self._matches[role].columns[0]]

    def text(self, role: str) -> Text:
        self._read[role] = self._column(role)
        return self._cells[self._read[role]]

    def missing(self, what: str, *roles: str, advice: str = "") -> InputError:
        settings = " and ".join(map(self.source.column_setting, roles))
        layout = ("delimiter", "CHARACTER") if len(self.headers) == 1 else ("header_row", "NUMBER")
        return self.source.error(
            f"has no {what} among its columns ({listed(filter(None, self.headers), 30)}). "
            f"Choose with {settings}, or with {self.source.format_setting(*layout)} "
            f"if those are not the headers. {advice}".rstrip()
        )

    def reject(self, rows: Bools, problem: str, *roles: str, advice: str = "") -> None:
        """Mark rows as bad. `problem` completes "row 7 has …"; the roles' cells are quoted."""
        if rows.any():
            self._faults.append(_Fault(rows, problem, roles, advice))

    def good_rows(self) -> Bools:
        """Settle the rejected rows, by refusing the file or skipping them; note what was read."""
        bad = np.zeros(len(self), dtype=bool)
        for fault in self._faults:
            bad |= fault.rows
        source = self.source
        if bad.all():
            raise source.error(f"has no row that can be read: {self._describe(bad)}")
        if bad.any():
            count = f"has {counted(int(bad.sum()), 'bad row')} of {len(self):,}"
            if not source.skip_bad_rows:
                raise source.error(
                    f"{count}: {self._describe(bad)} Mend such rows, or leave them out with "
                    "instance.skip_bad_rows=true."
                )
            source.skipped_rows = int(bad.sum())
            source.warn(f"{count}, now left out: {self._describe(bad)}")
        source.facts[:0] = [counted(int((~bad).sum()), "row"), self._columns_read()]
        return ~bad

    def _column(self, role: str) -> int:
        if not self.has(role):
            raise self.missing(role, role)
        first, *others = columns = self._matches[role].columns
        if all(self._cells[first].equals(self._cells[other]) for other in others):
            return first
        names = [self.headers[column] for column in columns]
        advice = f"Choose one, as in {self.source.column_setting(role, names[0])}"
        raise self.source.error(
            f"has {len(names)} columns that could be the {role}: {listed(names)}. "
            f"{advice if len(set(names)) > 1 else 'Rename all but one'}."
        )

    def _columns_read(self) -> str:
        read = {role: self.headers[column] for role, column in self._read.items()}
        return "columns " + ", ".join(
            role if header == role else f"{role}={quoted(header)}" for role, header in read.items()
        )

    def _describe(self, bad: Bools) -> str:
        cases: list[str] = []
        advice: dict[str, None] = {}  # a set that keeps its order
        for row in np.flatnonzero(bad)[:_ROWS_SHOWN]:
            fault = next(fault for fault in self._faults if fault.rows[row])
            cells = ", ".join(
                f"{self.header(role)} is {quoted(self.peek(role)[row].as_py())}"
                for role in fault.roles
            )
            cases.append(f"row {self.row_numbers[row]} has {fault.problem}")
            cases[-1] += f" ({cells})" if cells else ""
            advice[fault.advice] = None
        more = "; and so on" if bad.sum() > _ROWS_SHOWN else ""
        return " ".join([f"{'; '.join(cases)}{more}.", *filter(None, advice)])
