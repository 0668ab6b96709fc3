"""One setting `instance.<table>_filter.<COLUMN>=<condition>`, and the cells that meet it."""

import operator
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from trauma_exp._inputs.reading.lists import as_list, as_typed
from trauma_exp._support.errors import InputError

_OPERATORS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]\d{1,3})?")
_MOMENTS = {
    "date": re.compile(
        r"(\d{4})[-/](\d\d?)(?:[-/](\d\d?)(?:[t ](\d\d?):(\d\d)(?::(\d\d))?(?!.*[ap]m).*)?)?"
    ),
    "time": re.compile(r"(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)?"),
}


class Condition:
    """A value, a list, a comparison or a range, perhaps negated. It is never run as code.

    It also tallies the cells that it meets, over all the files of its table.
    """

    def __init__(self, prefix: str, key: str, value: object) -> None:
        typed = as_typed(value).strip()
        self.setting = f"{prefix}.{key}={typed}"
        # In `HOUR>=6` and `HOUR!=99`, the key ends in half of the operator.
        self.column = key[:-1] if key.endswith(("!", "<", ">")) else key
        text = f"{key[-1]}={typed}" if self.column != key else typed
        self._text = text
        self.negated = text.startswith("!")
        text = re.sub("^!=?", "", text).strip()
        self.kind = "number"  # of the bounds, if there are any
        self._bounds = self._read_bounds(text)
        values = [] if self._bounds else as_list(text)
        self._values = {_identity(v): v for v in ([text] if values is None else values)}
        self.unmatched = dict(self._values)  # the values that no cell has had
        self.seen: Counter[str] = Counter()
        self.passed = 0
        self.incomparable: Counter[str] = Counter()

    def __str__(self) -> str:
        return self.column + re.sub("^!=?|^(?![<>])", lambda m: m[0][:1] + "=", self._text)

    def holds(self, cell: str, decimal_mark: str) -> bool | None:
        """Whether a cell meets the condition, or None if it cannot be compared with the bounds."""
        if not self._bounds:
            readings = _identity(cell), _number(_plain(cell), decimal_mark)
            found = [each for each in readings if each is not None and each in self._values]
            for value in found:
                self.unmatched.pop(value, None)
            return bool(found) != self.negated
        text = _plain(cell)
        own = _number(text, decimal_mark) if self.kind == "number" else _moment(text, self.kind)
        if own is None:
            return None
        within = all(compare(_as_exact_as(own, bound), bound) for compare, bound in self._bounds)
        return within != self.negated

    def _read_bounds(self, text: str) -> list[tuple[Callable[[Any, Any], bool], Any]]:
        if found := re.fullmatch(r"([<>]=?)(.*)", text):
            ends = {found[1]: found[2]}
        elif found := re.fullmatch(r"([-+]?\d[^\[]*?)\.\.([-+]?\d.*)", text):
            ends = {">=": found[1], "<=": found[2]}
        else:
            return []
        for kind in ("number", *_MOMENTS):
            bounds = [(_OPERATORS[sign], _bound(_plain(end), kind)) for sign, end in ends.items()]
            if all(bound is not None for _, bound in bounds):
                self.kind = kind
                return bounds
        raise InputError(
            f"{self.setting} compares with something that is no number (2.5), date (2020-03-01) "
            f"or time of day (08:00). To match it as text, put it in brackets: [{text}]."
        )


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("−", "-").split())


def _identity(text: str) -> Decimal | str:
    """Reduce a value to what its spellings share, as `9` and `09` or `Level I` and `LEVEL I` do."""
    plain = _plain(text)
    return Decimal(plain) if _NUMBER.fullmatch(plain) else plain


def _bound(text: str, kind: str) -> Decimal | tuple[int, ...] | None:
    if kind == "number":
        return Decimal(text) if _NUMBER.fullmatch(text) else None
    return _moment(text, kind)


def _number(text: str, decimal_mark: str) -> Decimal | None:
    """Read a number. `decimal_mark` decides only what has two readings, such as `1,234`."""
    for mark in decimal_mark, ".,".replace(decimal_mark, ""):
        between_thousands = f"[ '{'.,'.replace(mark, '')}]"
        if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}({between_thousands}\d{{3}})+([{mark}]\d*)?", text):
            return Decimal(re.sub(between_thousands, "", text).replace(mark, "."))
        if (mark in text or not re.search("[.,]", text)) and _NUMBER.fullmatch(
            number := text.replace(mark, ".")
        ):
            return Decimal(number)
    return None


def _moment(text: str, kind: str) -> tuple[int, ...] | None:
    found = _MOMENTS[kind].fullmatch(text)
    return tuple(int(part) for part in found.groups() if part) if found else None


def _as_exact_as(value: Any, bound: Any) -> Any:
    """Cut a time to its bound's precision, so that `<=2020-03-31` takes in that whole day."""
    return (*value, 0, 0, 0, 0)[: len(bound)] if isinstance(bound, tuple) else value
