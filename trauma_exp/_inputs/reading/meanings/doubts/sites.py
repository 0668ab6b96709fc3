"""Doubts about columns of a table of sites that are not read, but that would change the answer."""

from trauma_exp._inputs.reading.lists import as_typed
from trauma_exp._inputs.reading.meanings.cells import NO, YES, filled, mostly
from trauma_exp._inputs.reading.meanings.headers import fits
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import counted, listed, quoted
from trauma_exp._inputs.reading.text import Text, folded, is_blank, map_distinct, matches
from trauma_exp._problem.flying_hours import ADVICE, ALWAYS, parse_flying_hours
from trauma_exp._support.arrays import Bools

_CLOSED = (
    r"((permanently|temporarily|temp\.?|facility|hospital)[ _-])?(closed|inactive|disused|defunct"
    r"|abandoned|decommissioned|deactivated|demolished|shut ?down|out of service|ceased"
    r"|(not|non)[ _-]?(operational|operating|active|in use|in service))([ _:,(-].*)?"
    r"|geschlossen|stillgelegt|fermée?|cerrad[oa]|fechad[oa]|inactiv[oa]|chius[oa]|gesloten"
    r"|nedlagt|폐업|휴업|폐쇄|廃止|休止|歇業|停業|停业|关闭"
)
_SAYS_CLOSED = "(is)?(closed|inactive|disused|decommissioned)"
_SAYS_ACTIVE = "(is)?(active|operational|operating|inoperation|inservice)|isopen"
_CLOSING_DATE = "(date|year)(of)?clos(ed|ure|ing)|clos(ed?|ure|ing)(date|year|on)|폐업일자?"
_OF_OPENING_HOURS = ".*(hour|time|(mon|tues|wednes|thurs|fri|satur|sun|holi|week)day).*|sat|sun"
_TIME_OF_DAY = r"\d\d?:\d\d(:00)?( ?[ap]m)?|\d\d? ?[ap]m"


def warn_of_closed_sites(table: Table, good: Bools) -> None:
    """Warn if a column marks some of the sites as closed, as registers keep those too."""
    source = table.source
    for column in table.spare_columns():
        header, cells = table.headers[column], table.cells[column]
        closed = _marks_closed(header, folded(cells)) & good
        if not closed.any() or table.is_filtered(column):
            continue
        values = cells.filter(closed).unique().to_pylist()
        is_one_word = len(values) == 1 and values[0].isalnum()
        condition = f"!{values[0] if is_one_word else as_typed(values)}"
        source.warn(
            f"has {counted(int(closed.sum()), 'site')} that {quoted(header)} marks as closed "
            f"({listed(values, 3)}), first in {table.row(closed.argmax())}. A plan may use them "
            "like any other. To leave them out, set "
            f"{source.filter_setting(header, '' if fits(header, _CLOSING_DATE) else condition)}."
        )


def _marks_closed(header: str, cells: Text) -> Bools:
    if fits(header, _CLOSING_DATE):
        return matches(cells, r".*(19|20)\d\d.*")
    if fits(header, _SAYS_CLOSED):
        return matches(cells, f"{YES}|{_CLOSED}")
    if fits(header, _SAYS_ACTIVE):
        return matches(cells, f"{NO}|{_CLOSED}") & ~is_blank(cells)
    return matches(cells, _CLOSED) & (not fits(header, _OF_OPENING_HOURS))


def warn_of_unread_hours(table: Table) -> None:
    """Warn if a column that is not read holds flying hours, whatever its header is."""
    source = table.source
    if table.has("flying_hours") or "flying_hours" in source.columns:
        return
    for column in table.spare_columns():
        header, cells = table.headers[column], filled(table.cells[column])
        hours = map_distinct(cells, lambda cell: parse_flying_hours(cell) or "")
        # A bare 04-22 is as likely a runway.
        is_plain = ~matches(cells, r"\d\d? ?- ?\d\d?") | fits(header, _OF_OPENING_HOURS)
        is_hours = ~is_blank(hours) & is_plain
        is_limited = mostly(is_hours) and not matches(hours.filter(is_hours), ALWAYS).all()
        if any(quoted(header) in warning for warning in source.warnings):
            continue
        if is_limited or mostly(matches(cells, _TIME_OF_DAY)):
            example = cells.filter(~matches(hours, ALWAYS))[0].as_py()
            source.warn(
                f"has a column {quoted(header)} with the likes of {quoted(example)}, which is not "
                f"read, so it grounds no helicopter. If it gives the flying hours ({ADVICE}), set "
                f"{source.column_setting('flying_hours', header if is_limited else 'COLUMN')}; "
                f"if not, {source.column_setting('flying_hours', 'none')}."
            )
            return
