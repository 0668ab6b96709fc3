from dataclasses import replace

import numpy as np
import pytest

import trauma_exp
from tests.builders import case_of, instance_of, random_instance, toolkit_of
from tests.optimize.search.limited import LIMITS, limited_instance, rank, ranks
from trauma_exp import Plan
from trauma_exp._optimize.search.improve import improve
from trauma_exp._problem.calls import Labels
from trauma_exp._problem.instance import with_background

TOGETHER = [("budget", "changes"), ("regions", "volume", "air"), tuple(LIMITS)]


@pytest.mark.parametrize("limits", [(name,) for name in LIMITS] + TOGETHER, ids="+".join)
@pytest.mark.parametrize("seed", range(5))
def test_from_the_worst_plan_it_finds_the_best(seed, limits):
    instance = limited_instance(seed, *limits)
    allowed = ranks(instance)
    found = improve(instance, min(allowed, key=allowed.get), 5000, np.random.default_rng(0))
    assert allowed[found] == max(allowed.values())


@pytest.mark.parametrize("seed", range(5))
def test_between_plans_of_equal_r_it_takes_the_one_with_fewer_flights(seed):
    instance = limited_instance(seed, budgets=(2, 2))
    allowed = ranks(instance, full=True)
    start = max(allowed, key=lambda plan: (allowed[plan][1], -allowed[plan][2]))
    assert allowed[toolkit_of(instance).improve(start, 5000)] == max(allowed.values())


def test_a_plan_at_the_ceiling_still_gives_way_to_one_that_drives():
    sites = {"far": (50, 0), "near": (0, 0)}
    instance = instance_of([(0, 0, 0), (600, 0, 0)], sites, {"H": (0, 0)})
    assert toolkit_of(instance).improve(Plan(["far"], {"H": 1}), 1000).centers == ("near",)


def test_a_volume_floor_closes_a_center_that_the_count_would_allow():
    calls = [(0, 0, 0)] * 3 + [(0, 100, 0)]
    sites = {"busy": (0, 0), "quiet": (100, 0)}
    instance = instance_of(calls, sites, centers=2, min_center_patients_per_year=2 * 365)
    result = trauma_exp.solve(case_of(instance), "search", solver={"steps": 500})
    assert (result.plan, result.r, list(result.unmet)) == (Plan(["busy"]), 0.75, [])
    assert [(other.kind, other.r) for other in result.alternatives] == [("without_floors", 1)]


def test_changes_and_money_that_gain_nothing_are_not_used():
    sites = {"A": (0, 0), "B": (100, 0), "C": (200, 0), "D": (300, 0), "E": (400, 0)}
    instance = instance_of([(0, 0, 0), (0, 100, 0)], sites, centers=4, max_changes=3)
    instance, start = with_background(instance, today=Plan(["A", "E"])), Plan(["A", "C", "D"])
    assert toolkit_of(instance).improve(start, 500) == Plan(["A", "B", "E"])
    priced = replace(instance.problem, max_changes=None, budget=4, center_cost=1)
    assert toolkit_of(replace(instance, problem=priced)).improve(start, 500) == Plan(["A", "B"])


def test_on_many_days_a_floor_that_a_sample_blurs_is_met_exactly(monkeypatch):
    monkeypatch.setattr("trauma_exp._optimize.search.improve._SAMPLE_CALLS", 1000)
    instance = random_instance(4, calls=3000, centers=5, heliports=1, days=8, budgets=(2, 1))
    region = Labels((instance.calls.position[:, 0] // 70).astype(int), ("w", "m", "e"))
    instance = with_background(
        replace(instance, calls=replace(instance.calls, region=region)), today=Plan([])
    )
    instance = replace(instance, problem=replace(instance.problem, region_floor=0.1))
    allowed = ranks(instance, full=True)
    best = max(allowed.values())
    assert best[1] < max(worth for _, worth, _ in allowed.values()), "the floor must bind"
    assert (
        rank(instance, toolkit_of(instance).improve(min(allowed, key=allowed.get), 20_000)) == best
    )
