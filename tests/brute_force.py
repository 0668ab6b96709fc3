"""The program and the best r by enumeration, from positions alone, with no code of the solver."""

from collections import Counter
from itertools import combinations, product

import numpy as np
from scipy.optimize import linprog

from tests.plain_simulation import can_fly, ground_trip, is_on_duty
from trauma_exp import Plan
from trauma_exp._problem.instance import tables_of
from trauma_exp._problem.simulation.reference import simulate_in_simpy


def all_plans(instance, full=True):
    """Within the limits; `full` ones spend all the counts allow, unless money or changes bind."""
    centers, heliports, problem = instance.centers, instance.heliports, instance.problem
    fixed = set(np.array(centers.ids)[centers.fixed])
    most = np.minimum(heliports.max_helicopters, problem.helicopters)
    fleet = min(most.sum(), problem.helicopters)
    full = full and problem.budget is None and problem.max_changes is None
    for size in [problem.centers] if full else range(problem.centers + 1):
        for chosen in filter(fixed.issubset, combinations(centers.ids, size)):
            for counts in product(*map(range, heliports.min_helicopters, most + 1)):
                plan = Plan(chosen, dict(zip(heliports.ids, counts, strict=True)))
                fits = sum(counts) == fleet or (sum(counts) < fleet and not full)
                if fits and is_affordable(instance, plan) and changes_little(instance, plan):
                    yield plan


def is_affordable(instance, plan):
    if instance.problem.budget is None:
        return True
    cost = instance.centers.own_cost @ instance.open_centers(plan)
    return (
        cost + instance.heliports.own_cost @ instance.helicopters(plan) <= instance.problem.budget
    )


def changes_little(instance, plan):
    if instance.problem.max_changes is None:
        return True
    today = tables_of(instance).today
    stationed = Counter(plan.helicopters) - Counter(today.helicopters)
    return (
        len({*plan.centers} - {*today.centers}) + stationed.total() <= instance.problem.max_changes
    )


def objective(instance, busy, plan):
    """No-fly periods of single heliports are left to the simulation."""
    calls, heliports = instance.calls, range(len(instance.heliports))
    stationed, opened = instance.helicopters(plan), np.flatnonzero(instance.open_centers(plan))
    if not len(opened):
        return 0.0
    row_of = {tuple(members): row for row, members in enumerate(instance.reach_sets)}
    value = np.zeros((len(calls), len(opened)))
    for i, (column, j) in product(range(len(calls)), enumerate(opened)):
        members = [
            can_fly(instance, i, j, h) and is_on_duty(instance, i, h, False) for h in heliports
        ]
        if ground_trip(instance, i, j) is not None:
            value[i, column] = 1
        elif any(members) and not busy.excluded[row := row_of[tuple(members)]]:
            levels = range(1, stationed[members].sum() + 1)
            chance = max((1 - busy.rho[row, k - 1] ** k for k in levels), default=0)
            value[i, column] = instance.problem.air_value * chance
    capacity = np.minimum(instance.capacity[opened] * instance.days, len(calls))
    return best_transport(value, np.ones(len(calls)), capacity)


def best_transport(value, patients, capacity):
    regions, sinks = value.shape
    rows = [np.kron(np.eye(regions), np.ones(sinks)), np.kron(np.ones(regions), np.eye(sinks))]
    return -linprog(-value.ravel(), np.vstack(rows), np.append(patients, capacity)).fun


def optimum(instance, busy):
    return max(objective(instance, busy, plan) for plan in all_plans(instance))


def best_r(instance, full=True):
    return max(simulate_in_simpy(instance, plan).r for plan in all_plans(instance, full))
