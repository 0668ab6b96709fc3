"""Numbers and lists, as every sentence words them."""

import re
from collections.abc import Iterable

_LIKE_A_FIGURE = re.compile(r"[-+\d\s.,%]*")


def per_hundred(share: float) -> str:
    """Word a share of 100. Rounding never turns "nearly all" into all, or "a few" into none."""
    return f"{min(max(100 * share, 0.1), 99.9) if 0 < share < 1 else 100 * share:.1f}"


def points(difference: float) -> str:
    """Word a difference of shares in percentage points, with its sign."""
    rounded = round(100 * difference, 1)
    return f"{rounded:+.1f}".replace("-", "−") if rounded else "0.0"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Iterable[str], most: int = 6) -> str:
    """Join names as in "a, b and c", and count those that there is no room for."""
    names = list(dict.fromkeys(names))
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def span(numbers: Iterable[int], noun: str) -> str:
    """Word a range of counts, as in "5 seeds" or "361 to 512 calls"."""
    low, *_, high = sorted([*numbers] * 2)
    return counted(high, noun) if low == high else f"{low:,} to {counted(high, noun)}"


def named(name: str) -> str:
    """Put a name in quotes if it is a code such as 42, which would read as one of our figures."""
    return f'"{name}"' if _LIKE_A_FIGURE.fullmatch(name) else name


def amount(money: float) -> str:
    """Word money in the user's unit, be that won or billions of them, with no exponent."""
    return f"{money:,.6f}".rstrip("0").removesuffix(".")


def between(values: Iterable[float]) -> str:
    """Word the range of some values, as in "180" or "180 to 260"."""
    low, *_, high = (f"{value:g}" for value in sorted([*values] * 2))
    return low if low == high else f"{low} to {high}"


def capitalized(words: str) -> str:
    """Raise the first letter and, unlike `str.capitalize`, leave the names in it alone."""
    return words[:1].upper() + words[1:]


def around_number(text: str) -> list[str]:
    """Split a phrase into what comes before its first number, the number, and the rest."""
    return re.split(r"(-?\d[\d,.]*)", text, maxsplit=1)
