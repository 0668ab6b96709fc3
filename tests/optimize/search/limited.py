"""Small instances under money, changes and floors, and their best plans by enumeration.

The limits and the ranking are written out here anew, from the settings and SimPy's outcomes.
"""

import math
from dataclasses import replace

import numpy as np

from tests import brute_force
from tests.builders import random_instance
from trauma_exp._problem.calls import Labels
from trauma_exp._problem.instance import tables_of, with_background
from trauma_exp._problem.simulation.reference import simulate_in_simpy

LIMITS = {
    "budget": {"budget": 8},
    "changes": {"max_changes": 2},
    "regions": {"region_floor": 0.3},
    "volume": {"min_center_patients_per_year": 900},
    "air": {"air_value": 0.25},
}


def limited_instance(seed, *limits, calls=30, centers=5, budgets=(3, 2)):
    instance = random_instance(seed, calls, centers, heliports=2, budgets=budgets, side=150)
    rng, settings = np.random.default_rng(seed), {}
    for name in limits:
        settings |= LIMITS[name]
    west_to_east = (instance.calls.position[:, 0] // 50).astype(int)
    plans = list(brute_force.all_plans(instance, full=False))
    return with_background(
        replace(
            instance,
            problem=replace(instance.problem, **settings),
            centers=replace(instance.centers, own_cost=rng.integers(1, 6, centers) * 1.0),
            heliports=replace(instance.heliports, own_cost=rng.integers(1, 4, 2) * 1.0),
            calls=replace(instance.calls, region=Labels(west_to_east, ("west", "middle", "east"))),
        ),
        today=plans[rng.integers(len(plans))],
    )


def is_allowed(instance, plan):
    problem, today = instance.problem, tables_of(instance).today
    cost = instance.centers.own_cost @ instance.open_centers(plan)
    cost += instance.heliports.own_cost @ instance.helicopters(plan)
    changes = len(set(plan.centers) - set(today.centers))
    changes += sum(max(0, n - today.helicopters.get(h, 0)) for h, n in plan.helicopters.items())
    within_money = problem.budget is None or cost <= problem.budget
    return within_money and (problem.max_changes is None or changes <= problem.max_changes)


def rank(instance, plan, floors=True):
    problem, trips = instance.problem, simulate_in_simpy(instance, plan)
    short = 0
    for region in range(3):
        served = trips.in_time[instance.calls.region.codes == region]
        short += max(0, math.ceil((problem.region_floor or 0) * len(served) - 1e-9) - served.sum())
    least = math.ceil((problem.min_center_patients_per_year or 0) * instance.days / 365)
    for center in np.flatnonzero(instance.open_centers(plan) & ~instance.centers.fixed):
        short += max(0, least - (trips.center[trips.in_time] == center).sum())
    counts = trips.counts()
    return -short * floors, counts["ground"] + problem.air_value * counts["air"], -counts["air"]


def ranks(instance, full=False):
    """Of all the plans that are allowed."""
    plans = brute_force.all_plans(instance, full)
    return {plan: rank(instance, plan) for plan in plans if is_allowed(instance, plan)}
