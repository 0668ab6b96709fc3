"""A plan as compiled code takes it: a 0 or 1 for each center, then a count for each heliport."""

import numpy as np

from trauma_exp._problem.instance import Instance
from trauma_exp._problem.plan import Plan
from trauma_exp._support.arrays import Ints


def layout_of(instance: Instance, plan: Plan) -> Ints:
    return np.concatenate([instance.open_centers(plan), instance.helicopters(plan)])


def plan_of(instance: Instance, layout: Ints) -> Plan:
    is_open, stationed = np.split(layout, [len(instance.centers)])
    centers = [instance.centers.ids[j] for j in np.flatnonzero(is_open)]
    return Plan(centers, dict(zip(instance.heliports.ids, stationed.tolist(), strict=True)))
