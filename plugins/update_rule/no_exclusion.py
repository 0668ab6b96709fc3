"""Exclude nothing: an empty reach set gets the workload that trial helicopters there would have."""

import numpy as np

from trauma_exp import BusyFractions, Instance, Iteration, Plan, Toolkit, hookimpl


@hookimpl
def update_rule(
    instance: Instance, history: tuple[Iteration, ...], toolkit: Toolkit
) -> BusyFractions:
    last, sets = history[-1], instance.reach_sets
    one_everywhere = dict.fromkeys(instance.heliports.ids, 1) | dict(last.plan.helicopters)
    trial = toolkit.simulate(Plan(last.plan.centers, one_everywhere))
    is_empty = sets @ instance.helicopters(last.plan) == 0
    hours = np.where(is_empty, sets @ trial.workload, sets @ last.workload)
    return BusyFractions.from_set_workload(instance, hours)
