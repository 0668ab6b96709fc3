"""Latitudes and longitudes from text: decimal, with minutes and seconds, or scaled."""

import math
import re

import numpy as np

from trauma_exp._inputs.reading.meanings.numbers import PLAIN_NUMBER, finite
from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.text import (
    Text,
    folded,
    is_blank,
    map_distinct,
    matches,
    replaced,
    to_floats,
)
from trauma_exp._support.arrays import Floats

_PACKINGS = {"dm": 1, "dms": 2}  # how many pairs of digits follow the degrees
_DEGREE_DIGITS = {"ns": 2, "ew": 3}
_NUMBER = r"[0-9]+(?:\.[0-9]+)?"
_SEPARATOR = r"(?:[^\w.]|_|deg|min|[odm도분度分])+"
_SEPARATED = re.compile(
    rf"([0-9]{{1,3}}){_SEPARATOR}(?:([0-9]{{1,2}}){_SEPARATOR})?([0-9]{{1,2}}(?:\.[0-9]+)?)"
)
_DOTTED = re.compile(r"([0-9]{1,3})\.([0-9]{2})\.([0-9]{2}(?:\.[0-9]+)?)")
_LAST_MARK = re.compile(r"(?:(?<=[0-9])o|deg|min|sec|[^\w.]|[dm도분초度分秒])+$")


def parse_degrees(column: Text, hemispheres: str, source: Source) -> Floats:
    """Read degrees, with NaN for an unreadable cell. `hemispheres` is "ns" or "ew".

    Degrees never run to thousands, so a comma in them is a decimal mark.
    """
    text = replaced(folded(column), ",", ".")
    pairs, scale = _degrees_setting(source)
    plain = matches(text, PLAIN_NUMBER) & (not pairs)
    values = finite(to_floats(text, plain)) / (scale or 1)
    if not plain.all():
        spelled = map_distinct(
            text.filter(~plain), lambda cell: _decimal(cell, hemispheres, pairs, scale)
        )
        values[~plain] = to_floats(spelled, ~is_blank(spelled))
    return values


def _degrees_setting(source: Source) -> tuple[int, float]:
    """The pairs of packed digits and the scale, each 0 unless it is set."""
    given = source.format.get("degrees", "").lower()
    if not given or given in _PACKINGS:
        return _PACKINGS.get(given, 0), 0
    if not re.fullmatch(PLAIN_NUMBER, given) or not 1 <= float(given) < math.inf:
        raise source.bad_format("degrees", "dms, dm, or what one degree is written as, like 100000")
    return 0, float(given)


def _decimal(cell: str, hemispheres: str, pairs: int, scale: float) -> str:
    """Convert 37.5 N, 37°30'00"N, 373000N and the like to a decimal, and all else to a blank."""
    cell = re.sub(r"(m ?[0-9.]+)s", r"\1", cell[:100])  # in 37d30m00s, the s is not south
    before, body, after = re.split(r"^([nsew+-]?) ?(.*?) ?([nsew]?)$", cell, flags=re.S)[1:4]
    if (side := before + after) not in ("", "+", "-", *hemispheres):
        return ""
    body = _LAST_MARK.sub("", body)
    if re.fullmatch(_NUMBER, body):
        if side.isalpha() and not (pairs or scale):
            extra_digits = len(body.partition(".")[0]) - _DEGREE_DIGITS[hemispheres]
            pairs = math.ceil(extra_digits / 2) if 0 < extra_digits <= 4 else 0
        fields = _unpacked(body, pairs) if pairs else [float(body) / (scale or 1)]
    elif found := _SEPARATED.fullmatch(body) or _DOTTED.fullmatch(body):
        fields = [float(field) for field in found.groups() if field]
    else:
        return ""
    if any(field >= 60 for field in fields[1:2]) or any(field > 60 for field in fields[2:]):
        return ""  # seconds may have been rounded up to 60
    value = float(np.sum([field / 60**place for place, field in enumerate(fields)]))
    return repr(-value if side in ("-", "s", "w") else value)


def _unpacked(number: str, pairs: int) -> list[float]:
    """Split DDMM.m or DDMMSS.s into degrees, minutes and perhaps seconds."""
    whole, _, fraction = number.partition(".")
    whole = whole.zfill(2 * pairs + 1)
    fields = [whole[: -2 * pairs], *re.findall("..", whole[-2 * pairs :])]
    return [*map(float, fields[:-1]), float(f"{fields[-1]}.{fraction}")]
