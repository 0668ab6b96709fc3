"""When each call came: its local time and, if the file tells, its offset from UTC.

`choice` settles the column, `columns` gathers the text of each date and time of day, and `dates`,
`clocks` and `zones` read it.
"""

import re
from dataclasses import dataclass

import numpy as np

from trauma_exp._inputs.reading.meanings.cells import mostly
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.meanings.times.choice import settle_time_column
from trauma_exp._inputs.reading.meanings.times.clocks import parse_clocks
from trauma_exp._inputs.reading.meanings.times.columns import read_time_text
from trauma_exp._inputs.reading.meanings.times.dates import parse_dates
from trauma_exp._inputs.reading.meanings.times.zones import in_zone, named_zone, offsets_min
from trauma_exp._inputs.reading.source import counted
from trauma_exp._inputs.reading.text import Text, is_blank, matches
from trauma_exp._problem.calls import Times
from trauma_exp._support.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class WrittenTimes:
    """Times as the file has them. What a zone's abbreviation means is not yet known."""

    time: Times  # NaT where it is impossible or unreadable
    zones: Text  # what follows each, such as `+09:00` or `cst`
    roles: tuple[str, ...]  # the columns they came from
    date_text: Text
    date: Times


def read_written_times(table: Table) -> WrittenTimes:
    settle_time_column(table)
    stamps = read_time_text(table)
    dates, clocks = parse_dates(stamps.dates, table), parse_clocks(stamps.clocks)
    seconds = np.where(_at_midnight(table, stamps.clocks, dates), 0, clocks.seconds)
    return WrittenTimes(at_seconds(dates, seconds), clocks.zones, stamps.roles, stamps.dates, dates)


def local_times(
    table: Table, written: WrittenTimes, middle: Floats | None
) -> tuple[Times, Ints | None]:
    """Return local times, and minutes ahead of UTC if given. Unreadable rows are rejected.

    `middle` is the latitude and longitude of the calls. Times with no offset stay as they are.
    """
    zone = named_zone(table.source.format.get("time_zone"))
    given = offsets_min(written.zones, written.time, table.source, zone, middle)
    valid = ~np.isnat(written.time) & ~np.isinf(given)
    advice = "" if mostly(valid) else format_advice(table, written.roles[0])
    table.reject(~valid, "an impossible or unreadable time", *written.roles, advice=advice)
    offset = _offsets_of_all_rows(table, written.roles, given, valid)
    if zone:
        table.source.facts.append(f"times in {zone.key}")
    if zone and offset is not None:
        return in_zone(written.time, offset, zone)
    return written.time, offset


def at_seconds(dates: Times, seconds: Floats) -> Times:
    """Add seconds to each date. The result is NaT where either is unknown."""
    return dates + np.round(seconds * 1e6).astype("timedelta64[us]")


def says_utc(header: str) -> bool:
    return bool(re.search(r"(?i)(utc|gmt)\W*$", header))


def format_advice(table: Table, role: str) -> str:
    """Name the setting that may read a column whose times mostly failed."""
    source, column = table.source, table.peek(role)
    setting = source.format_setting
    if "time_format" in source.format:
        return f"Check {setting('time_format', source.format['time_format'])}."
    if matches(column, r"\d{5}([.,]\d+)?").any():
        return f"For a spreadsheet's day numbers, set {setting('time_format', 'excel')}."
    if matches(column, r"1\d{9}(\d{3}|\.\d+)?").any():
        return f"For seconds since 1970, set {setting('time_format', 'unix')}."
    if mostly(matches(column, r"(.*\D)?25[3-9]\d.*")) and "era" not in source.format:
        return f"For Buddhist years, set {setting('era', 'buddhist')}."
    return (
        f"If the date is in another column, set {source.column_setting('date')}. For another "
        f"spelling, give it as in {setting('time_format', '%d.%m.%Y %H:%M')}."
    )


def _at_midnight(table: Table, clocks: Text, dates: Times) -> Bools:
    """Find the rows with a date alone, since exports often drop 00:00 from a full time."""
    source, has_date = table.source, ~np.isnat(dates)
    bare = is_blank(clocks) & has_date
    if mostly(bare[has_date]):
        days = (np.nanmax(dates) - np.nanmin(dates)).astype(int) + 1
        raise source.error(
            f"has dates but {'no' if bare[has_date].all() else 'few'} times of day, which decide "
            f"when helicopters are busy. Name their column with {source.column_setting('time')} or "
            f"{source.column_setting('hour')}, or give the file as instance.places=FILE with "
            f"instance.calls_per_day={round(has_date.sum() / days, 3):g}, its rows a day."
        )
    if bare.any():
        source.warn(
            f"has {counted(int(bare.sum()), 'row')} with a date and no time of day, first "
            f"{table.row(bare.argmax())}. They count as midnight."
        )
    return bare


def _offsets_of_all_rows(
    table: Table, roles: tuple[str, ...], offset: Floats, valid: Bools
) -> Ints | None:
    """Return every row's offset, or None. Where only some have one, the fewer rows are bad."""
    given = valid & (~np.isnan(offset) | any(says_utc(table.header(role)) for role in roles))
    if not mostly(given[valid]):
        table.reject(given, "an offset from UTC, which most rows lack", *roles)
        return None
    table.reject(valid & ~given, "no offset from UTC, which most rows have", *roles)
    table.source.facts.append("times with offsets from UTC")
    return np.where(valid, np.nan_to_num(offset, posinf=0), 0).astype(np.int16)
