"""Numbers from text, with either decimal mark. What is no number becomes NaN.

Arrow converts the digits. The marks are checked here, since the readers of pandas and Arrow must be
told the decimal mark, and pandas drops a thousands mark wherever it stands: 37,5 would be 375.
"""

import re

import numpy as np

from trauma_exp._inputs.reading.source import quoted
from trauma_exp._inputs.reading.table import Table
from trauma_exp._inputs.reading.text import (
    Text,
    folded,
    is_blank,
    map_distinct,
    matches,
    replaced,
    to_floats,
)
from trauma_exp._support.arrays import Bools, Floats

_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}
_EXPONENT = r"(e[+-]?\d{1,3})?"
_PLAIN = rf"[+-]?(\d+\.?\d*|\.\d+){_EXPONENT}"
_WRITTEN_WITH = {
    ".": rf"{_PLAIN}|[+-]?[1-9]\d{{0,2}}([, ']\d{{3}})+(\.\d*)?",
    ",": rf"[+-]?(\d+,?\d*|,\d+){_EXPONENT}|[+-]?[1-9]\d{{0,2}}([. ']\d{{3}})+(,\d*)?",
}
_EITHER = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"  # 1,234 is about one, or about a thousand
_MEASURES = ("x_km", "y_km", "x", "y", "weight", "length", "count", "capacity")
_UNLIMITED = r"unlimited|no limit|\+?inf|infinity|infinite|∞|무제한"
_SEXAGESIMAL = re.compile(
    r"([nsew-]?) ?(\d{1,3}(?:\.\d+)?) ?[°o]? ?"
    r"(?:(?<=[°o ])([0-5]?\d(?:\.\d+)?) ?['′] ?(?:([0-5]?\d(?:\.\d+)?) ?(?:\"|''|′′))?)?"
    r" ?([nsew]?)",
    re.ASCII,
)


def read_numbers(table: Table, role: str) -> Floats:
    """Each cell by the mark that it plainly uses, and 1,234 by that of the table's others."""
    text = folded(table.text(role))
    by_mark = {mark: matches(text, pattern) for mark, pattern in _WRITTEN_WITH.items()}
    if given := table.source.choice("decimal", _MARKS):
        return _parse(text, _MARKS[given], by_mark[_MARKS[given]])
    with_comma = by_mark[","] & ~by_mark["."]
    unclear = matches(text, _EITHER)
    if unclear.any() and _decimal_mark(table, role, unclear) == ",":
        with_comma |= unclear
    return np.where(with_comma, _parse(text, ",", with_comma), _parse(text, ".", by_mark["."]))


def read_amounts(
    table: Table, role: str, *, whole: bool, blank: float | None = None, unlimited: bool = False
) -> Floats:
    """Numbers of 0 or more; other rows are rejected. `blank` is what an empty cell stands for."""
    values, text = read_numbers(table, role), table.text(role)
    valid = (values >= 0) & ((values == np.floor(values)) | (not whole))
    wanted = f"no {'whole ' * whole}number of 0 or more"
    if unlimited:
        wanted += ", nor 'unlimited'"
        endless = matches(folded(text), _UNLIMITED)
        values[endless], valid[endless] = np.inf, True
    if blank is not None:
        empty = is_blank(text)
        values[empty], valid[empty] = blank, True
    table.reject(~valid, wanted, role)
    return values


def read_degrees(table: Table, role: str) -> Floats:
    """Degrees never run to thousands, so a comma in them is a decimal mark."""
    text = replaced(folded(table.text(role)), ",", ".")
    plain = matches(text, _PLAIN)
    values = _finite(to_floats(text, plain))
    if not plain.all():
        hemispheres = "ns" if role == "lat" else "ew"
        spelled = map_distinct(text.filter(~plain), lambda t: _decimal_degrees(t, hemispheres))
        values[~plain] = to_floats(spelled, ~is_blank(spelled))
    return values


def _decimal_degrees(text: str, hemispheres: str) -> str:
    """From 37.5°, 37.5 N or 37°30'00"N; blank for anything else."""
    if not (found := _SEXAGESIMAL.fullmatch(text)):
        return ""
    before, degrees, minutes, seconds, after = found.groups("0")
    if (side := before + after) not in ("", "-", *hemispheres):
        return ""
    value = float(degrees) + float(minutes) / 60 + float(seconds) / 3600
    return repr(-value if side in ("-", "s", "w") else value)


def _parse(text: Text, mark: str, valid: Bools) -> Floats:
    if not valid.any():
        return np.full(len(text), np.nan)
    plain = replaced(text, "[, ']", "") if mark == "." else replaced(text, "[. ']", "")
    return _finite(to_floats(plain if mark == "." else replaced(plain, ",", "."), valid))


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)


def _decimal_mark(table: Table, role: str, unclear: Bools) -> str:
    """The mark that the table's other numbers use."""
    seen = _marks_in_use(table)
    if len(seen) == 1:
        return seen.pop()
    examples = table.text(role).filter(unclear)
    if not seen and table.delimiter != ";" and not matches(examples, ".*,.*").any():
        return "."
    source = table.source
    raise source.error(
        f"has {quoted(examples[0].as_py())} in row {table.row_numbers[unclear][0]}, column "
        f"{quoted(table.header(role))}, where the mark could be decimal or stand for thousands. "
        f"Name the decimal mark: {source.format_setting('decimal', 'point')} or "
        f"{source.format_setting('decimal', 'comma')}."
    )


def _marks_in_use(table: Table) -> set[str]:
    seen = set() if table.delimiter else {"."}
    for role in filter(table.has, ("lat", "lon", *_MEASURES)):
        text = folded(table.peek(role))
        if role in _MEASURES:
            point, comma = (matches(text, _WRITTEN_WITH[mark]) for mark in ".,")
        else:
            point, comma = (matches(text, rf"-?\d+[{mark}]\d+") for mark in ".,")
        seen |= {mark for mark, only in ((".", point > comma), (",", comma > point)) if only.any()}
    return seen
