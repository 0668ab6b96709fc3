"""A table whose columns are looked up by role, and which collects its bad rows."""

import re
from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np
import pyarrow.compute as pc

from trauma_exp._inputs.reading.guide import columns_named
from trauma_exp._inputs.reading.meanings.headers import Certainty, RoleMatch, match_roles
from trauma_exp._inputs.reading.plain_table import Fault, PlainTable
from trauma_exp._inputs.reading.source import counted, listed, quoted
from trauma_exp._inputs.reading.text import Text, matches
from trauma_exp._support.arrays import Bools, Ints
from trauma_exp._support.errors import InputError

_ROWS_SHOWN = 5
_SPREADSHEET_ERROR = r"#(N/[ABD]|NV|Н/Д|[¡¿]?\p{Lu}[\p{Lu}_/0]+[!?])"  # in any of Excel's languages


class Table(PlainTable):
    """A plain table whose columns are looked up by role, and whose bad rows are collected."""

    def __init__(self, plain: PlainTable) -> None:
        super().__init__(**{field.name: getattr(plain, field.name) for field in fields(plain)})
        self._matches = match_roles(self.headers, self.source)
        self._read: dict[str, int] = {}

    def has(self, *roles: str) -> bool:
        return all(role in self._matches for role in roles)

    def certainty(self, role: str) -> int:
        return self._matches[role].certainty if self.has(role) else 0

    def is_guessed(self, role: str) -> bool:
        return self.certainty(role) == Certainty.SYNONYM

    def candidates(self, role: str) -> tuple[int, ...]:
        """The columns with the best claim to a role."""
        return self._matches[role].columns if self.has(role) else ()

    def assign(self, role: str, column: int | None) -> None:
        """Settle a role on a loaded column, or drop the role."""
        before = self._matches.pop(role, None)
        self._read.pop(role, None)
        if column is not None:
            certainty = before.certainty if before else Certainty.SYNONYM
            self._matches[role] = RoleMatch((column,), certainty)

    def move(self, role: str, new_role: str) -> None:
        """Give a role's columns to another role."""
        self._matches[new_role] = self._matches.pop(role)

    def header(self, role: str) -> str:
        return self.headers[self._index(role)]

    def spare_columns(self) -> list[int]:
        """List the columns that have no role."""
        taken = {column for match in self._matches.values() for column in match.columns}
        return [column for column in self.preview if column not in taken]

    def is_filtered(self, *columns: int) -> bool:
        """Whether a filter chose the rows by one of these columns."""
        names = [condition.column for condition in self.source.conditions]
        named = (columns_named(self.headers, name) or self.candidates(name) for name in names)
        return any(column in found for found in named for column in columns)

    def peek(self, role: str) -> Text:
        """Return the first column that may play a role, without noting it as read."""
        return self.cells[self._matches[role].columns[0]]

    def text(self, role: str) -> Text:
        """The column that plays a role. A cell such as `#N/A` in it makes its row bad."""
        is_first_reading = role not in self._read
        self._read[role] = self._index(role)
        text = self.cells[self._read[role]]
        if is_first_reading and pc.any(pc.starts_with(text, "#")).as_py():
            advice = "Recalculate or replace such cells."
            self.reject(matches(text, _SPREADSHEET_ERROR), "an error value", role, advice=advice)
        return text

    def reshaped(self, headers: Sequence[str], cells: dict[int, Text], rows: Ints) -> "Table":
        """A table with other columns, whose row `k` comes from this one's row `rows[k]`."""
        plain = PlainTable(self.source, headers, cells, self.row_numbers[rows], {}, self.delimiter)
        plain.row_files = None if self.row_files is None else self.row_files[rows]
        plain.faults = [replace(fault, rows=fault.rows[rows]) for fault in self.faults]
        return Table(plain)

    def missing(self, what: str, *roles: str, advice: str = "") -> InputError:
        source = self.source
        layout = ("delimiter", "CHARACTER") if len(self.headers) == 1 else ("header_row", "NUMBER")
        other_way = (
            f", or with {source.format_setting(*layout)} if those are not the headers "
            "(header_row=none if there are none)"
        )
        sentences = (
            f"has no {what} among its columns ({listed(filter(None, self.headers), 30)}).",
            f"Choose with {' and '.join(map(self._likely_setting, roles))}"
            f"{'' if layout[0] in source.format or source.entries else other_way}.",
            advice,
            source.hint,
        )
        return source.error(" ".join(filter(None, sentences)))

    def reject(self, rows: Bools, problem: str, *roles: str, advice: str = "") -> None:
        """Mark rows as bad. `problem` completes "row 7 has …"; the roles' cells are quoted."""
        if rows.any():
            self.faults.append(Fault(rows, problem, advice, roles))

    def good_rows(self) -> Bools:
        """Refuse the file or skip its bad rows, note what was read, and return the good rows."""
        bad = np.zeros(len(self), dtype=bool)
        for fault in self.faults:
            bad |= fault.rows
        source, count = self.source, f"has {counted(int(bad.sum()), 'bad row')} of {len(self):,}"
        if bad.sum() > len(self) / 2:
            count = "has no row that can be read" if bad.all() else count
            raise source.error(f"{count}: {self._describe(bad)} {self._why_most_rows_fail()}")
        if bad.any():
            if not source.skip_bad_rows:
                raise source.error(
                    f"{count}: {self._describe(bad)} Mend such rows, or leave them out with "
                    "instance.skip_bad_rows=true."
                )
            source.skipped_rows = int(bad.sum())
            source.warn(f"{count}, now left out: {self._describe(bad)}")
        source.facts[:0] = [counted(int((~bad).sum()), "row"), self._columns_read()]
        return ~bad

    def undecided(self, role: str, columns: Sequence[int], likeliest: int) -> InputError:
        """Make the error for several different columns that could all play one role."""
        names = [self.headers[column] for column in columns]
        advice = f"Choose one, as in {self.source.column_setting(role, self.headers[likeliest])}"
        return self.source.error(
            f"has {len(names)} columns that could be the {role}: {listed(names)}. "
            f"{advice if len(set(names)) > 1 else 'Rename all but one'}."
        )

    def _likely_setting(self, role: str) -> str:
        """Give a role's setting, with the one header that has the role in it, if there is one."""
        pattern = rf"(?i)(?<![a-z]){role}(g?itude)?(?![a-z])"
        found = [h for i in self.spare_columns() if re.search(pattern, h := self.headers[i])]
        return self.source.column_setting(role, found[0] if len(found) == 1 else "COLUMN")

    def _index(self, role: str) -> int:
        if not self.has(role):
            raise self.missing(role, role)
        first, *others = columns = self._matches[role].columns
        if not all(self.cells[first].equals(self.cells[other]) for other in others):
            raise self.undecided(role, columns, first)
        return first

    def _columns_read(self) -> str:
        read = {role: self.headers[column] for role, column in self._read.items()}
        return "columns " + ", ".join(
            role if header == role else f"{role}={quoted(header)}" for role, header in read.items()
        )

    def _describe(self, bad: Bools) -> str:
        cases: list[str] = []
        advice: dict[str, None] = {}  # a set that keeps its order
        for row in np.flatnonzero(bad)[:_ROWS_SHOWN]:
            fault = next(fault for fault in self.faults if fault.rows[row])
            cells = ", ".join(
                f"{self.header(role)} is {quoted(self.peek(role)[row].as_py())}"
                for role in filter(self.has, fault.roles)
            )
            cases.append(f"{self.row(row)} has {fault.problem}" + (f" ({cells})" if cells else ""))
            advice[fault.advice] = None
        more = "; and so on" if bad.sum() > _ROWS_SHOWN else ""
        return " ".join([f"{'; '.join(cases)}{more}.", *filter(None, advice)])

    def _why_most_rows_fail(self) -> str:
        """Why most rows may be bad, going by the commonest fault."""
        source, fault = self.source, max(self.faults, key=lambda fault: fault.rows.sum())
        opening = "More than half of a table is never skipped, since that suggests a misread:"
        if not (roles := list(filter(self.has, fault.roles))):
            return f"{opening} {fault.rows.sum():,} have {fault.problem}."
        headers = list(dict.fromkeys(map(self.header, roles)))
        return (
            f"{opening} {' or '.join(map(quoted, headers))} may be the wrong column (choose with "
            f"{source.column_setting(roles[0])}), or written in another way (see "
            f"instance.{source.table}_format). To drop rows on purpose, use a filter, such as "
            f"{source.filter_setting(headers[0], '!')} for those where it is empty."
        )
