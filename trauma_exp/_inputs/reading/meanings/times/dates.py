"""Calendar dates from text. A log has few different dates, so each is parsed once.

`strptime` reads a date once the order of its fields is known. That order is settled here, for the
whole column: dateutil and pandas take `dayfirst` as a hint, which they drop for a row that does not
fit, and dateutil fills in a missing day from today's date.
"""

import re
from datetime import date, datetime

import numpy as np

from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import Source, quoted
from trauma_exp._inputs.reading.text import Text, distinct, groups
from trauma_exp._problem.calls import Times
from trauma_exp._support.arrays import Bools, Ints

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
BUDDHIST_YEARS_AHEAD = 543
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


def split_date_and_clock(stamps: Text) -> tuple[Text, Text]:
    """Split each text into its leading date and the rest; both are blank if it has no date."""
    parts = groups(stamps, f"(?:{_WEEKDAY})?(?P<date>{_DATE})(?:{_KOREAN_WEEKDAY})?(?P<rest>.*)")
    return parts["date"], parts["rest"]


def parse_dates(text: Text, table: Table) -> Times:
    """Read dates, with NaT for an impossible one. `text` may be several columns end to end."""
    values, codes = distinct(text)
    readings = date_readings(values, table.source)
    return readings[_only_order(readings, values.to_pylist(), codes, table)][codes]


def date_readings(text: Text, source: Source) -> dict[str, Times]:
    """Read dates in each order of day, month and year that the settings leave open."""
    given = source.choice("date_order", _ORDERS)
    is_buddhist = source.choice("era", ("common", "buddhist")) == "buddhist"
    spellings = text.to_pylist()
    return {
        order: np.array([_parse(each, order, is_buddhist) for each in spellings], "datetime64[D]")
        for order in ([given] if given else _ORDERS)
    }


def is_date(text: Text, source: Source) -> Bools:
    """Say for each text whether it is a date in any order."""
    return np.any([~np.isnat(dates) for dates in date_readings(text, source).values()], axis=0)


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
        f"has dates that {doubt}, such as {quoted(spellings[codes[row]])} in "
        f"{table.row(row % len(table))}. Set {' or '.join(settings)}."
    )


def _parse(text: str, order: str, is_buddhist: bool) -> date | None:
    fields = re.findall("[0-9]+|[a-z]{3,}", re.sub(r"(?<=\d)(st|nd|rd|th)", " ", text))
    if len(fields) == 1:
        fields = _split_digits(fields[0], order, ("25",) if is_buddhist else ("19", "20", "21"))
    if len(fields) != 3:
        return None
    named = dict(zip(_evident_order(fields) or order, fields, strict=True))
    year, month = named["y"], re.sub("^sept$", "sep", named["m"])
    if is_buddhist and year.isdigit() and len(year) in (2, 4):
        year = str(int(year) + 2500 * (len(year) == 2) - BUDDHIST_YEARS_AHEAD)
    year_code = "%y" if len(year) == 2 else "%Y"  # two digits are 1969 to 2068
    month_code = "%m" if month.isdigit() else "%b" if len(month) == 3 else "%B"
    try:
        day = datetime.strptime(f"{year} {month} {named['d']}", f"{year_code} {month_code} %d")
    except ValueError:
        return None
    return day.date() if day.year in _YEARS else None


def _split_digits(digits: str, order: str, centuries: tuple[str, ...]) -> list[str]:
    """Split eight digits. No month is 19, 20 or 21, so 20200113 and 13012020 are told apart."""
    if digits[4:6] in centuries and order != "ymd":
        return [digits[:2], digits[2:4], digits[4:]]
    return [digits[:4], digits[4:6], digits[6:]]


def _evident_order(fields: list[str]) -> str | None:
    if fields[0].isalpha():
        return "mdy"
    if len(fields[0]) == 4:
        return "ymd"
    return "dmy" if fields[1].isalpha() and len(fields[2]) == 4 else None
