"""A planner's rule of thumb: centers for the ambulances, then helicopters one at a time."""

import numpy as np

from trauma_exp import Instance, Plan, Toolkit, hookimpl

USES = ()
CHOOSES_CENTERS_FIRST = True


@hookimpl
def solve(instance: Instance, toolkit: Toolkit) -> Plan:
    centers = toolkit.choose_centers(ground_only=True)
    toolkit.record(centers, label="cMCLP by ground, no helicopters yet")
    heliports = instance.heliports

    def plan_with(stationed: np.ndarray) -> Plan:
        return Plan(centers.plan.centers, dict(zip(heliports.ids, stationed.tolist(), strict=True)))

    def value_of(stationed: np.ndarray) -> float:
        return toolkit.simulate(plan_with(stationed)).rank.value

    stationed, one_at = heliports.min_helicopters, np.eye(len(heliports), dtype=int)
    for _ in range(instance.most_helicopters - stationed.sum()):
        options = stationed + one_at[stationed < heliports.max_helicopters]
        # `max` keeps the first of equals, and the ids are sorted.
        stationed = max(options, key=value_of, default=stationed)
    return toolkit.record(plan_with(stationed), label="helicopters one at a time").plan
