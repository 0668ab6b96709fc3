"""Busy fractions inside one python-mip model, so that there is nothing to iterate.

Our own formulation of the idea of Cho, Jang, Lee and Turner (2014); it is in `_queue_model`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from trauma_exp import Instance, Plan, Toolkit, hookimpl

if TYPE_CHECKING:  # importing these loads the solver, which every other run would wait for
    from trauma_exp import PlanModel, Solution

USES = ("initial_rho",)
PART_GAP, PART_NODES = 0.001, 30
SMALL = 1000  # variables of a model that branch and bound can take whole


@dataclass
class Settings:
    cell_km: float = 12  # of the demand grid; 0 for none
    centers: int = 12  # the nearest, that a region may be flown to
    heliports: int = 2  # the soonest to arrive, that may fly it there
    backup: int = 2  # helicopters of its neighbors that a heliport can count on
    passes: int = 2  # over the plan, at most

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not (least := int(name in ("centers", "heliports"))) <= value < 10**6:
                raise ValueError(f"{name} is {value}; give {least} or more, up to a million.")


@hookimpl
def solve(instance: Instance, toolkit: Toolkit, settings: Settings) -> Plan:
    from ._queue_model import QueueModel, regions_of  # loads python-mip

    busy = toolkit.initial_rho()
    start = toolkit.record(toolkit.solve_program(busy), busy, label="start").plan
    routes, model = toolkit.routes(settings.cell_km), toolkit.new_model()
    regions = regions_of(instance, routes, start, settings.centers, settings.heliports)
    QueueModel(instance, model, start, settings.backup).write(regions)

    # Branch and bound finds little in the whole model, so it takes a part of the plan at a time.
    best = with_fleet_moved(model, start)
    for _ in range(settings.passes):
        before = best.plan
        for free in groups_of_centers(instance, best.plan, toolkit):
            kept = Plan(set(best.plan.centers) - free, best.plan.helicopters)
            if (moved := improved(model, best.plan, kept).plan) != best.plan:
                best = with_fleet_moved(model, moved)
        # A swap may lose until the helicopters follow, so each is tried even then.
        for center in movable_centers(instance, best.plan):
            swapped = with_fleet_moved(model, without(center, best.plan, instance, model))
            best = max(best, swapped, key=lambda solution: solution.objective)
        if best.plan == before:
            break
    nodes = None if model.mip.num_cols <= SMALL else 0
    solution = model.solve(best.plan, days=routes.days, max_nodes=nodes)
    return toolkit.record(solution, label="endogenous").plan


def improved(model: PlanModel, plan: Plan, keep: Plan) -> Solution:
    return model.solve(plan, keep=keep, gap=PART_GAP, max_nodes=PART_NODES)


def with_fleet_moved(model: PlanModel, plan: Plan) -> Solution:
    return improved(model, plan, keep=Plan(plan.centers))


def without(center: int, plan: Plan, instance: Instance, model: PlanModel) -> Plan:
    """With the best other center in its place, and the same helicopters."""
    others = Plan(set(plan.centers) - {instance.centers.ids[center]}, plan.helicopters)
    model.open[center].ub = 0
    swapped = improved(model, others, keep=others).plan
    model.open[center].ub = 1
    return swapped


def movable_centers(instance: Instance, plan: Plan) -> np.ndarray:
    return np.flatnonzero(instance.open_centers(plan) & ~instance.centers.fixed)


def groups_of_centers(instance: Instance, plan: Plan, toolkit: Toolkit) -> Iterator[set[str]]:
    """Each open center with its nearest neighbor, and a third at random that may join them."""
    ids, movable = np.array(instance.centers.ids), movable_centers(instance, plan)
    position = instance.centers.position[movable]
    for here in toolkit.rng.permutation(position):
        by_distance = movable[np.argsort(np.hypot(*(position - here).T), kind="stable")]
        yield set(ids[[*by_distance[:2], *toolkit.rng.permutation(by_distance[2:])[:1]]].tolist())
