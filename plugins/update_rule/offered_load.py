"""Feed a loss queue with the load that endless helicopters would fly, averaged over iterations.

A plan's own workload only shows where its helicopters already are. This measures the demand for
them instead, everywhere, so nothing need be excluded.
"""

import numpy as np

from trauma_exp import BusyFractions, Instance, Iteration, Plan, Toolkit, hookimpl


@hookimpl
def update_rule(
    instance: Instance, history: tuple[Iteration, ...], toolkit: Toolkit
) -> BusyFractions:
    fleet = instance.most_helicopters
    endless = dict.fromkeys(instance.heliports.ids, fleet)
    hours = [toolkit.simulate(Plan(past.plan.centers, endless)).workload for past in history]
    offered = instance.reach_sets @ (np.mean(hours, axis=0) / np.maximum(instance.duty_hours, 1e-9))
    rho, loss = np.empty((len(offered), fleet)), np.ones(len(offered))
    for k in range(1, fleet + 1):
        loss = offered * loss / (k + offered * loss)  # Erlang's B(k)
        rho[:, k - 1] = loss ** (1 / k)
    return BusyFractions(rho)


@hookimpl
def stop_reason(history: tuple[Iteration, ...]) -> str | None:
    """The average still moves after one repeat, so wait for a second."""
    is_settled = len(history) >= 3 and len({past.plan for past in history[-3:]}) == 1
    return "converged" if is_settled else None
