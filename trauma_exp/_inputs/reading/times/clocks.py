"""Times of day, and their offsets from UTC, from text.

One pattern reads a whole column in Arrow. dateutil takes a value at a time, which is too slow for
millions of calls, turns the sign of UTC+9 round, and knows no Korean; pandas wants one spelling.
"""

from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from trauma_exp._inputs.reading.text import (
    Text,
    distinct,
    groups,
    is_blank,
    map_distinct,
    matches,
    replaced,
    to_floats,
)
from trauma_exp._support.arrays import Floats

_HALF = r"[ap]\.? ?m\.?|오전|오후"
_NAMED_OFFSETS = {
    "kst": "+9",
    "jst": "+9",
    "cet": "+1",
    "cest": "+2",
    "est": "-5",
    "edt": "-4",
    "cst": "-6",
    "cdt": "-5",
    "mst": "-7",
    "mdt": "-6",
    "pst": "-8",
    "pdt": "-7",
}
_ZONE = rf"z|utc|gmt|{'|'.join(_NAMED_OFFSETS)}|(?:utc|gmt)? ?[+-]\d{{1,2}}(?::?\d\d)?"
_CLOCK = (
    rf"(?P<half_before>{_HALF})? ?(?P<hour>\d{{1,2}})"
    r"(?:(?:[:h]|시 ?)(?P<minute>\d{1,2})"
    r"(?:(?::|분 ?)(?P<second>\d{1,2}(?:[.,]\d+)?)초?|분)?|시|h)?"
    rf" ?(?P<half_after>{_HALF})? ?(?P<zone>{_ZONE})?"
)
# Other spellings, rewritten with colons: 081530, 0815, 08.15.30 and 08.15.
_RESPELLINGS = {
    r"^(?:[t,_: -]|at )+": "",
    r"^(\d\d)\.?(\d\d)\.?(\d\d)(\D|$)": r"\1:\2:\3\4",
    r"^(\d\d)\.?(\d\d)(\D|$)": r"\1:\2\3",
}


@dataclass(frozen=True)
class Clocks:
    seconds: Floats  # since midnight; NaN where the time is impossible or absent
    utc_offset_min: Floats  # NaN where none is given


def parse_clocks(text: Text) -> Clocks:
    """From lower-case text such as `20:15:30`, `8:15 pm`, `2015` or `t20:15+09:00`."""
    values, codes = distinct(text)
    for pattern, replacement in _RESPELLINGS.items():
        values = replaced(values, pattern, replacement)
    parts = groups(values, _CLOCK)
    hour = _on_24_hour_clock(to_floats(parts["hour"], ~is_blank(parts["hour"])), parts)
    minute, second = _or_zero(parts["minute"]), _or_zero(replaced(parts["second"], ",", "."))
    seconds = hour * 3600 + minute * 60 + second
    offset = _offsets(parts["zone"])
    seconds[(minute >= 60) | (second >= 60) | (seconds > 86400) | np.isinf(offset)] = np.nan
    return Clocks(seconds[codes], offset[codes])


def bare_clocks(column: Text) -> Text:
    """A column of times of day, spelled so that each can be parsed alone.

    A spreadsheet turns 0015 into 15, and the column's longer values tell what it was. A band such
    as 08-09 would pass for an offset, and a blank for midnight, so both are made unreadable.
    """
    clocks = replaced(column, r"^(\d+)\.0$", r"\1")
    clocks = pc.if_else(matches(clocks, r"|9{3,}|\d\d?(:\d\d)? ?-\d\d?(:\d\d)?"), "?", clocks)
    digits = matches(clocks, r"\d{1,6}")
    if not digits.any():
        return clocks
    lengths = pc.binary_length(clocks).to_numpy()[digits]
    width = int(np.quantile(lengths, 0.9, method="higher"))
    return pc.if_else(digits, pc.utf8_lpad(clocks, width + width % 2, "0"), clocks)


def _on_24_hour_clock(hour: Floats, parts: dict[str, Text]) -> Floats:
    halves = parts["half_before"], parts["half_after"]
    morning = np.any([matches(half, "a.*|오전") for half in halves], axis=0)
    afternoon = np.any([matches(half, "p.*|오후") for half in halves], axis=0)
    converted = np.where(morning | afternoon, hour % 12 + 12 * afternoon, hour)
    return np.where((morning & (hour > 12)) | (hour > 24), np.nan, converted)


def _offsets(zones: Text) -> Floats:
    """Minutes ahead of UTC; infinite where no place on Earth has the offset."""
    values, codes = distinct(zones)
    numeric = map_distinct(values, lambda zone: _NAMED_OFFSETS.get(zone, zone))
    parts = groups(numeric, r"[a-z ]*(?P<sign>[+-])(?P<h>\d\d??):?(?P<m>\d\d)?")
    hours, minutes = _or_zero(parts["h"]), _or_zero(parts["m"])
    offset = (hours * 60 + minutes) * np.where(matches(parts["sign"], "-"), -1, 1)
    offset[(hours > 14) | (minutes >= 60)] = np.inf
    offset[is_blank(values)] = np.nan
    return offset[codes]


def _or_zero(text: Text) -> Floats:
    return np.nan_to_num(to_floats(text, ~is_blank(text)))
