"""What an instance knows of the rule that sends its patients on their way."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

PAPER, FASTEST = TWINS = ("paper", "fastest")  # the rules that have a compiled replay


@dataclass(frozen=True)
class DispatchRule:
    """A dispatch plugin, and the compiled twin that stands for it in the search."""

    name: str = PAPER
    twin: str = PAPER
    min_saving_min: float = 10  # by which a flight must beat the drive, in the twin `fastest`
    is_built_in: bool = True  # then the twin is exact, and may score a plan too
    # It gives the plugin's checked answer to a call. A run sets it, and a pickle leaves it out.
    ask: Callable[..., Any] | None = field(default=None, compare=False, repr=False)

    @property
    def carries_the_late(self) -> bool:
        """Whether every patient has minutes, so that a spread and the other goals make sense."""
        return self.twin == FASTEST

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"ask": None}
