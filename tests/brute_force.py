"""The program and the best r by enumeration, from positions alone, with no code of the solver."""

from itertools import combinations, product
from math import dist

import numpy as np
from scipy.optimize import linprog

from trauma_exp import Plan
from trauma_exp._problem.instance import roads_of
from trauma_exp._problem.simulation.reference import simulate_in_simpy


def all_plans(instance, full=True):
    """Within the budgets; `full` ones spend all they can."""
    centers, heliports, problem = instance.centers, instance.heliports, instance.problem
    fixed = set(np.array(centers.ids)[centers.fixed])
    most = np.minimum(heliports.max_helicopters, problem.helicopters)
    fleet = min(most.sum(), problem.helicopters)
    for size in [problem.centers] if full else range(problem.centers + 1):
        for chosen in filter(fixed.issubset, combinations(centers.ids, size)):
            for counts in product(*map(range, heliports.min_helicopters, most + 1)):
                if sum(counts) == fleet or (sum(counts) < fleet and not full):
                    yield Plan(chosen, dict(zip(heliports.ids, counts, strict=True)))


def objective(instance, busy, plan):
    calls, roads, problem = instance.calls, roads_of(instance), instance.problem
    stationed, opened = instance.helicopters(plan), np.flatnonzero(instance.open_centers(plan))
    row_of = {tuple(members): row for row, members in enumerate(instance.reach_sets)}
    value = np.zeros((len(calls), len(opened)))
    for (i, patient), (column, j) in product(enumerate(calls.position), enumerate(opened)):
        km = dist(patient, instance.centers.position[j])
        trip = roads.length[calls.place.codes[i], j] if roads else km
        members = [dist(base, patient) + km <= 120 + 1e-9 for base in instance.heliports.position]
        if trip <= (60 if roads and roads.unit == "min" else problem.ground_radius_km):
            value[i, column] = 1
        elif any(members) and not busy.excluded[row := row_of[tuple(members)]]:
            levels = range(1, stationed[members].sum() + 1)
            value[i, column] = max((1 - busy.rho[row, k - 1] ** k for k in levels), default=0)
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
