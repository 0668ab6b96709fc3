"""How hard a program is solved."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from trauma_exp._support.errors import InputError, suggest

_CHOICES = {"backend": ("cbc", "highs"), "formulation": ("tight", "paper")}
_DEFAULT_MAX_NODES = 100
_NEGLIGIBLE_CHANCE = 0.002
_DEFAULT_PAPER_SECONDS = 60


@dataclass(frozen=True, kw_only=True)
class MipSettings:
    """The `mip.*` settings. Default budgets count steps and nodes, so that runs repeat.

    They are checked by hand: pydantic would need a message of ours for each field as well, to say
    how to mend it, and OmegaConf checks no ranges.
    """

    backend: str = "highs"
    formulation: str = "tight"
    gap: float = 0.03
    search_steps: int | None = None
    bound_nodes: int = 40
    max_nodes: int | None = None
    max_seconds: float | None = None
    accelerate: bool = True
    write: bool = False

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            choice = str(getattr(self, name)).lower()
            if choice not in choices:
                raise InputError(
                    f"mip.{name} is {getattr(self, name)!r}. {suggest(choice, choices)}"
                )
            object.__setattr__(self, name, choice)
        if not _is(self.gap, Real) or self.gap > 1:
            raise InputError(f"mip.gap is {self.gap!r}; give a share from 0 to 1, such as 0.03.")
        for name in "search_steps", "bound_nodes", "max_nodes":
            value = getattr(self, name)
            if not _is(value, Integral) and (value is not None or name == "bound_nodes"):
                raise InputError(f"mip.{name} is {value!r}; give a whole number of 0 or more.")
        if self.max_seconds is not None and not (_is(self.max_seconds, Real) and self.max_seconds):
            raise InputError(f"mip.max_seconds is {self.max_seconds!r}; give a number above 0.")
        for name in "accelerate", "write":
            if not isinstance(value := getattr(self, name), bool):
                raise InputError(f"mip.{name} is {value!r}; give true or false.")

    @property
    def node_limit(self) -> int | None:
        """`gap=0` asks for proof, so it lifts the default limits."""
        return _DEFAULT_MAX_NODES if self.max_nodes is None and self.gap else self.max_nodes

    @property
    def negligible_chance(self) -> float:
        """What the tight model may add to a chance, to need fewer levels."""
        return min(_NEGLIGIBLE_CHANCE, self.gap / 10)

    @property
    def time_limit(self) -> float:
        # On real instances the paper's formulation can spend hours in its first node.
        default = _DEFAULT_PAPER_SECONDS if self.formulation == "paper" and self.gap else math.inf
        return self.max_seconds or default


def _is(value: object, kind: type) -> bool:
    is_number = isinstance(value, kind) and not isinstance(value, bool)
    return is_number and 0 <= value < 2**31  # type: ignore[operator]
