"""Whether an ambulance fits under, through and over what a way's or a node's tags describe."""

import re
from collections.abc import Mapping

HEIGHT_M, WIDTH_M = 2.7, 2.2
# Limits on length and weight are mostly meant for trucks, and do not bind an ambulance on a call.
# So a road is closed only by one that even a car is over.
_CAR_LENGTH_M, _CAR_TONNES = 4.8, 2

_METERS = {"": 1, "m": 1, "cm": 0.01, "ft": 0.3048, "feet": 0.3048, "'": 0.3048}
_METERS |= {"in": 0.0254, '"': 0.0254, "''": 0.0254}
_TONNES = {"": 1, "t": 1, "kg": 0.001, "st": 0.9072, "lbs": 0.0004536}
# By key, the least value that lets it pass, and the units that the value may have.
_NEEDS: dict[str, tuple[float, Mapping[str, float]]] = {
    **dict.fromkeys(["maxheight", "maxheight:physical"], (HEIGHT_M, _METERS)),
    **dict.fromkeys(["maxwidth", "maxwidth:physical", "width", "est_width"], (WIDTH_M, _METERS)),
    "maxlength": (_CAR_LENGTH_M, _METERS),
    **dict.fromkeys(["maxweight", "maxweightrating"], (_CAR_TONNES, _TONNES)),
}
SIZE_KEYS = tuple(_NEEDS)

_AMOUNT = re.compile(r"""(\d+(?:\.\d+)?) *([a-z]+|''?|"|)""")
_PLAIN_MARKS = str.maketrans("\u2032\u2019\u2033\u201d", "''\"\"")  # primes and curly quotes


def fits(tags: Mapping[str, str], side: str = "") -> bool:
    """Tell whether no limit is too small. One that is no number, such as `default`, is none."""
    return not any(
        0 < _amount(part, units) < least
        for key, (least, units) in _NEEDS.items()
        for part in (tags.get(key + side) or tags.get(key, "")).split(";")
    )


def _amount(text: str, units: Mapping[str, float]) -> float:
    """Read an amount such as `1.8`, `1,8 m`, `6'6"` or `6,000 lbs`, or return 0."""
    text = re.sub(r",(?=\d{3})", "", text.lower()).replace(",", ".").translate(_PLAIN_MARKS)
    match _AMOUNT.findall(text):
        case [(number, unit)]:
            return float(number) * units.get(unit, 0)
        case [(feet, "'" | "ft" | "feet"), (inches, _)]:
            return (12 * float(feet) + float(inches)) * units.get("in", 0)
    return 0
