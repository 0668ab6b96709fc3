"""Numbers from text, with either decimal mark. What is no number becomes NaN.

Arrow converts the digits. The marks are checked here, since the readers of pandas and Arrow must be
told the decimal mark, and pandas drops a thousands mark wherever it stands: 37,5 would be 375.
"""

import numpy as np

from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import quoted
from trauma_exp._inputs.reading.text import Text, folded, matches, replaced, to_floats
from trauma_exp._support.arrays import Bools, Floats

_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}
_EXPONENT = r"(e[+-]?\d{1,3})?"
PLAIN_NUMBER = rf"[+-]?(\d+\.?\d*|\.\d+){_EXPONENT}"
_WRITTEN_WITH = {
    ".": rf"{PLAIN_NUMBER}|[+-]?[1-9]\d{{0,2}}([, ']\d{{3}})+(\.\d*)?",
    ",": rf"[+-]?(\d+,?\d*|,\d+){_EXPONENT}|[+-]?[1-9]\d{{0,2}}([. ']\d{{3}})+(,\d*)?",
}
_EITHER = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"  # 1,234 is about one, or about a thousand
_MEASURES = ("x_km", "y_km", "x", "y", "weight", "length", "count", "capacity", "cost")
_COORDINATES = ("lat", "lon", "point")
_UNLIMITED = r"unlimited|no limit|\+?inf|infinity|infinite|∞|무제한"


def read_numbers(table: Table, role: str) -> Floats:
    """Read each cell by the decimal mark that it plainly uses, and 1,234 by the table's."""
    text = folded(table.text(role))
    if role == "cost":
        text = _without_currency(text)
    by_mark = {mark: matches(text, pattern) for mark, pattern in _WRITTEN_WITH.items()}
    if given := table.source.choice("decimal", _MARKS):
        return _parse(text, _MARKS[given], by_mark[_MARKS[given]])
    with_comma = by_mark[","] & ~by_mark["."]
    unclear = matches(text, _EITHER)
    if unclear.any() and _decimal_mark(table, role, unclear) == ",":
        with_comma |= unclear
    return np.where(with_comma, _parse(text, ",", with_comma), _parse(text, ".", by_mark["."]))


def read_amounts(
    table: Table,
    role: str,
    *,
    whole: bool,
    blank: float | None = None,
    unlimited: bool = False,
    blank_words: str = "",
) -> Floats:
    """Read numbers of 0 or more, and reject the other rows.

    `blank` is what an empty cell stands for, or one that matches the pattern `blank_words`.
    """
    values, text = read_numbers(table, role), folded(table.text(role))
    valid = (values >= 0) & ((values == np.floor(values)) | (not whole))
    wanted = f"no {'whole ' * whole}number of 0 or more"
    if unlimited:
        wanted += "" if blank_words else ", nor 'unlimited'"
        endless = matches(text, _UNLIMITED)
        values[endless], valid[endless] = np.inf, True
    if blank is not None:
        empty = matches(text, f"|{blank_words}")
        values[empty], valid[empty] = blank, True
    table.reject(~valid, wanted, role)
    return values


def _without_currency(text: Text) -> Text:
    """Strip the sign of one currency. Two do not add up, so they stay and are refused."""
    signs = set(replaced(text, r"\P{Sc}", "").to_pylist()) - {""}
    return replaced(text, r"^\p{Sc} ?| ?\p{Sc}$", "") if len(signs) == 1 else text


def _parse(text: Text, mark: str, valid: Bools) -> Floats:
    if not valid.any():
        return np.full(len(text), np.nan)
    plain = replaced(text, "[, ']", "") if mark == "." else replaced(text, "[. ']", "")
    return finite(to_floats(plain if mark == "." else replaced(plain, ",", "."), valid))


def finite(values: Floats) -> Floats:
    """Replace what is too large to hold with NaN."""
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
        f"has {quoted(examples[0].as_py())} in {table.row(unclear.argmax())}, column "
        f"{quoted(table.header(role))}, where the mark could be decimal or stand for thousands. "
        f"Name the decimal mark: {source.format_setting('decimal', 'point')} or "
        f"{source.format_setting('decimal', 'comma')}."
    )


def _marks_in_use(table: Table) -> set[str]:
    seen = set() if table.delimiter else {"."}
    for role in filter(table.has, (*_COORDINATES, *_MEASURES)):
        text = folded(table.peek(role))
        if role in _MEASURES:
            point, comma = (matches(text, _WRITTEN_WITH[mark]) for mark in ".,")
        elif role == "point":
            point = matches(text, r".*\d\.\d+[, ]+-?\d+\.\d.*")
            comma = matches(text, r"[^.]*\d,\d+[,; ]+-?\d+,\d[^.]*")
        else:
            point, comma = (matches(text, rf"-?\d+[{mark}]\d+") for mark in ".,")
        seen |= {mark for mark, only in ((".", point > comma), (",", comma > point)) if only.any()}
    return seen
