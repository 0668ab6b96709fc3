"""The no-fly table: periods in which one heliport's helicopters, or all, stay on the ground."""

from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trauma_exp._inputs.reading.meanings.cells import mostly
from trauma_exp._inputs.reading.meanings.doubts.times import (
    check_filler_date,
    check_unread_times,
    warn_of_half_converted,
)
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.meanings.times import at_seconds, format_advice, says_utc
from trauma_exp._inputs.reading.meanings.times.clocks import bare_clocks, parse_clocks
from trauma_exp._inputs.reading.meanings.times.columns import (
    DAY_ZERO,
    TimeText,
    time_text_by_format,
)
from trauma_exp._inputs.reading.meanings.times.dates import parse_dates, split_date_and_clock
from trauma_exp._inputs.reading.meanings.times.zones import in_zone, offsets_min
from trauma_exp._inputs.reading.source import listed
from trauma_exp._inputs.reading.text import Text, distinct, folded, is_blank, matches
from trauma_exp._problem.calls import Calls, Times
from trauma_exp._problem.operations.clock import clock_changes, utc_in_zone
from trauma_exp._problem.operations.no_fly import EVERY_HELIPORT, NoFly
from trauma_exp._problem.sites import Heliports
from trauma_exp._support.arrays import Floats, Ints

_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True)
class _Periods:
    time: Times  # two rows: the starts and the ends
    offset_min: Floats  # likewise; NaN where none is given
    roles: tuple[str, ...]


def read_no_fly(
    table: Table, heliports: Heliports, logs: Sequence[Calls], zone: ZoneInfo | None, planar: bool
) -> NoFly:
    """Read the periods on the clock of `logs`, which are the calls planned for and held out."""
    source = table.source
    middle = None if planar else np.median(logs[0].position, axis=0)
    periods = _read_periods(table, zone, middle)
    time, in_utc = _on_calls_clock(table, periods, logs, zone)
    advice = "A period does not include its end, so a whole day ends on the next date."
    # A period within the hour that the clocks skip is empty, but no mistake.
    is_skipped = (time[1] == time[0]) & (periods.time[1] > periods.time[0])
    table.reject(
        (time[1] <= time[0]) & ~is_skipped, "no end after its start", *periods.roles, advice=advice
    )
    heliport = _read_heliports(table, heliports)
    good = table.good_rows()
    start, end = time[:, good]
    source.facts.insert(1, " to ".join(np.datetime_as_string([start.min(), end.max()], "m")))
    if not any(((start <= log.date.max() + _DAY) & (end > log.date.min())).any() for log in logs):
        source.warn("has no period within the dates of the calls, so it grounds no helicopter.")
    return NoFly(start, end, heliport[good], in_utc)


def _read_periods(table: Table, zone: ZoneInfo | None, middle: Floats | None) -> _Periods:
    """Read a start and an end, which may be times of day beside dates, or else whole days."""
    for role in "start", "end":
        if not table.has(role) and table.has(f"{role}_date"):  # then it is the only column
            table.move(f"{role}_date", role)
    is_whole_days = table.has("date") and not table.has("start") and not table.has("end")
    both = [_stamps(table, role) for role in (("date",) * 2 if is_whole_days else ("start", "end"))]
    roles = tuple(dict.fromkeys(role for stamps in both for role in stamps.roles))
    # Together, so that a day over 12 in either column settles the order of both.
    date_text = pa.concat_arrays([stamps.dates for stamps in both])
    dates = parse_dates(date_text, table)
    warn_of_half_converted(table, date_text, dates)
    written = pa.concat_arrays([stamps.clocks for stamps in both])
    clocks, is_bare = parse_clocks(written), is_blank(written)
    time = at_seconds(dates, np.where(is_bare, 0, clocks.seconds))
    offset = offsets_min(clocks.zones, time, table.source, zone, middle)
    if any(says_utc(table.header(role)) for role in roles):
        offset[np.isnan(offset)] = 0
    time[np.isinf(offset)] = np.datetime64("NaT")
    time, is_bare = time.reshape(2, -1), is_bare.reshape(2, -1)
    unreadable = np.isnat(time[0]) | np.isnat(time[1])
    advice = format_advice(table, roles[0]) if mostly(unreadable) else ""
    table.reject(unreadable, "an impossible or unreadable time", *roles, advice=advice)
    at_midnight = [stamps.roles[-1] for stamps in both if _is_at_midnight(stamps)]
    check_unread_times(table, list(dict.fromkeys(at_midnight)))
    if is_whole_days:
        table.reject(~is_bare[0] & (time[0] != dates[: len(table)]), "a time and no end", "date")
        time[1] += _DAY
    elif both[1].roles[0] in ("date", "start_date"):
        time[1, time[1] < time[0]] += _DAY  # it passes midnight
    elif is_bare[1].any():
        table.source.facts.append("a date as the end is not included")
    return _Periods(time, offset.reshape(2, -1), roles)


def _stamps(table: Table, role: str) -> TimeText:
    """Gather the text of one end of the periods, with the date from another column if need be."""
    text = folded(table.text(role))
    dates, clocks = split_date_and_clock(text)
    beside = () if role == "date" else (f"{role}_date", "date", "start_date")
    date_role = next(filter(table.has, beside), None)
    if date_role:
        day = split_date_and_clock(folded(table.peek(date_role)))[0]
        is_dated = ~is_blank(dates) & ~matches(dates, DAY_ZERO)
        is_overruled = date_role in table.source.columns and _has_filler_dates(table, day)
        if mostly(is_dated) and not is_overruled:
            if role == "start" or date_role == "end_date":
                check_filler_date(table, role, dates, day, date_role)
            date_role = None
    roles = (date_role, role) if date_role else (role,)
    if "time_format" in table.source.format:
        return time_text_by_format(table, roles)
    if not date_role:
        return TimeText(dates, clocks, roles)
    table.text(date_role)
    return TimeText(day, bare_clocks(pc.if_else(is_blank(clocks), text, clocks)), roles)


def _has_filler_dates(table: Table, day: Text) -> bool:
    """Whether the starts and ends have fewer dates between them than the date column has."""
    ends = pa.concat_arrays([folded(table.peek(r)) for r in ("start", "end") if table.has(r)])
    return len(split_date_and_clock(ends)[0].unique()) <= max(1, len(day.unique()) / 2)


def _is_at_midnight(stamps: TimeText) -> bool:
    return not (parse_clocks(stamps.clocks).seconds > 0).any()


def _on_calls_clock(
    table: Table, periods: _Periods, logs: Sequence[Calls], zone: ZoneInfo | None
) -> tuple[Times, bool]:
    """Return the periods' times on the calls' clock, and whether that clock is UTC."""
    time, given = periods.time, np.isfinite(periods.offset_min)
    if not mostly(given.ravel()):
        table.reject(
            given[0] | given[1], "an offset from UTC, which most rows lack", *periods.roles
        )
        if zone and clock_changes(time[~np.isnat(time)], zone.key):
            table.source.facts.append(f"times moved from {zone.key} to UTC")
            return utc_in_zone(time.ravel(), zone.key).reshape(2, -1), True
        return time, False
    table.reject(~given[0] | ~given[1], "no offset from UTC, which most rows have", *periods.roles)
    offset = np.where(given, periods.offset_min, 0).astype(np.int16)
    changes = zone and clock_changes(time[~np.isnat(time)], zone.key)
    if changes or all(log.utc_offset_min is not None for log in logs):
        table.source.facts.append("times in UTC")
        return time - offset.astype("timedelta64[m]"), True
    if zone is None:
        raise table.source.error(
            "has times with offsets from UTC, and the calls have none. Name the calls' zone, as in "
            "instance.calls_format.time_zone=Asia/Seoul."
        )
    table.source.facts.append(f"times in {zone.key}")
    return in_zone(time.ravel(), offset.ravel(), zone)[0].reshape(2, -1), False


def _read_heliports(table: Table, heliports: Heliports) -> Ints:
    if not table.has("heliport"):
        _check_none_named(table, heliports)
        table.source.facts.append("for every heliport")
        return np.full(len(table), EVERY_HELIPORT)
    names, codes = distinct(table.text("heliport"))
    index = {name: i for i, name in enumerate(heliports.ids)} | {"": EVERY_HELIPORT}
    is_known = np.array([name in index for name in names.to_pylist()])[codes]
    advice = f"Give one of their ids ({listed(heliports.ids, 3)}), or nothing for all."
    table.reject(~is_known, "a heliport that is not known", "heliport", advice=advice)
    return np.array([index.get(name, 0) for name in names.to_pylist()])[codes]


def _check_none_named(table: Table, heliports: Heliports) -> None:
    """Refuse an unread column of heliports, since one's periods would ground them all."""
    source, known = table.source, {*heliports.ids, *heliports.names}
    for column, cells in table.preview.items():
        is_time = any(column in table.candidates(role) for role in source.roles)
        if not is_time and "heliport" not in source.columns and known & set(cells.to_pylist()):
            raise source.error(
                f"has a column that seems to name heliports. Set "
                f"{source.column_setting('heliport', table.headers[column])} or, for every period "
                f"to ground them all, {source.column_setting('heliport', 'none')}."
            )
