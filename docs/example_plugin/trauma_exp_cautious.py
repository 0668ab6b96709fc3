"""Plan for more work than was measured."""

from dataclasses import dataclass

from trauma_exp import BusyFractions, Instance, Iteration, hookimpl


@dataclass
class Settings:
    margin: float = 1.2


@hookimpl
def update_rule(
    instance: Instance, history: tuple[Iteration, ...], settings: Settings
) -> BusyFractions:
    last = history[-1]
    is_empty = instance.reach_sets @ instance.helicopters(last.plan) == 0
    return BusyFractions.from_workload(instance, settings.margin * last.workload, is_empty)
