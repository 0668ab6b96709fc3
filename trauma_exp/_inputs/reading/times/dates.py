"""Calendar dates from text. A log has few different dates, so each is parsed once."""

import re
from datetime import date

import numpy as np

from trauma_exp._inputs.reading.source import quoted
from trauma_exp._inputs.reading.table import Table
from trauma_exp._inputs.reading.text import Text, distinct, groups
from trauma_exp._problem.calls import Times
from trauma_exp._support.arrays import Ints

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_YEARS = range(1901, 2200)  # outside these, a date stands for "unknown" or is a slip

_DATE = "|".join(
    [
        r"\d{1,4} ?[-/.년年] ?\d{1,2} ?[-/.월月] ?\d{1,4}(?:\.| ?[일日])?",
        r"\d{8}",
        r"\d{1,4}(?:st|nd|rd|th)?[-/. ]*[a-z]{3,9}[-/., ]*\d{1,4}",
        r"[a-z]{3,9}[-/. ]*\d{1,2}(?:st|nd|rd|th)?[-/., ]+\d{4}",
    ]
)
_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? "
_KOREAN_WEEKDAY = r" ?\([월화수목금토일]\)| [월화수목금토일]요일"


def split_stamps(stamps: Text) -> tuple[Text, Text]:
    """The date that each text begins with, and the rest; both blank where there is no date."""
    parts = groups(stamps, f"(?:{_WEEKDAY})?(?P<date>{_DATE})(?:{_KOREAN_WEEKDAY})?(?P<rest>.*)")
    return parts["date"], parts["rest"]


def parse_dates(text: Text, table: Table) -> Times:
    """NaT where a date is impossible."""
    values, codes = distinct(text)
    spellings = values.to_pylist()
    given = table.source.choice("date_order", _ORDERS)
    readings = {
        order: np.array([_parse(value, order) for value in spellings], dtype="datetime64[D]")
        for order in ([given] if given else _ORDERS)
    }
    return readings[_only_order(readings, spellings, codes, table)][codes]


def _only_order(readings: dict[str, Times], spellings: list[str], codes: Ints, table: Table) -> str:
    """The one order of day, month and year that fits every date that any order fits."""
    valid = {order: ~np.isnat(dates) for order, dates in readings.items()}
    possible = np.any(list(valid.values()), axis=0)
    fitting = [order for order in readings if valid[order][possible].all()]
    rivals = fitting or [order for order in readings if valid[order].any()]
    days = np.array([readings[order].astype(np.int64) for order in rivals])
    disputed = (days != days[0]).any(axis=0)
    source = table.source
    if not disputed.any():
        if len(fitting) == 1:
            source.facts.append(f"dates {_ORDERS[fitting[0]]}")
        return rivals[0]
    row = np.flatnonzero(disputed[codes])[0]
    doubt = "can be read in more than one order" if fitting else "do not all keep to one order"
    settings = (f"{source.format_setting('date_order', o)} for {_ORDERS[o]}" for o in rivals)
    raise source.error(
        f"has dates that {doubt}, such as {quoted(spellings[codes[row]])} in row "
        f"{table.row_numbers[row]}. Set {' or '.join(settings)}."
    )


def _parse(text: str, order: str) -> date | None:
    fields = re.findall("[0-9]+|[a-z]{3,}", re.sub(r"(?<=\d)(st|nd|rd|th)", " ", text))
    if len(fields) == 1:
        fields = _split_digits(fields[0], order)
    if len(fields) != 3:
        return None
    named = dict(zip(_evident_order(fields) or order, fields, strict=True))
    year = _year(named["y"])
    try:
        return date(year, _month(named["m"]), int(named["d"])) if year in _YEARS else None
    except ValueError:
        return None


def _split_digits(digits: str, order: str) -> list[str]:
    """No month is 19, 20 or 21, so 20200113 and 13012020 cannot be taken for each other."""
    if digits[4:6] in ("19", "20", "21") and order != "ymd":
        return [digits[:2], digits[2:4], digits[4:]]
    return [digits[:4], digits[4:6], digits[6:]]


def _evident_order(fields: list[str]) -> str | None:
    if fields[0].isalpha():
        return "mdy"
    if len(fields[0]) == 4:
        return "ymd"
    return "dmy" if fields[1].isalpha() and len(fields[2]) == 4 else None


def _year(text: str) -> int:
    if not text.isdigit():
        return 0
    year = int(text)
    if len(text) == 2:
        return year + (2000 if year < 69 else 1900)  # the pivot of POSIX and of strptime
    return year


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next((i for i, name in enumerate(_MONTHS, start=1) if name.startswith(text)), 0)
