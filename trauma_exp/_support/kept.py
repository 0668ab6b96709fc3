"""`cached_property` for a function, so that a public class need not show the member."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

Owner = TypeVar("Owner")
Value = TypeVar("Value")


def kept(work_out: Callable[[Owner], Value]) -> Callable[[Owner], Value]:
    """The value is worked out once, and lives as long as its owner."""
    key = f"_{work_out.__name__}"

    @wraps(work_out)
    def value_of(owner: Owner) -> Value:
        if key not in vars(owner):
            vars(owner)[key] = work_out(owner)
        return vars(owner)[key]

    return value_of
