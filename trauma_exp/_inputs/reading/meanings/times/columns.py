"""The date and the time of day of each call, as text, from one column or several."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from trauma_exp._inputs.reading.meanings.cells import mostly
from trauma_exp._inputs.reading.meanings.headers import Certainty
from trauma_exp._inputs.reading.meanings.numbers import read_numbers
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.meanings.times.clocks import bare_clocks, parse_clocks
from trauma_exp._inputs.reading.meanings.times.dates import split_date_and_clock
from trauma_exp._inputs.reading.source import counted, quoted
from trauma_exp._inputs.reading.text import (
    Text,
    folded,
    is_blank,
    joined,
    map_distinct,
    matches,
    replaced,
)
from trauma_exp._support.errors import InputError

_CALENDAR = ("year", "month", "day")
# What programs put before a bare time: the day from which they count.
DAY_ZERO = r".*(1899|1900|1904).*|1970\D0?1\D0?1|0?1\D0?1\D1970|(12\D3[01]|3[01]\D12)\D99"
_SAMPLE_ROWS = 1000


@dataclass(frozen=True)
class TimeText:
    """The text of each row's date and of its time of day, in lower case."""

    dates: Text
    clocks: Text
    roles: tuple[str, ...]  # the columns they came from


def read_time_text(table: Table) -> TimeText:
    """Gather the text from a time column, a date and a time of day, or a column for each part."""
    roles = tuple(filter(table.has, ("date", "time")))
    if roles and "time_format" in table.source.format:
        return time_text_by_format(table, roles)
    if table.has("time"):
        stamps = _from_time_column(table)
        _check_no_other_time(table, stamps)
    elif _has_date(table):
        stamps = _with_hours(table, _from_date_columns(table))
    else:
        raise _no_time(table)
    stamps = _with_minutes(table, stamps)
    if not table.has("am_pm"):
        return stamps
    has_half = matches(stamps.clocks, r".*([ap]\.?m|오[전후]).*")
    clocks = joined([stamps.clocks, folded(table.text("am_pm"))], " ")
    clocks = pc.if_else(has_half, stamps.clocks, clocks)
    return TimeText(stamps.dates, clocks, (*stamps.roles, "am_pm"))


def text_of_date_columns(table: Table) -> tuple[Text, str] | None:
    """Return the dates that the date columns give, and the first one's role, without a note."""
    if table.has("date"):
        return split_date_and_clock(folded(table.peek("date")))[0], "date"
    if not table.has(*_CALENDAR):
        return None
    return split_date_and_clock(joined(map(table.peek, _CALENDAR), "-"))[0], "day"


def _has_date(table: Table) -> bool:
    return table.has("date") or table.has(*_CALENDAR)


def _from_date_columns(table: Table) -> TimeText:
    if table.has("date"):
        return TimeText(*split_date_and_clock(folded(table.text("date"))), ("date",))
    return TimeText(*split_date_and_clock(_join_parts(table, _CALENDAR, "-")), _CALENDAR)


def _from_time_column(table: Table) -> TimeText:
    """Use the time column, which holds the whole time or, beside a date, the time of day."""
    time = folded(table.text("time"))
    dates, clocks = split_date_and_clock(time)
    is_full = ~is_blank(clocks)  # 08.15.00 passes for a date, but nothing follows it
    is_dated = is_full & ~matches(dates, DAY_ZERO)
    is_overruled = Certainty.SET_BY_HAND in map(table.certainty, ("date", "day"))
    if not _has_date(table) or (mostly(is_dated[~is_blank(time)]) and not is_overruled):
        return _with_hours(table, TimeText(dates, clocks, ("time",)))
    day = _from_date_columns(table)
    if is_dated.any() and not is_overruled:
        table.source.warn(
            f"has times of day in {quoted(table.header('time'))}, and a date too in "
            f"{counted(int(is_dated.sum()), 'cell')}, first in {table.row(is_dated.argmax())}. "
            f"Every row's date is taken from {quoted(table.header(day.roles[0]))}."
        )
    return TimeText(day.dates, bare_clocks(pc.if_else(is_full, clocks, time)), (*day.roles, "time"))


def _with_hours(table: Table, day: TimeText) -> TimeText:
    """Complete dates that have no time of day from the hour column."""
    if not table.has("hour") or _has_time_of_day(day.clocks, table.peek("hour")):
        return day
    hours = bare_clocks(_join_parts(table, ("hour",), ""))
    return TimeText(day.dates, hours, (*day.roles, "hour"))


def _with_minutes(table: Table, stamps: TimeText) -> TimeText:
    """Complete times that stop at the hour from the minute and second columns."""
    if not table.has("minute") or matches(stamps.clocks, r"\D*\d{1,2}시?").mean() < 0.5:
        return stamps
    roles = tuple(filter(table.has, ("minute", "second")))
    clocks = joined([replaced(stamps.clocks, "시$", ""), _join_parts(table, roles, ":")], ":")
    return TimeText(stamps.dates, clocks, stamps.roles + roles)


def _join_parts(table: Table, roles: tuple[str, ...], separator: str) -> Text:
    parts = (replaced(folded(table.text(role)), r"(\.0+|[년월일시분초])$", "") for role in roles)
    return joined(parts, separator)


def _has_time_of_day(clocks: Text, hours: Text) -> bool:
    """Whether dates carry real times, and not noon or the two UTC times of local midnight."""
    is_stand_in = len(clocks.unique()) <= 2 < len(hours.unique())
    return mostly(parse_clocks(clocks).seconds > 0) and not is_stand_in


def _check_no_other_time(table: Table, stamps: TimeText) -> None:
    """Stop if another column tells a different time of day, and the headers do not settle it."""
    is_complete = stamps.roles[0] == "time"
    if table.certainty("time") >= (Certainty.OWN_NAME if is_complete else Certainty.SET_BY_HAND):
        return
    own = parse_clocks(stamps.clocks[:_SAMPLE_ROWS]).seconds
    for role, step in (("date", 60), ("hour", 3600)):
        if not table.has(role) or (role == "hour" and not table.is_guessed("time")):
            continue
        text = folded(table.peek(role)[:_SAMPLE_ROWS])
        other = parse_clocks(split_date_and_clock(text)[1] if role == "date" else text).seconds
        if ((other > 0) & (own // step != other // step)).mean() > 0.1:
            time, source = table.header("time"), table.source
            raise source.error(
                f"has two columns that could give the time, {quoted(time)} and "
                f"{quoted(table.header(role))}, and they differ. Set "
                f"{source.column_setting('time', time)} for the first or "
                f"{source.column_setting('time', 'none')} for the second."
            )


def time_text_by_format(table: Table, roles: tuple[str, ...]) -> TimeText:
    """Read these columns, joined by a space, as the `time_format` setting describes them."""
    pattern = table.source.format["time_format"]
    if pattern.lower() in ("excel", "unix"):
        if len(roles) == 2 and mostly(read_numbers(table, roles[1]) > 1):
            roles = roles[1:]
        text = _from_count(sum(read_numbers(table, role) for role in roles), pattern.lower())
    elif "%" in pattern and ("%y" in pattern.lower() or "%c" in pattern):
        text = joined(map(table.text, roles), " ")
        text = map_distinct(text, lambda value: _iso(value, pattern))
    else:
        wanted = "excel, unix, or a strptime pattern with a year, such as '%d.%m.%Y %H:%M'"
        raise table.source.bad_format("time_format", wanted)
    return TimeText(*split_date_and_clock(folded(text)), roles)


def _iso(value: str, pattern: str) -> str:
    """Convert one value to ISO form. pandas refuses a column whose offsets from UTC differ."""
    try:
        return datetime.strptime(value, pattern).isoformat()
    except (ValueError, re.error):
        return ""


def _from_count(count: Any, kind: str) -> Text:
    """Convert a spreadsheet's days, or seconds or milliseconds since 1970, to text."""
    count = np.where((count > 0) & (count < (1e6 if kind == "excel" else 1e13)), count, np.nan)
    if kind == "excel":
        # To the second, since a number of days is seldom saved with more digits than that.
        times = pd.to_datetime(np.round(count * 86400), unit="s", origin="1899-12-30")
    else:
        times = pd.to_datetime(np.round(np.where(count < 1e11, count * 1000, count)), unit="ms")
    text = pa.array(times.as_unit("ms")).cast(pa.large_string()).fill_null("")
    return text if kind == "excel" else replaced(text, r"(\d)$", r"\1z")


def _no_time(table: Table) -> InputError:
    advice = (
        "If the file lists places with no times, give it as instance.places=FILE "
        "with instance.calls_per_day=NUMBER."
    )
    return table.missing("time", "time", advice=advice)
