"""How hard a program is solved."""

import math
from dataclasses import dataclass

from trauma_exp._support.settings import Number, check_fields, one_of, setting

_EFFORT = Number(most=2**31 - 1, whole=True)  # the solvers count in 32 bits
_DEFAULT_MAX_NODES = 100
_NEGLIGIBLE_CHANCE = 0.002
_DEFAULT_PAPER_SECONDS = 60


@dataclass(frozen=True, kw_only=True)
class MipSettings:
    """The `mip.*` settings. Default budgets count steps and nodes, so that runs repeat."""

    backend: str = setting("highs", one_of("cbc", "highs", any_case=True))
    formulation: str = setting("tight", one_of("tight", "paper", any_case=True))
    gap: float = setting(0.03, Number(most=1, advice="a share from 0 to 1, such as 0.03"))
    search_steps: int | None = setting(None, _EFFORT)
    bound_nodes: int = setting(40, _EFFORT)
    max_nodes: int | None = setting(None, _EFFORT)
    max_seconds: float | None = setting(None, Number(above=0, most=2**31 - 1))
    accelerate: bool = True
    write: bool = False

    def __post_init__(self) -> None:
        check_fields(self, "mip")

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
