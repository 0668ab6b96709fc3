"""Studies of a few towns, small enough to solve by trying every plan."""

from dataclasses import replace

import numpy as np

from tests.brute_force import all_plans
from tests.builders import case_of, instance_of
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._methods.run import RunSettings
from trauma_exp._methods.scoring import Yardstick, scored
from trauma_exp._methods.studies.runner import Runner

TOWNS = {"A": (0, 0), "B": (500, 0), "C": (1000, 0)}
NOON, MIDNIGHT = 720, 60


def towns(patients, today=None, hours="", **problem):
    """`patients` are (town, km from it, minute of the day), the same on four days.

    A center costs 10, and a helicopter 4.
    """
    calls = [
        (1440 * day + minute, TOWNS[town][0] + km, 0)
        for day in range(4)
        for town, km, minute in patients
    ]
    instance = instance_of(calls, TOWNS, TOWNS)
    own = {"own_flying_hours": np.broadcast_to(hours, 3), "own_cost": np.full(3, 4.0)}
    centers = replace(instance.centers, own_cost=np.full(3, 10.0))
    instance = replace(instance, centers=centers, heliports=replace(instance.heliports, **own))
    return case_of(instance, holdout=instance, today=today).with_problem(**problem)


def best_plan(order):
    """Of the best, the smallest."""
    instance = order.case.instance
    plans = all_plans(instance, full=False)
    return max(plans, key=lambda p: (simulate(instance, p).r, -len(p.centers) - p.fleet))


def study_of(case, solve=best_plan, orders=None, **lists):
    def run(order):
        if orders is not None:
            orders.append(order)
        if "solver" not in order.settings.method.chosen:
            return order.run()
        return scored(order.case, solve(order), Yardstick(ceiling="reach"), seed=0)

    return Runner(case, RunSettings.of("search"), lists, run)


def by_ground(**patients):
    return [(town, 0, NOON) for town, count in patients.items() for _ in range(count)]


def dark_towns(today=None, **problem):
    """A has three flights a night. B has two by day, at once; C has one, and nothing else."""
    patients = [("A", 45, MIDNIGHT + 100 * n) for n in range(3)]
    patients += [("B", 45, NOON), ("B", 45, NOON), ("B", 45, NOON + 100), ("C", 45, NOON)]
    patients += by_ground(A=1, B=1, C=1)
    settings = {"centers": 3, "helicopters": 2, "flying_hours": "08:00-20:00"}
    return towns(patients, today, **settings | problem)
