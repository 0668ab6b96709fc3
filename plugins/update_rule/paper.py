"""Take the new workload as it is, and drop for good every reach set left without helicopters."""

from trauma_exp import BusyFractions, Instance, Iteration, hookimpl


@hookimpl
def update_rule(instance: Instance, history: tuple[Iteration, ...]) -> BusyFractions:
    last = history[-1]
    excluded = instance.reach_sets @ instance.helicopters(last.plan) == 0
    if last.busy:
        excluded |= last.busy.excluded
    return BusyFractions.from_workload(instance, last.workload, excluded)
