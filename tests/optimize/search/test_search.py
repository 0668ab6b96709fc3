import numpy as np
import pytest

import trauma_exp
from tests import brute_force
from tests.builders import case_of, instance_of, random_instance, toolkit_of
from trauma_exp import Plan
from trauma_exp._optimize.search.improve import improve


@pytest.mark.parametrize("seed", range(12))
def test_search_finds_the_best_plan_of_a_small_instance(seed):
    instance = random_instance(seed, calls=40, centers=5, side=150)
    result = trauma_exp.solve(case_of(instance), "search", solver={"steps": 5000})
    assert result.r == brute_force.best_r(instance)


def test_on_many_days_it_screens_on_a_sample_and_still_finds_the_best(monkeypatch):
    monkeypatch.setattr("trauma_exp._optimize.search.improve._SAMPLE_CALLS", 1000)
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
def test_a_search_ends_at_the_ceiling(start):
    """Each step draws random numbers, so the generators show how many were taken."""

    class Spawning:
        def __init__(self):
            self.rng, self.streams = np.random.default_rng(0), []

        def __getattr__(self, name):
            return getattr(self.rng, name)

        def spawn(self, count):
            self.streams += [np.random.default_rng(1) for _ in range(count)]
            return self.streams[-count:]

    calls = [(0, 0, 0), (1, 0, 0), (2, 100, 0)]
    instance = instance_of(calls, {"A": (0, 0), "B": (100, 0)}, centers=1)
    rng = Spawning()
    assert improve(instance, Plan([start]), 100_000, rng) == Plan(["A"])
    first_draws = np.random.default_rng(1).random(1000)
    assert all(stream.random() in first_draws for stream in rng.streams)
    assert bool(rng.streams) == (start == "B")
