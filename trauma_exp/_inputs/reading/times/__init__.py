"""When each call came: its local time and, if the file tells, its offset from UTC."""

import re
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from trauma_exp._inputs.reading.source import counted
from trauma_exp._inputs.reading.table import Table
from trauma_exp._inputs.reading.text import is_blank, matches
from trauma_exp._inputs.reading.times.clocks import parse_clocks
from trauma_exp._inputs.reading.times.columns import Stamps, read_stamps
from trauma_exp._inputs.reading.times.dates import parse_dates
from trauma_exp._problem.calls import Times
from trauma_exp._support.arrays import Bools, Floats, Ints


def read_times(table: Table) -> tuple[Times, Ints | None]:
    """Local times, and minutes ahead of UTC if the file gives them. Rejects unreadable rows."""
    stamps = read_stamps(table)
    dates, clocks = parse_dates(stamps.dates, table), parse_clocks(stamps.clocks)
    seconds = np.where(_at_midnight(table, stamps, ~np.isnat(dates)), 0, clocks.seconds)
    valid = ~np.isnat(dates) & ~np.isnan(seconds)
    advice = _format_advice(table, stamps) if valid.mean() < 0.5 else ""
    table.reject(~valid, "an impossible or unreadable time", *stamps.roles, advice=advice)
    time = dates + np.round(np.nan_to_num(seconds) * 1e6).astype("timedelta64[us]")
    offset = _offsets(table, stamps, clocks.utc_offset_min, valid)
    if "time_zone" in table.source.format and valid.any():
        return _in_time_zone(table, time, offset)
    return time, offset


def _at_midnight(table: Table, stamps: Stamps, has_date: Bools) -> Bools:
    """Exports often drop 00:00 from a full time."""
    source = table.source
    bare = is_blank(stamps.clocks) & has_date
    if bare.any() and bare[has_date].all():
        raise source.error(
            "has dates but no times of day, which decide when helicopters are busy. Name their "
            f"column with {source.column_setting('time')} or {source.column_setting('hour')}, or "
            "give the file as instance.places=FILE with instance.calls_per_day=NUMBER."
        )
    if bare.any():
        source.warn(
            f"has {counted(int(bare.sum()), 'row')} with a date and no time of day, first row "
            f"{table.row_numbers[bare][0]}. They count as midnight."
        )
    return bare


def _format_advice(table: Table, stamps: Stamps) -> str:
    source, first = table.source, table.peek(stamps.roles[0])
    if "time_format" in source.format:
        return f"Check {source.format_setting('time_format', source.format['time_format'])}."
    if matches(first, r"\d{5}([.,]\d+)?").any():
        return (
            f"For a spreadsheet's day numbers, set {source.format_setting('time_format', 'excel')}."
        )
    if matches(first, r"1\d{9}(\d{3}|\.\d+)?").any():
        return f"For seconds since 1970, set {source.format_setting('time_format', 'unix')}."
    return (
        f"If the date is in another column, set {source.column_setting('date')}. For another "
        f"spelling, give it as in {source.format_setting('time_format', '%d.%m.%Y %H:%M')}."
    )


def _offsets(table: Table, stamps: Stamps, offset: Floats, valid: Bools) -> Ints | None:
    """All rows have an offset or none has; the fewer rows are the bad ones."""
    given = valid & ~np.isnan(offset)
    if any(re.search(r"(?i)(utc|gmt)\W*$", table.header(role)) for role in stamps.roles):
        given = valid
    if given.sum() <= valid.sum() / 2:
        table.reject(given, "an offset from UTC, which most rows lack", *stamps.roles)
        return None
    table.reject(valid & ~given, "no offset from UTC, which most rows have", *stamps.roles)
    table.source.facts.append("times with offsets from UTC")
    return np.where(valid, np.nan_to_num(offset, posinf=0), 0).astype(np.int16)


def _in_time_zone(table: Table, time: Times, offset: Ints | None) -> tuple[Times, Ints]:
    source = table.source
    try:
        zone = ZoneInfo(source.format["time_zone"])
    except (KeyError, ValueError, OSError):
        raise source.bad_format("time_zone", "a zone such as Asia/Seoul") from None
    if offset is None:
        raise source.error(
            "has times with no offset from UTC, so they are local as they stand. "
            f"Leave out {source.format_setting('time_zone', zone.key)}."
        )
    real = np.where(np.isnat(time), np.datetime64(0, "us"), time - offset.astype("timedelta64[m]"))
    local = pd.DatetimeIndex(real, tz="UTC").tz_convert(zone).tz_localize(None).to_numpy()
    source.facts.append(f"times in {zone.key}")
    return local, (local - real).astype("timedelta64[m]").astype(np.int16)
