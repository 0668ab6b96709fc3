"""Under `fastest`, the search and the ceilings against every plan, valued in plain Python."""

import numpy as np
import pytest

from tests import brute_force, plain_simulation
from tests.builders import (
    GOALS,
    case_of,
    dispatched,
    instance_of,
    random_instance,
    under_fastest,
    with_operations,
)
from trauma_exp import Plan, Trip, toolkit_for
from trauma_exp._optimize.ceiling.ceiling import KINDS, ceiling
from trauma_exp._optimize.search.improve import improve


def value(instance, plan):
    fates = plain_simulation.simulate_fastest(instance, plan)
    return np.mean([plain_simulation.value(instance.problem, fate) for fate in fates])


def small(seed, goal):
    instance = random_instance(seed, calls=20, heliports=2, budgets=(2, 2), side=150)
    return under_fastest(with_operations(instance, seed) if seed % 2 else instance, seed, goal)


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("seed", range(4))
def test_from_the_worst_plan_it_finds_the_best_for_each_goal(seed, goal):
    instance = small(seed, goal)
    values = {plan: value(instance, plan) for plan in brute_force.all_plans(instance, full=False)}
    found = improve(instance, min(values, key=values.get), 5000, np.random.default_rng(0))
    assert values[found] == pytest.approx(max(values.values()))


def test_the_goals_choose_different_centers():
    """Three patients live at a. From b all four are in time, and from a the minutes are fewest."""
    calls, centers = [(0, 0, 0)] * 3 + [(1, 70, 0)], {"a": (0, 0), "b": (35, 0)}
    for goal, best in ("in_time", "b"), ("minutes", "a"):
        instance = instance_of(calls, centers, ground_speed_kmh=60, goal=goal, rule="fastest")
        assert improve(instance, Plan([]), 500, np.random.default_rng(0)).centers == (best,)


def any_trip_in_time(centers, helicopters):
    """Unlike the built-in rules, it passes over nearer centers, and flies whoever it can."""
    for center in reversed([center for center in centers if center.room]):
        for each in helicopters:
            if each.idle and each.on_duty and each.in_reach(center):
                return Trip(center, each)
        if center.in_ground_reach:
            return Trip(center)
    return None


@pytest.mark.parametrize("seed", range(6))
def test_no_plan_passes_a_ceiling_under_any_rule(seed):
    instance = small(seed, "in_time")
    own = toolkit_for(case_of(instance), dispatch=any_trip_in_time).instance
    for each in instance, own, dispatched(instance):
        best = brute_force.best_r(each)
        assert all(best <= ceiling(each, kind) for kind in KINDS)
