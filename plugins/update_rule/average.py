"""Average each reach set's workload over the iterations in which it had helicopters."""

from dataclasses import dataclass

import numpy as np

from trauma_exp import BusyFractions, Instance, Iteration, hookimpl


@dataclass
class Settings:
    tolerance_hours: float = 1.0


@hookimpl
def update_rule(instance: Instance, history: tuple[Iteration, ...]) -> BusyFractions:
    hours = mean_hours(instance, history)
    return BusyFractions.from_set_workload(instance, hours.filled(0), np.ma.getmaskarray(hours))


@hookimpl
def stop_reason(
    instance: Instance, history: tuple[Iteration, ...], settings: Settings
) -> str | None:
    """A repeated plan is not enough: the averages must have settled too."""
    if len(history) < 2 or history[-1].plan != history[-2].plan:
        return None
    drift = abs(mean_hours(instance, history) - mean_hours(instance, history[:-1])).filled(0)
    return "converged" if (drift <= settings.tolerance_hours).all() else None


def mean_hours(instance: Instance, history: tuple[Iteration, ...]) -> np.ma.MaskedArray:
    """Per reach set; masked for one that never had a helicopter."""
    hours = [instance.reach_sets @ past.workload for past in history]
    empty = [instance.reach_sets @ instance.helicopters(past.plan) == 0 for past in history]
    return np.ma.masked_array(hours, empty).mean(axis=0)
