"""The one checker of settings, and of the types of the public functions' arguments.

A group of settings is a frozen dataclass whose `__post_init__` calls `check_fields`. A field's type
gives its rule: a `bool` is true or false, an `int` is a whole number of 0 or more, a `float` is any
number of 0 or more, and `| None` allows None. `setting` gives a field another rule.

No schema library is used, since each would need a message of ours for every field, to say how to
mend it.
"""

import math
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args

import numpy as np

from trauma_exp._support.errors import InputError, suggest

Group = TypeVar("Group")
# A rule takes a setting's name and its value. It returns the value to keep, or raises InputError.
Rule = Callable[[str, Any], Any]

_LARGEST_COUNT = 10**18  # so that a few of them still add up within 64 bits


@dataclass(frozen=True)
class Number:
    """A rule for a finite number from `least` to `most`, or `above` and `below` those limits."""

    least: float = 0
    most: float | None = None
    above: float | None = None
    below: float = math.inf
    whole: bool = False
    unlimited: bool = False  # None, inf and "unlimited" are allowed too, and are kept as inf
    advice: str = ""  # the words after "give", where the usual ones would not help

    def __call__(self, name: str, value: Any) -> Any:
        if self.unlimited and str(value).lower() in ("none", "unlimited", "inf"):
            return math.inf
        number: Any = value.item() if isinstance(value, np.generic) else value
        is_number = isinstance(number, Real) and not isinstance(number, bool)
        if not (is_number and self._is_in_range(number)):
            raise wrong(name, number, self._wanted())
        most = self.most or (_LARGEST_COUNT if self.whole else sys.float_info.max)
        if number > most:
            mend = f"give {self.advice}" if self.advice else f"the limit is {most:,}"
            raise InputError(f"{name} is {_shown(number)}; {mend}.")
        if self.whole:
            return int(number)
        return float(number) if number > _LARGEST_COUNT else number  # NumPy takes no such integer

    def _is_in_range(self, number: Any) -> bool:
        is_high_enough = number >= self.least if self.above is None else number > self.above
        return is_high_enough and number < self.below and not (self.whole and number % 1)

    def _wanted(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        least = f"of {self.least} or more" if self.above is None else f"above {self.above}"
        return self.advice or f"{kind} {least}" + ", or 'unlimited'" * self.unlimited


COUNT = Number(whole=True)
POSITIVE = Number(above=0)
SHARE = Number(most=1, advice="a share from 0 to 1, such as 0.5")


def switch(name: str, value: Any) -> bool:
    """The rule for a setting that is on or off."""
    if not isinstance(value, bool | np.bool_):
        raise wrong(name, value, "true or false")
    return bool(value)


def one_of(*choices: str, any_case: bool = False) -> Rule:
    """Return a rule for a word that must be one of `choices`."""

    def rule(name: str, value: Any) -> str:
        word = str(value).lower() if any_case else str(value)
        if word not in choices:
            raise InputError(f"{name} is {_shown(value)}. {suggest(word, choices)}")
        return word

    return rule


def keyed(keys: Collection[str] = (), each: Rule | None = None) -> Rule:
    """Return a rule for a mapping with some of these keys, or with any if none are named."""

    def rule(name: str, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            example = f"{name}.{next(iter(keys), 'COLUMN')}=VALUE"
            raise InputError(f"{name} is {_shown(value)}; set one key at a time, as in {example}.")
        refuse_unknown(name, value, keys or value)
        return {key: each(f"{name}.{key}", v) if each else v for key, v in value.items()}

    return rule


def setting(default: Any = None, rule: Rule | None = None, *, help: str = "") -> Any:
    """Return a dataclass field with its own rule, or with a line for `--help`."""
    how = {"default_factory": default.copy} if isinstance(default, dict) else {"default": default}
    return field(**how, metadata={"rule": rule, "help": help})


def check_fields(group: Any, section: str) -> None:
    """Put each field of a dataclass through its rule. Messages call it `section.field`."""
    for each in fields(group):
        value, kinds = getattr(group, each.name), _alternatives(each.type)
        rule = each.metadata.get("rule") or _RULE_OF_TYPE.get(kinds[0])
        if rule and not (value is None and NoneType in kinds):
            object.__setattr__(group, each.name, rule(f"{section}.{each.name}", value))


def settings_from(kind: type[Group], section: str, values: Any) -> Group:
    """Return the dataclass `kind` with a user's mapping of values, whose names must be its own."""
    names = [each.name for each in fields(kind)]  # type: ignore[arg-type]
    return kind(**keyed(names)(section, values))


def refuse_unknown(section: str, names: Iterable[Any], known: Collection[str]) -> None:
    """Raise InputError for the first name that is not known, with the nearest that is."""
    for name in names:
        if name not in known:
            raise InputError(f"There is no setting {section}.{name}. {suggest(str(name), known)}")


def check_type(name: str, value: Any, kind: Any, wanted: str) -> None:
    """Raise InputError unless an argument is of a type, or of a union. `wanted` follows "give"."""
    if not isinstance(value, kind):
        raise wrong(name, value, wanted)


def wrong(name: str, value: Any, wanted: str) -> InputError:
    """Return the error that says what a setting or an argument is, and what to give instead."""
    return InputError(f"{name} is {_shown(value)}; give {wanted}.")


_RULE_OF_TYPE: dict[Any, Rule] = {bool: switch, int: COUNT, float: Number()}


def _alternatives(annotation: Any) -> tuple[Any, ...]:
    return get_args(annotation) if isinstance(annotation, UnionType) else (annotation,)


def _shown(value: Any) -> str:
    """A table or a long list is named by its type, since it would bury the message."""
    text = repr(value)
    is_short = len(text) <= 60 and "\n" not in text
    return text if is_short or isinstance(value, str) else f"of type {type(value).__name__}"
