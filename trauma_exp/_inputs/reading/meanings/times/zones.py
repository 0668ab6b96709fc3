"""Offsets from UTC: written as numbers or abbreviations, or those of a named zone."""

import re
from datetime import UTC, datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.text import Text, distinct
from trauma_exp._problem.calls import Times
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.errors import InputError


class _Area(NamedTuple):
    south: float
    north: float
    west: float
    east: float

    def holds(self, lat: float, lon: float) -> bool:
        return self.south <= lat <= self.north and self.west <= lon <= self.east


_AMERICA, _CUBA = _Area(5, 85, -170, -50), _Area(19.5, 23.5, -85.2, -74)
_AUSTRALIA, _EAST_ASIA = _Area(-45, -10, 112, 155), _Area(0, 54, 73, 135)
_MIDDLE_EAST, _SOUTH_ASIA = _Area(12, 38, 34, 60), _Area(5, 38, 60, 98)
_EUROPE = _Area(35, 72, -12, 30)

# The tz database has dropped abbreviations that exports still write, such as SGT and BRT, and it
# cannot be asked which zone a position is in. So both tables are ours, in hours ahead of UTC.
# fmt: off
_USUAL_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "met": 1,
    "mest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3, "msk": 3, "trt": 3, "idt": 3, "wat": 1,
    "cat": 2, "sast": 2, "eat": 3, "irst": 3.5, "gst": 4, "pkt": 5, "npt": 5.75, "ict": 7,
    "wib": 7, "wita": 8, "wit": 9, "sgt": 8, "myt": 8, "pht": 8, "hkt": 8, "kst": 9, "jst": 9,
    "awst": 8, "acst": 9.5, "acdt": 10.5, "aest": 10, "aedt": 11, "chst": 10, "nzst": 12,
    "nzdt": 13, "sst": -11, "hst": -10, "hdt": -9, "akst": -9, "akdt": -8, "pdt": -7, "mst": -7,
    "mdt": -6, "est": -5, "edt": -4, "ast": -4, "adt": -3, "nst": -3.5, "ndt": -2.5, "cot": -5,
    "pet": -5, "clt": -4, "clst": -3, "art": -3, "brt": -3, "brst": -2,
}
# fmt: on
# The first area that holds the calls wins, and any of them over the usual.
_HOURS_BY_AREA: dict[str, dict[_Area, float]] = {
    "cst": {_CUBA: -5, _AMERICA: -6, _EAST_ASIA: 8, _AUSTRALIA: 9.5},
    "cdt": {_CUBA: -4, _AMERICA: -5, _AUSTRALIA: 10.5},
    "pst": {_AMERICA: -8, _Area(4, 22, 116, 127): 8, _SOUTH_ASIA: 5},
    "ist": {_EUROPE: 1, _Area(29, 34, 34, 36): 2, _MIDDLE_EAST: 3.5, _SOUTH_ASIA: 5.5},
    "bst": {_SOUTH_ASIA: 6},
    "ast": {_MIDDLE_EAST: 3},
    "est": {_AUSTRALIA: 10},
    "edt": {_AUSTRALIA: 11},
    "mst": {_EAST_ASIA: 8},
    "sst": {_EAST_ASIA: 8},
}
_NUMERIC = re.compile(r"(?:utc|gmt)? ?([+-])(\d\d??):?(\d\d)?")


def named_zone(name: object) -> ZoneInfo | None:
    """The zone of the `time_zone` setting, if it is set."""
    try:
        return None if name is None else ZoneInfo(str(name))
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"instance.calls_format.time_zone is {name!r}; give a zone such as Asia/Seoul."
        ) from None


def offsets_min(
    written: Text, time: Times, source: Source, zone: ZoneInfo | None, middle: Floats | None
) -> Floats:
    """Return minutes ahead of UTC: NaN where none is written, and infinite if it is unknown.

    An abbreviation is read as `zone` uses it, or else as it is used at the position `middle`.
    """
    values, codes = distinct(written)
    own = _abbreviations(zone, time) if zone else {}
    hours = [_hours(value, source, own, middle) for value in values.to_pylist()]
    return np.round(np.array(hours, dtype=float) * 60)[codes]


def in_zone(time: Times, offset_min: Ints, zone: ZoneInfo) -> tuple[Times, Ints]:
    """Return the same moments on the zone's clock, and its offsets at those moments."""
    real = time - offset_min.astype("timedelta64[m]")
    real[np.isnat(real)] = np.datetime64(0, "us")
    local = pd.DatetimeIndex(real, tz="UTC").tz_convert(zone).tz_localize(None).to_numpy()
    return local, (local - real).astype("timedelta64[m]").astype(np.int16)


def _hours(text: str, source: Source, own: dict[str, float], middle: Floats | None) -> float:
    if not text:
        return np.nan
    if found := _NUMERIC.fullmatch(text):
        sign, hours, minutes = found.groups("0")
        if int(hours) > 14 or int(minutes) >= 60:
            return np.inf
        return (int(hours) + int(minutes) / 60) * (-1 if sign == "-" else 1)
    if text in own:
        return own[text]
    by_area = _HOURS_BY_AREA.get(text, {})
    for area, ahead in by_area.items():
        # Where the database has no abbreviation for a zone, its offset tells what is meant.
        if any(name[0] in "+-" and used == ahead for name, used in own.items()):
            return ahead
        if middle is not None and area.holds(*middle):
            return ahead
    if by_area and text not in _USUAL_HOURS:
        meanings = " or ".join(f"UTC{ahead:+g}" for ahead in by_area.values())
        raise source.error(
            f"has times in {text.upper()}, which may be {meanings}. Write the offset in its place, "
            "or name a zone that uses it with instance.calls_format.time_zone=ZONE, such as "
            "America/Chicago or Asia/Shanghai."
        )
    return _USUAL_HOURS.get(text, np.inf)


def _abbreviations(zone: ZoneInfo, time: Times) -> dict[str, float]:
    """Return the abbreviations that the zone used in these years, with their hours."""
    years = pd.unique(time[~np.isnat(time)].astype("datetime64[Y]").astype(int)) + 1970
    moments = (datetime(y, month, 15, tzinfo=UTC) for y in sorted(years) for month in (1, 7))
    local = (moment.astimezone(zone) for moment in moments)
    return {
        str(each.tzname()).lower(): offset.total_seconds() / 3600
        for each in local
        if (offset := each.utcoffset()) is not None
    }
