"""What holds in every method."""

from dataclasses import replace

import numpy as np
import pytest

import trauma_exp
from tests.builders import case_of, instance_of, random_instance
from trauma_exp import InputError, Plan
from trauma_exp._problem.limits import breach_of_limits

ROW = {name: (200 * n, 0) for n, name in enumerate("ABCDE")}


@pytest.fixture(params=["iterative", "reverse_counting", "two_step", "two_step_mclp", "search"])
def solve(request):
    effort = {"steps": 3000} if request.param == "search" else {}

    def solve(instance, **more):
        return trauma_exp.solve(case_of(instance), request.param, solver=effort, **more)

    return solve


def with_fixed(count, budget):
    calls = [(0, x, 0) for n, (x, _) in enumerate(ROW.values()) for _ in range(n + 1)]
    instance = instance_of(calls, ROW, centers=budget)
    return replace(instance, centers=replace(instance.centers, fixed=np.arange(5) < count))


def test_the_same_seed_gives_the_same_plan_and_seeds_break_ties(solve):
    instance = random_instance(1, calls=30, centers=12, heliports=6, budgets=(5, 6), side=100)
    plans = [solve(instance, seed=seed).plan for seed in (0, 0, 1, 2)]
    assert plans[0] == plans[1]
    assert len(set(plans)) > 1


@pytest.mark.parametrize("seed", range(8))
def test_site_limits_and_roads_hold_and_the_ceiling_too(solve, seed):
    instance = random_instance(seed, calls=30, centers=5)
    result = solve(instance)
    assert breach_of_limits(instance, result.plan) is None
    assert result.r <= result.in_sample.ceiling


def test_two_fixed_centers_and_a_budget_of_three_open_exactly_one_new(solve):
    content = solve(with_fixed(2, budget=3)).to_dict()
    assert content["plan"]["centers"] == ["A", "B", "E"]
    assert content["changes"] == {"opened": ["E"], "closed": [], "helicopters": {}}


def test_four_fixed_centers_and_a_budget_of_three_are_refused(solve):
    with pytest.raises(InputError, match=r"4 centers are fixed, but problem\.centers is 3"):
        solve(with_fixed(4, budget=3))


@pytest.mark.parametrize("formulation", ["tight", "paper"])
@pytest.mark.parametrize("helicopters", [0, 2])
def test_a_useless_heliport_and_an_unreachable_patient_are_ordinary(
    solve, helicopters, formulation
):
    calls = [(0, 0, 0), (1, 5000, 0)]
    instance = instance_of(calls, ROW, {"H": (0, 900)}, helicopters=helicopters)
    result = solve(instance, mip={"formulation": formulation})
    assert (result.plan.centers, result.plan.fleet, result.r) == (("A",), helicopters, 0.5)


def test_nobody_in_reach_is_warned_of_with_the_distance(solve):
    result = solve(instance_of([(0, 0, 700)], ROW))
    assert result.r == 0
    assert "about 700 km" in result.case.warnings[0]


def test_evaluate_ignores_the_budgets_and_compares_with_today():
    case = replace(case_of(with_fixed(4, budget=1)), today=Plan(["A"]))
    result = trauma_exp.evaluate(case, Plan(["D", "E"]))
    assert (result.r, result.in_sample.gain) == (9 / 15, pytest.approx(8 / 15))
    assert result.in_sample.ceiling == 9 / 15
    assert result.to_dict()["changes"]["closed"] == ["A"]


def test_the_answer_is_the_last_plan_or_the_best_on_request():
    case = replace(trauma_exp.load("nov17"), holdout=None)
    mip = {"gap": 1, "bound_nodes": 0, "search_steps": 2000}
    last, best = (
        trauma_exp.solve(case, solver={"keep": keep, "max_iterations": 4}, mip=mip, ceiling="reach")
        for keep in ("last", "best")
    )
    assert last.plan == last.iterations[-1].plan
    assert best.r == last.history()["r"].max() > last.r


@pytest.mark.parametrize(
    ("problem", "arguments", "message"),
    [
        ({"centers": 39}, {}, "only 38 candidate centers"),
        ({"helicopters": -1}, {}, "problem.helicopters is -1"),
        ({"centers": 2.5}, {}, "whole number"),
        ({"capacity": "lots"}, {}, "or 'unlimited'"),
        ({"scene_min": float("nan")}, {}, "problem.scene_min is nan"),
        ({"centres": 3}, {}, "Did you mean 'centers'"),
        ({"helicopters": 10**6}, {}, "the limit is 2,000"),
        ({}, {"mip": {"gap": 3}}, "such as 0.03"),
        ({}, {"mip": {"backend": "gurobi"}}, "Choose from: cbc, highs"),
        ({}, {"seed": -1}, "seed is -1"),
        ({}, {"method": "evaluate"}, "give plan=FILE"),
        ({}, {"method": "serch"}, "Did you mean 'search'"),
        ({}, {"solver": {"max_iterations": 0}}, "solver.max_iterations is 0"),
    ],
)
def test_bad_settings_are_refused_by_name(problem, arguments, message):
    with pytest.raises(InputError, match=message):
        trauma_exp.solve(trauma_exp.load("jan1", problem=problem), **arguments)
