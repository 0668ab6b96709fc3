"""What a solve returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from trauma_exp._problem.plan import Plan

if TYPE_CHECKING:
    from trauma_exp._optimize.program.flows import AirFlows


@dataclass(frozen=True, eq=False)
class Solution:
    """`objective` is the plan's exact value, in patients, and no plan passes `bound`.

    `status` is `optimal`, `within_gap`, or the limit that stopped the solve short of `mip.gap`:
    `node_limit`, `time_limit` or `size_limit`.
    """

    plan: Plan
    objective: float
    bound: float
    status: str
    _find_air_flows: Callable[[], "AirFlows"] = field(repr=False)

    @property
    def gap(self) -> float:
        """How much better than `objective` the optimum could be, as a share of it."""
        return self.bound / self.objective - 1 if self.objective else float(self.bound > 0)

    @cached_property
    def air_flows(self) -> "AirFlows":
        return self._find_air_flows()
