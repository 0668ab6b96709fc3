"""Doubts about the columns of dates and times."""

from collections.abc import Sequence

import numpy as np

from trauma_exp._inputs.reading.meanings.cells import filled, mostly
from trauma_exp._inputs.reading.meanings.headers import Certainty, fits
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.meanings.times import WrittenTimes
from trauma_exp._inputs.reading.meanings.times.choice import holds_times
from trauma_exp._inputs.reading.meanings.times.columns import text_of_date_columns
from trauma_exp._inputs.reading.meanings.times.dates import (
    date_readings,
    is_date,
    split_date_and_clock,
)
from trauma_exp._inputs.reading.source import listed, quoted
from trauma_exp._inputs.reading.text import Text, distinct, is_blank, matches
from trauma_exp._problem.calls import Times

_SAMPLE_ROWS = 500
_CALLS_TO_MISS_HALF_A_DAY = 20  # by chance, one log in a million
_PART_OF_A_PERIOD = ".*(time|hours?|hrs|min(utes)?|duration|from|until|start|end|edat|시각|시간)|to"


def doubt_call_times(table: Table, written: WrittenTimes) -> None:
    """Put a file of calls through each check of its times."""
    if written.roles[0] == "time" and (other := text_of_date_columns(table)):
        check_filler_date(table, "time", written.date_text, *other)
    elif written.roles[0] == "time":
        _warn_of_one_date(table, written.date)
    _warn_of_twelve_hours(table, written.time)
    warn_of_half_converted(table, written.date_text, written.date)


def check_filler_date(table: Table, role: str, own: Text, other: Text, date_role: str) -> None:
    """Doubt the dates in a column of times, `own`, where the date column gives `other` ones.

    Databases with no type for a time of day put the day of the export, or any other, before it.
    """
    source, rows = table.source, np.flatnonzero(~is_blank(own) & ~is_blank(other))
    rows = rows[:: len(rows) // _SAMPLE_ROWS + 1]
    own, other = own.take(rows), other.take(rows)
    readings = [date_readings(text, source).values() for text in (own, other)]
    # A call may come on the day after its shift began, or be stamped in another zone.
    agree = [abs(a - b) <= np.timedelta64(1, "D") for a in readings[0] for b in readings[1]]
    differ = ~np.any(agree, axis=0) & is_date(other, source)
    is_one_date = len(own.unique()) == 1 < len(other.unique()) - 1
    if not mostly(differ) and not is_one_date:
        return
    time, date, row = table.header(role), table.header(date_role), int(differ.argmax())
    doubt = (
        f"has other dates in {quoted(time)} than in {quoted(date)}: {quoted(own[row].as_py())} "
        f"and {quoted(other[row].as_py())} in {table.row(rows[row])}. If the first is only a "
        f"filler before the time of day, set {source.column_setting(date_role, date)}; if it is "
        f"the true date, set {source.column_setting(date_role, 'none')}."
    )
    if len(own.unique()) <= max(1, len(other.unique()) / 2):
        raise source.error(doubt)
    source.warn(doubt)


def _warn_of_one_date(table: Table, dates: Times) -> None:
    """Warn if all calls have one date, while a column that is not read has several."""
    source, dates = table.source, dates[~np.isnat(dates)]
    if "date" in source.columns or not len(dates) or (dates != dates[0]).any():
        return
    for column in table.spare_columns():
        header, cells = table.headers[column], filled(table.preview[column])
        days = split_date_and_clock(cells)[0]
        is_dated = is_date(days, source) & ~matches(cells, r"\d{9,}")
        if mostly(is_dated) and len(days.unique()) > 2 and not fits(header, ".*(birth|dob).*"):
            source.warn(
                f"has every call on {dates[0]}, and other dates in {quoted(header)}. If those are "
                f"the calls' dates, set {source.column_setting('date', header)}; if not, "
                f"{source.column_setting('date', 'none')}."
            )
            return


def _warn_of_twelve_hours(table: Table, time: Times) -> None:
    """Warn of a log of several days that fills half of the clock and nothing else."""
    source, time = table.source, time[~np.isnat(time)]
    days = time.astype("datetime64[D]")
    hours = np.unique((time - days).astype("timedelta64[h]").astype(int))
    if len(time) < _CALLS_TO_MISS_HALF_A_DAY or len(hours) < 9 or days.min() == days.max():
        return
    is_filtered = table.is_filtered(
        *(i for r in ("time", "hour", "am_pm") for i in table.candidates(r))
    )
    if hours[-1] <= 11 + (hours[0] > 0) and not is_filtered and "am_pm" not in source.columns:
        source.warn(
            f"has times only in the hours {hours[0]} to {hours[-1]}, as on a 12-hour clock that "
            "has lost its AM and PM, so the afternoon's calls count as the morning's. Name the "
            f"column of AM and PM with {source.column_setting('am_pm')}, or export 24-hour times. "
            f"If the times are right, set {source.column_setting('am_pm', 'none')}."
        )


def warn_of_half_converted(table: Table, text: Text, dates: Times) -> None:
    """Warn of real dates with days up to 12, among dates left as text with days above 12.

    A spreadsheet that expects the other order converts 03/04 wrongly, and cannot convert 13/04.
    """
    values, codes = distinct(text)
    each = np.empty(len(values), dates.dtype)
    each[codes] = dates
    is_known, year_first = ~np.isnat(each), matches(values, r"\d{4}\D.*")
    converted, left = each[is_known & year_first], each[is_known & ~year_first]
    if not len(left) or len(converted) < 3:
        return
    day_of = [(days - days.astype("datetime64[M]")).astype(int) + 1 for days in (converted, left)]
    # A log that merely changes its spelling in the middle of a month has them all in that month.
    in_several_months = len(np.unique(converted.astype("datetime64[M]"))) > 1
    if in_several_months and day_of[0].max() <= 12 < day_of[1].min():
        example = values.filter(is_known & ~year_first)[0].as_py()
        table.source.warn(
            f"has dates left as text, such as {quoted(example)}, for all days above 12, and real "
            "dates for the rest. A spreadsheet such as Excel has converted half of them, and has "
            "most likely swapped their day and month. Use the file as it was before it was opened "
            f"there, with {table.source.format_setting('date_order', 'dmy')} or mdy."
        )


def check_unread_times(table: Table, bare_roles: Sequence[str]) -> None:
    """Stop if no-fly periods run from midnight to midnight while times of day go unread.

    `bare_roles` are the columns that were read as dates alone.
    """
    source = table.source
    timed = [
        table.headers[column]
        for column in table.spare_columns()
        if holds_times(table, column) or _holds_bare_hours(table, column)
    ]
    if not timed:
        return
    if not bare_roles:
        source.facts.append(f"other times passed over ({listed(timed)})")
        return
    if all(table.certainty(role) == Certainty.SET_BY_HAND for role in bare_roles):
        source.warn(f"has times in {listed(timed)}, which are not read: whole days are grounded.")
        return
    dated = {role: table.header(role) for role in bare_roles}
    as_dates = {f"{r}_date" if r in ("start", "end") else r: h for r, h in dated.items()}
    with_times = as_dates | dict(zip(("start", "end"), [*timed, "COLUMN"], strict=False))
    with_times.pop("date", None)
    settings = [" ".join(map(source.column_setting, s, s.values())) for s in (with_times, dated)]
    raise source.error(
        f"has times in {listed(timed)}, which are not read, so whole days would be grounded. "
        f"If they give the periods, set {settings[0]}. For whole days, set {settings[1]}."
    )


def _holds_bare_hours(table: Table, column: int) -> bool:
    """Whether a column holds the likes of 8, 0830 or 8-10 under a header that speaks of time."""
    cells = filled(table.preview[column])
    is_window = matches(cells, r"\d\d?[:.h]\d\d ?(-|–|~|to) ?\d.*|\d\d? ?[ap]m")
    is_number = matches(cells, r"\d{1,4}([.,:]\d+)?( ?- ?\d{1,4})?")
    return mostly(is_window | (is_number & fits(table.headers[column], _PART_OF_A_PERIOD)))
