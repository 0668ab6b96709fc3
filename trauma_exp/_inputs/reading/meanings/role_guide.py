"""The answers that the file formats need about a table's headers, from the columns' roles."""

from collections.abc import Sequence

from trauma_exp._inputs.reading.guide import SHAPE_HEADERS, SURE_HEADER, columns_named
from trauma_exp._inputs.reading.meanings.headers import check_headers, fits, match_roles
from trauma_exp._inputs.reading.meanings.roles import POSITION_ROLES
from trauma_exp._inputs.reading.meanings.synonyms import CALLS_OWN_TIME, MATRIX_CORNER
from trauma_exp._inputs.reading.source import Source, listed, quoted

_PAIRS_THAT_MARK_A_HEADER = (
    *({"lat", "lon"}, {"x_km", "y_km"}, {"x", "y"}),
    *({"place", "center"}, {"start", "end"}, {"start_date", "end_date"}),
)


class RoleGuide:
    """The `ColumnGuide` of one source, which describes each of these methods."""

    def __init__(self, source: Source) -> None:
        self._source = source

    @property
    def wants_shapes(self) -> bool:
        by_hand = [name for role, name in self._source.columns.items() if role in POSITION_ROLES]
        return "lat" in self._source.roles and all(name.lower() in ("", "none") for name in by_hand)

    def use_shapes(self) -> None:
        others = {r: name for r, name in self._source.columns.items() if r not in POSITION_ROLES}
        self._source.columns = others | dict(zip(("lon", "lat"), SHAPE_HEADERS, strict=True))

    def score(self, cells: Sequence[str]) -> int:
        columns = self.columns(cells)  # a title may name a date or a region, but not a position
        if any(pair <= columns.keys() for pair in _PAIRS_THAT_MARK_A_HEADER):
            return SURE_HEADER
        if self._source.table == "roads" and self._may_head_a_matrix(cells):
            return SURE_HEADER - 1
        return min(len(columns), SURE_HEADER - 1)

    def refuse_row_of_values(self, row: int, cells: Sequence[str], values: Sequence[bool]) -> None:
        source, measured = self._source, self._having(cells, *POSITION_ROLES, "time", "length")
        is_mostly_values = source.table != "roads" and self.score(cells) < 2 <= sum(values)
        if is_mostly_values or any(values[column] for column in measured):
            role = "lat" if "lat" in source.roles else source.roles[0]
            raise source.error(
                f"seems to have no header: row {row} holds values ({listed(cells)}). "
                f"Set {source.format_setting('header_row', 'none')} and give each column by its "
                f"number, as in {source.column_setting(role, '2')}. {source.hint}".rstrip()
            )

    def columns(self, headers: Sequence[str]) -> dict[str, tuple[int, ...]]:
        return {role: match.columns for role, match in match_roles(headers, self._source).items()}

    def has_position(self, headers: Sequence[str]) -> bool:
        roles = self.columns(headers).keys()
        return roles >= {"lat", "lon"} or roles >= {"x_km", "y_km"}

    def position_columns(self, headers: Sequence[str]) -> list[int]:
        return self._having(headers, *POSITION_ROLES)

    def unit_columns(self, headers: Sequence[str]) -> list[int]:
        return self._having(headers, *{"time", "length", "x", "y"} - self._source.columns.keys())

    def columns_to_load(self, headers: Sequence[str]) -> list[int]:
        source = self._source
        if source.is_part:
            self._drop_settings_for_other_parts(headers)
        check_headers(headers, source)
        if source.table in ("centers", "heliports"):
            return list(range(len(headers)))  # any column may say that a site is closed
        if source.table == "roads" and len(self.columns(headers)) < len(source.roles):
            return list(range(len(headers)))  # it may be a matrix
        wanted = set(self._having(headers, *source.roles))
        if "time" in source.roles:
            wanted |= {i for i, header in enumerate(headers) if fits(header, CALLS_OWN_TIME)}
        return sorted(wanted)

    def _having(self, headers: Sequence[str], *roles: str) -> list[int]:
        columns = self.columns(headers)
        return [column for role in roles for column in columns.get(role, ())]

    def _may_head_a_matrix(self, cells: Sequence[str]) -> bool:
        """Whether ids follow a corner that is blank or that says what the rows or cells are."""
        ids = [cell.strip() for cell in cells[1:]]
        if not ids or not all(ids):
            return False
        is_corner = not cells[0].strip() or any(fits(cells[i], MATRIX_CORNER) for i in (0, -1))
        return is_corner or 0 in self._having(cells, *self._source.roles)

    def _drop_settings_for_other_parts(self, headers: Sequence[str]) -> None:
        """A column set by hand may be in only some of several files; the rest go by header."""
        source = self._source
        for role, name in list(source.columns.items()):
            if name.lower() in ("", "none") or columns_named(headers, name):
                continue
            del source.columns[role]
            if found := self._having(headers, role):
                source.warn(
                    f"has no column {quoted(name)}, so its {role} is read from "
                    f"{quoted(headers[found[0]])}."
                )
            else:
                source.columns[role] = name
