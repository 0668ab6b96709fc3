"""The answer: which centers open, and where the helicopters stand."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from types import MappingProxyType
from typing import Any

from trauma_exp._problem.size_limits import MAX_HELICOPTERS
from trauma_exp._support.errors import InputError


@dataclass(frozen=True, init=False)
class Plan:
    """Which centers open, and where the helicopters stand: `Plan(["a", "b"], {"pad": 2})`.

    Plans with the same sites are equal, and can be keys of a dict.

    Attributes:
        centers: The ids of the open centers, sorted.
        helicopters: How many stand at each heliport, by id; empty heliports are left out.
    """

    centers: tuple[str, ...]
    helicopters: Mapping[str, int]

    def __init__(self, centers: Iterable[str], helicopters: Mapping[str, int] | None = None):
        if isinstance(centers, str):
            raise InputError(f"A plan's centers are a list of ids, such as [{centers!r}].")
        try:
            centers, helicopters = list(centers), {} if helicopters is None else dict(helicopters)
        except (TypeError, ValueError):
            raise InputError(
                "A plan is a list of centers' ids and a dict of helicopters by heliport, as in "
                "Plan(['a', 'b'], {'pad': 2})."
            ) from None
        _check(centers, helicopters)
        stationed = {str(site): int(count) for site, count in sorted(helicopters.items()) if count}
        object.__setattr__(self, "centers", tuple(sorted(map(str, centers))))
        object.__setattr__(self, "helicopters", MappingProxyType(stationed))

    @property
    def fleet(self) -> int:
        """The number of helicopters."""
        return sum(self.helicopters.values())

    def to_dict(self) -> dict[str, Any]:
        """Return the content of `plan.json`. `Plan(**that)` reads it back."""
        return {"centers": list(self.centers), "helicopters": dict(self.helicopters)}

    def __hash__(self) -> int:
        return hash((self.centers, tuple(self.helicopters.items())))

    def __reduce__(self) -> tuple[Any, ...]:
        return Plan, (self.centers, dict(self.helicopters))

    def __repr__(self) -> str:
        return f"Plan({list(self.centers)}, {dict(self.helicopters)})"


def _check(centers: list[str], helicopters: dict[str, int]) -> None:
    for site in [*centers, *helicopters]:
        if not isinstance(site, str):
            raise InputError(f'The id {site!r} is not text; write it in quotes, as "{site}".')
    for site, times in Counter(centers).items():
        if times > 1:
            raise InputError(f"The center {site!r} is listed {times} times; list it once.")
    for site, count in helicopters.items():
        is_number = isinstance(count, Real) and not isinstance(count, bool)
        if not (is_number and 0 <= count < math.inf and count == int(count)):
            raise InputError(
                f"The heliport {site!r} has {count!r} helicopters; give a whole number, 0 or more."
            )
        if count > MAX_HELICOPTERS:
            raise InputError(
                f"{site!r} has {count:,} helicopters; the limit is {MAX_HELICOPTERS:,}."
            )
