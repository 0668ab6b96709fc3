"""Times of day from text.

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
    matches,
    replaced,
    to_floats,
)
from trauma_exp._support.arrays import Floats

_HALF = r"[ap]\.? ?m\.?|오전|오후"
_ZONE = r"(?:utc|gmt)? ?[+-]\d{1,2}(?::?\d\d)?|z|[a-z]{3,4}"
_CLOCK = (
    rf"(?P<half_before>{_HALF})? ?(?P<hour>\d{{1,2}})"
    r"(?:(?:[:h]|시 ?)(?P<minute>\d{1,2})"
    r"(?:(?::|분 ?)(?P<second>\d{1,2}(?:[.,]\d+)?)초?|분)?|시|h)?"
    rf" ?(?P<half_after>{_HALF})? ?(?P<zone>{_ZONE})?"
)
# Other spellings, rewritten with colons: 081530, 0815, 08.15.30 and 08.15.
_RESPELLINGS = {
    r"^(?:[t,_: -]|at )+| ?(?:uhr|hrs)$": "",
    r"^(\d\d)\.?(\d\d)\.?(\d\d)(\D|$)": r"\1:\2:\3\4",
    r"^(\d\d)\.?(\d\d)(\D|$)": r"\1:\2\3",
}


@dataclass(frozen=True)
class Clocks:
    seconds: Floats  # since midnight; NaN where the time is impossible or absent
    zones: Text  # an offset from UTC or an abbreviation, as written; blank where there is none


def parse_clocks(text: Text) -> Clocks:
    """Read lower-case text such as `20:15:30`, `8:15 pm`, `2015` or `t20:15+09:00`."""
    values, codes = distinct(text)
    for pattern, replacement in _RESPELLINGS.items():
        values = replaced(values, pattern, replacement)
    parts = groups(values, _CLOCK)
    hour = _on_24_hour_clock(to_floats(parts["hour"], ~is_blank(parts["hour"])), parts)
    minute, second = _or_zero(parts["minute"]), _or_zero(replaced(parts["second"], ",", "."))
    seconds = hour * 3600 + minute * 60 + second
    seconds[(minute >= 60) | (second >= 60) | (seconds > 86400)] = np.nan
    return Clocks(seconds[codes], parts["zone"].take(codes))


def bare_clocks(column: Text) -> Text:
    """Respell a column of times of day, so that each can be parsed alone.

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


def _or_zero(text: Text) -> Floats:
    return np.nan_to_num(to_floats(text, ~is_blank(text)))
