"""ρ: what an update rule sets and the integer program reads."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from trauma_exp._problem.instance import Instance
from trauma_exp._support.arrays import Bools, Floats, read_only


@dataclass(frozen=True, eq=False, init=False)
class BusyFractions:
    """ρ: the share of the time that a helicopter is away, by reach set and size of its fleet.

    The program counts a patient flown through a set with `k` helicopters as `1 − ρ^k`. Rows follow
    `instance.reach_sets`, and `k` runs from 1 to `instance.problem.helicopters`.

    Attributes:
        rho: `[set, k - 1]`, from 0 to 1.
        excluded: Per set, true if no patient may be flown through it.
    """

    rho: Floats
    excluded: Bools

    def __init__(self, rho: Any, excluded: Any = None) -> None:
        rho = read_only(rho, float)
        excluded = np.zeros(rho.shape[:1], bool) if excluded is None else excluded
        object.__setattr__(self, "rho", rho)
        object.__setattr__(self, "excluded", read_only(excluded))

    @classmethod
    def constant(cls, instance: Instance, rho: float) -> "BusyFractions":
        """The same `rho`, from 0 to 1, for every reach set and number of helicopters."""
        return cls(np.full((len(instance.reach_sets), instance.problem.helicopters), rho))

    @classmethod
    def from_workload(cls, instance: Instance, hours: Any, excluded: Any = None) -> "BusyFractions":
        """The paper's formula for ρ, from busy hours a day for each heliport."""
        hours = _one_for_each(hours, len(instance.heliports), "heliport")
        return cls.from_set_workload(instance, instance.reach_sets @ hours, excluded)

    @classmethod
    def from_set_workload(
        cls, instance: Instance, hours: Any, excluded: Any = None
    ) -> "BusyFractions":
        """ρ(S, k) = min(1, hours of S / 24 k), from busy hours a day for each reach set."""
        hours = _one_for_each(hours, len(instance.reach_sets), "reach set")
        k = np.arange(1, instance.problem.helicopters + 1)
        return cls(np.minimum(1, hours[:, None] / (24 * k)), excluded)


def chance_of(busy: BusyFractions) -> Floats:
    """`[set, k]` from k = 0: the weight 1 − ρ^k of equation 1."""
    free = 1 - busy.rho ** np.arange(1, busy.rho.shape[1] + 1)
    return np.column_stack([np.zeros(len(free)), free * ~busy.excluded[:, None]])


def _one_for_each(hours: Any, count: int, what: str) -> Floats:
    hours = np.asarray(hours, dtype=float)
    if hours.shape != (count,):
        raise ValueError(
            f"expected a workload for each {what}, shape ({count},); got {hours.shape}"
        )
    return hours
