from dataclasses import replace

import numpy as np
import pytest

import trauma_exp
from tests import brute_force
from tests.builders import (
    case_of,
    instance_of,
    random_instance,
    under_fastest,
    with_limits,
    with_operations,
)
from trauma_exp._optimize.ceiling import ceiling as module
from trauma_exp._optimize.ceiling import classes, missions
from trauma_exp._optimize.ceiling.ceiling import ceiling
from trauma_exp._problem.instance import with_background


@pytest.mark.parametrize("most_pairs", [100_000, 6], ids=["exact classes", "squares"])
@pytest.mark.parametrize("seed", range(10))
def test_no_plan_passes_the_ceiling(seed, most_pairs, monkeypatch):
    monkeypatch.setattr(classes, "_MOST_PAIRS", most_pairs)
    monkeypatch.setattr(module, "_known", {})
    instance = random_instance(seed, calls=30, heliports=2, days=seed + 1, budgets=(2, seed % 3))
    assert brute_force.best_r(instance, full=False) <= ceiling(instance) <= 1


@pytest.mark.parametrize("seed", range(24))
def test_no_plan_passes_one_that_counts_helicopters(seed, monkeypatch):
    monkeypatch.setattr(missions, "_MOST_ROWS_A_MISSION", 12 if seed % 5 else 1)
    monkeypatch.setattr(module, "_known", {})
    instance = random_instance(seed, 40, 3, 2, days=1 + seed % 3, budgets=(2, 2), side=130)
    instance = with_operations(instance, seed) if seed % 2 else instance
    capacity = 99 if seed % 4 else instance.problem.capacity
    instance = with_limits(
        instance, seed, money=seed % 3 == 1, changes=seed > 15, capacity=capacity
    )
    best = brute_force.best_r(instance, full=False)
    assert best <= ceiling(instance, "helicopters") <= ceiling(instance)
    assert best <= ceiling(instance, "blocks") <= ceiling(instance)
    assert best <= ceiling(instance, "fleet") <= ceiling(instance)


@pytest.mark.parametrize(("helicopters", "served"), [(1, 4), (2, 6), (3, 7)])
def test_a_helicopter_stands_at_one_heliport_only(helicopters, served):
    calls = [
        (1440 * day, x + 50, 0) for x, days in ((0, 4), (900, 2), (1800, 1)) for day in range(days)
    ]
    towns = {"A": (0, 0), "B": (900, 0), "C": (1800, 0)}
    instance = instance_of(calls, towns, towns, centers=3, helicopters=helicopters)
    assert (ceiling(instance, "fleet"), ceiling(instance)) == (served / 7, 1)


@pytest.mark.parametrize(("helicopters", "served"), [(1, 3), (2, 5), (3, 6)])
def test_missions_that_overlap_need_a_helicopter_each(helicopters, served):
    # A mission is 65 minutes, and one that is back just then can fly again.
    calls = [(minute, 60, 0) for minute in (0, 1, 64, 65, 129, 1440)]
    instance = instance_of(calls, {"A": (0, 0)}, {"H": (0, 0)}, helicopters=helicopters)
    assert brute_force.best_r(instance) == served / 6
    assert ceiling(instance, "helicopters") == ceiling(instance, "blocks") == served / 6
    assert ceiling(instance) == 1


def test_hours_money_and_changes_lower_it():
    calls = [(0, 0, 0), (0, 60, 0), (600, 60, 0), (0, 500, 0)]
    free = instance_of(calls, {"A": (0, 0), "B": (500, 0)}, {"H": (0, 0)}, centers=2)

    def under(**problem):
        limited = replace(free.problem, center_cost=1, helicopter_cost=2, **problem)
        today = trauma_exp.Plan(["A"])
        return 4 * ceiling(
            with_background(replace(free, problem=limited), today=today), "helicopters"
        )

    limits = {}, {"flying_hours": "08:00-20:00"}, {"budget": 2}, {"max_changes": 0}
    assert [under(**limit) for limit in limits] == [4, 3, 2, 1]


def test_a_solver_gets_the_close_one_on_a_day_and_evaluate_the_cheap_one():
    case = replace(trauma_exp.load("jan9", problem={"helicopters": 2}), holdout=None)
    solved = trauma_exp.solve(case, "two_step")
    evaluated = trauma_exp.evaluate(case, solved.plan)
    assert solved.in_sample.ceiling_kind == "helicopters"
    assert solved.in_sample.ceiling == pytest.approx(0.793, abs=0.003)  # the LP's, by HiGHS
    assert (evaluated.in_sample.ceiling_kind, evaluated.in_sample.ceiling) == ("reach", 364 / 370)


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


@pytest.mark.parametrize("seed", range(6))
def test_under_fastest_no_plan_passes_the_one_that_counts_the_fleet(seed):
    instance = random_instance(seed, 25, 3, 2, budgets=(2, 1), side=150)
    instance = under_fastest(with_operations(instance, seed) if seed % 2 else instance, seed)
    assert brute_force.best_r(instance, full=False) <= ceiling(instance, "fleet")
