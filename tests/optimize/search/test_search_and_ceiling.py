from dataclasses import replace

import numpy as np
import pytest

import trauma_exp
from tests import brute_force
from tests.builders import case_of, instance_of, random_instance, toolkit_of
from trauma_exp import Plan
from trauma_exp._optimize.ceiling import ceiling as module
from trauma_exp._optimize.ceiling.ceiling import ceiling


@pytest.mark.parametrize("seed", range(12))
def test_search_finds_the_best_plan_of_a_small_instance(seed):
    instance = random_instance(seed, calls=40, centers=5, side=150)
    result = trauma_exp.solve(case_of(instance), "search", solver={"steps": 5000})
    assert result.r == brute_force.best_r(instance)


def test_on_many_days_it_screens_on_a_sample_and_still_finds_the_best(monkeypatch):
    monkeypatch.setattr("trauma_exp._optimize.search.anneal._SAMPLE_CALLS", 1000)
    instance = random_instance(4, calls=4000, days=10, side=150)
    toolkit = toolkit_of(instance)
    plans = list(brute_force.all_plans(instance))
    scores = [toolkit.simulate(plan).r for plan in plans]
    assert toolkit.simulate(toolkit.improve(plans[np.argmin(scores)], 30_000)).r == max(scores)


@pytest.mark.parametrize("steps", [0, 1, 30])
def test_it_starts_from_the_given_plan_and_never_returns_less(steps):
    case = trauma_exp.load("jan1", plan="korea_2019")
    result = trauma_exp.solve(case, "search", solver={"steps": steps})
    assert result.iterations[0].plan == case.today
    assert result.in_sample.gain >= 0


def test_a_start_under_budget_is_kept_if_spending_the_budget_gains_nothing():
    instance = instance_of([(0, 0, 0), (1, 0, 0)], {"A": (0, 0), "B": (50, 0)}, centers=2)
    assert toolkit_of(instance).improve(Plan(["A"]), 100) == Plan(["A"])


@pytest.mark.parametrize("start", ["A", "B"])
def test_an_endless_search_ends_at_the_ceiling(start):
    calls = [(0, 0, 0), (1, 0, 0), (2, 100, 0)]
    instance = instance_of(calls, {"A": (0, 0), "B": (100, 0)}, centers=1)
    assert toolkit_of(instance).improve(Plan([start]), 10**12) == Plan(["A"])


@pytest.mark.parametrize("most_pairs", [100_000, 6], ids=["exact classes", "squares"])
@pytest.mark.parametrize("seed", range(10))
def test_no_plan_passes_the_ceiling(seed, most_pairs, monkeypatch):
    monkeypatch.setattr(module, "_MOST_PAIRS", most_pairs)
    monkeypatch.setattr(module, "_known", {})
    instance = random_instance(seed, calls=30, heliports=2, days=seed + 1, budgets=(2, seed % 3))
    assert brute_force.best_r(instance, full=False) <= ceiling(instance) <= 1


def test_the_ceiling_counts_beds_day_by_day_and_center_by_center():
    # One center of 2 beds: A can take 2 + 1 of its 6 patients, and B 2 of its 4.
    calls = [(0, 0, 0)] * 5 + [(1440, 0, 0)] + [(1440, 500, 0)] * 4
    assert ceiling(instance_of(calls, {"A": (0, 0), "B": (500, 0)}, capacity=2)) == 0.3


def test_the_ceiling_holds_for_positions_that_the_grid_moves_out_of_reach():
    calls = [(0, 29, 0), (0, 37, 0), (0, 13, 0), (0, 25.5, 0)]
    instance = instance_of(calls, {"A": (0, 0)}, grid_above=1)
    result = trauma_exp.solve(case_of(instance))
    assert result.iterations[0].bound == 2
    assert result.r == result.in_sample.ceiling == 0.75


def test_heliports_that_may_hold_nothing_do_not_raise_it():
    instance = instance_of([(0, 0, 0), (0, 50, 0)], {"A": (0, 0)}, {"H": (0, 0)})
    closed = replace(instance.heliports, max_helicopters=np.array([0]))
    assert (ceiling(instance), ceiling(replace(instance, heliports=closed))) == (1, 0.5)
