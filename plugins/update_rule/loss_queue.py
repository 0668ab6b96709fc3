"""Take availability from Erlang's loss formula: helicopters that share calls are busy together."""

import numpy as np
from numpy.typing import NDArray

from trauma_exp import BusyFractions, Instance, Iteration, hookimpl


@hookimpl
def update_rule(instance: Instance, history: tuple[Iteration, ...]) -> BusyFractions:
    last, sets, fleet = history[-1], instance.reach_sets, instance.most_helicopters
    carried = sets @ (last.workload / np.maximum(instance.duty_hours, 1e-9))
    stationed = sets @ instance.helicopters(last.plan)
    # The workload leaves out the calls that were lost; add them back to get the offered load.
    offered = carried
    for _ in range(100):
        lost = erlang_loss(offered, fleet)[np.arange(len(sets)), stationed]
        offered = carried + offered * lost
    # The program weighs a patient by 1 − ρ^k, so this ρ makes the weight 1 − B(k).
    rho = erlang_loss(offered, fleet)[:, 1:] ** (1 / np.arange(1, fleet + 1))
    return BusyFractions(rho, excluded=stationed == 0)


def erlang_loss(offered: NDArray[np.float64], servers: int) -> NDArray[np.float64]:
    """B(k) for k from 0 to `servers`, a row for each offered load."""
    loss = [np.ones_like(offered)]
    for k in range(1, servers + 1):
        loss.append(offered * loss[-1] / (k + offered * loss[-1]))
    return np.column_stack(loss)
