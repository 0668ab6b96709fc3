"""ρ: what an update rule sets and the integer program reads."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._support.arrays import Bools, Floats, read_only
from trauma_exp._support.errors import InputError
from trauma_exp._support.settings import check_type


@dataclass(frozen=True, eq=False, init=False)
class BusyFractions:
    """ρ: the share of the time that a helicopter is away, by reach set and size of its fleet.

    The program counts a patient flown through a set with `k` helicopters as `1 − ρ^k`. Rows follow
    `instance.reach_sets`, and `k` runs from 1 to `instance.most_helicopters`.

    Attributes:
        rho: `[set, k - 1]`, from 0 to 1.
        excluded: Per set, true if no patient may be flown through it.
    """

    rho: Floats
    excluded: Bools

    def __init__(self, rho: Any, excluded: Any = None) -> None:
        if isinstance(rho, np.ndarray) and rho.size and not any(rho.strides):
            rho = np.broadcast_to(float(rho.flat[0]), rho.shape)  # a country's copy would be huge
        else:
            rho = read_only(rho, float)
        excluded = np.zeros(rho.shape[:1], bool) if excluded is None else excluded
        object.__setattr__(self, "rho", rho)
        object.__setattr__(self, "excluded", read_only(excluded))

    @classmethod
    def constant(cls, instance: Instance, rho: float) -> "BusyFractions":
        """The same `rho`, from 0 to 1, for every reach set and number of helicopters."""
        return cls(np.broadcast_to(rho, _shape(instance)))

    @classmethod
    def from_workload(cls, instance: Instance, hours: Any, excluded: Any = None) -> "BusyFractions":
        """ρ(S, k) = min(1, Σ (L_h / D_h) / k), from each heliport's busy hours a day, L_h.

        D_h is `instance.duty_hours`; where that is 24, this is the paper's formula.
        """
        _check_instance(instance)
        hours = _one_for_each(hours, len(instance.heliports), "heliport")
        duty = instance.duty_hours
        at_full_duty = hours * np.divide(24, duty, out=np.zeros(len(duty)), where=duty > 0)
        return cls(
            _rho(instance, tables_of(instance).demand().set_sums(at_full_duty), 24), excluded
        )

    @classmethod
    def from_set_workload(
        cls, instance: Instance, hours: Any, excluded: Any = None
    ) -> "BusyFractions":
        """ρ(S, k) = min(1, L_S / (D_S k)), from each reach set's busy hours a day, L_S.

        D_S is the mean of its members' `instance.duty_hours`.
        """
        _check_instance(instance)
        demand = tables_of(instance).demand()
        hours = _one_for_each(hours, demand.sets, "reach set")
        duty_hours = demand.set_sums(instance.duty_hours) / demand.set_size
        return cls(_rho(instance, hours, duty_hours), excluded)

    @classmethod
    def from_availability(
        cls, instance: Instance, chance: Any, excluded: Any = None
    ) -> "BusyFractions":
        """ρ(S, k) = (1 − a)^(1/k), so that the program counts a flown patient as exactly a.

        `chance[set, k - 1]` is a: the chance, from 0 to 1, that one of the set's `k` helicopters is
        free. One row, or one number, stands for every set.
        """
        shape = _shape(instance)
        try:
            free = np.broadcast_to(np.asarray(chance, dtype=float), shape)
        except (TypeError, ValueError):
            raise InputError(
                "from_availability needs numbers, with a row for each reach set and a column for "
                f"each number of helicopters: {shape}."
            ) from None
        for wrong in free[~(abs(free - 0.5) <= 0.5 + 1e-9)][:1]:  # sums of chances round past 1
            raise InputError(f"from_availability got the chance {wrong}; give one from 0 to 1.")
        return cls((1 - free.clip(0, 1)) ** (1 / np.arange(1, shape[1] + 1)), excluded)


def for_the_whole_fleet(instance: Instance, busy: BusyFractions) -> BusyFractions:
    """Extend a ρ that was sized by `problem.helicopters` to the external helicopters too.

    Its last column is repeated. With none, they are never busy, as in the paper's first solve.
    """
    given = busy.rho.shape[1]
    if not (missing := instance.most_helicopters - given):
        return busy
    last = busy.rho[:, -1:] if given else np.zeros((len(busy.rho), 1))
    return BusyFractions(np.hstack([busy.rho, last.repeat(missing, axis=1)]), busy.excluded)


def chance_of(busy: BusyFractions) -> Floats:
    """`[set, k]` from k = 0: the weight 1 − ρ^k of equation 1."""
    free = 1 - busy.rho ** np.arange(1, busy.rho.shape[1] + 1)
    return np.column_stack([np.zeros(len(free)), free * ~busy.excluded[:, None]])


def _check_instance(instance: Instance) -> None:
    check_type("instance", instance, Instance, "an Instance, such as case.instance")


def _shape(instance: Instance) -> tuple[int, int]:
    _check_instance(instance)
    return tables_of(instance).demand().sets, instance.most_helicopters


def _rho(instance: Instance, hours: Floats, duty_hours: Floats | float) -> Floats:
    """`[set, k - 1]`; 1 for a set in which nobody is ever on duty."""
    offered = np.outer(duty_hours, np.arange(1, instance.most_helicopters + 1))
    ever_on_duty = (tables_of(instance).demand().set_sums(instance.duty_hours) > 0)[:, None]
    ones = np.ones((len(hours), instance.most_helicopters))
    return np.minimum(1, np.divide(hours[:, None], offered, out=ones, where=ever_on_duty))


def _one_for_each(hours: Any, count: int, what: str) -> Floats:
    hours = np.asarray(hours, dtype=float)
    if hours.shape != (count,):
        raise ValueError(
            f"expected a workload for each {what}, shape ({count},); got {hours.shape}"
        )
    return hours
