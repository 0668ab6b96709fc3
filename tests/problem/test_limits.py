"""The limits as a check, as rows, and against each other."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import trauma_exp
from tests.brute_force import all_plans
from tests.builders import case_of, instance_of, random_instance, with_limits
from trauma_exp import InputError, Plan
from trauma_exp._problem.calls import Labels
from trauma_exp._problem.contradictions import refuse_contradictions
from trauma_exp._problem.layout import plan_of
from trauma_exp._problem.limits import Limits, breach_of_limits

TODAY = Plan(["a"], {"p": 1})


def two_towns(today=TODAY, fixed=(False, False), **problem):
    """On one day: three calls beside center a, in the west, and one beside b, in the east."""
    calls = [(0, 0, 0), (1, 0, 0), (2, 0, 0), (3, 500, 0)]
    plain = instance_of(calls, {"a": (0, 0), "b": (500, 0)}, {"p": (0, 0), "q": (500, 0)})
    instance = replace(
        plain,
        calls=replace(plain.calls, region=Labels(np.array([0, 0, 0, 1]), ("west", "east"))),
        centers=replace(plain.centers, own_cost=np.array([5, np.nan]), fixed=np.array(fixed)),
    )
    return case_of(instance, today=today).with_problem(**problem)


@pytest.mark.parametrize("seed", range(12))
def test_the_check_and_the_rows_allow_just_the_plans_that_brute_force_lists(seed):
    instance = with_limits(random_instance(seed), seed, money=seed % 3 > 0, changes=seed % 3 < 2)
    limits, allowed = Limits.of(instance), set(all_plans(instance, full=False))
    rows = limits.rows()
    for layout in map(np.array, product(*map(range, limits.lower, limits.upper + 1))):
        plan, beyond = plan_of(instance, layout), np.maximum(layout - limits.today, 0)
        by_rows = (rows.matrix @ np.append(layout, beyond[rows.extra_site]) <= rows.limit).all()
        assert limits.allow(layout) == by_rows == (plan in allowed)
        assert (breach_of_limits(instance, plan) is None) == by_rows


@pytest.mark.parametrize(
    ("problem", "counts"),
    [
        ({}, (1, 1)),
        ({"max_changes": 3}, (2, 4)),
        ({"budget": 6.5, "center_cost": 2, "helicopter_cost": 1.5}, (1, 4)),
        ({"budget": 0.3, "center_cost": 0.1, "helicopter_cost": 0.1}, (1, 3)),
        ({"budget": 99, "center_cost": 2, "helicopter_cost": 1, "max_changes": 1}, (2, 2)),
        ({"max_changes": 3, "helicopters": 2}, (2, 2)),
    ],
)
def test_counts_that_are_not_set_do_not_bind(problem, counts):
    posed = two_towns(**problem).instance.problem
    assert (posed.centers, posed.helicopters) == counts


COSTS = {"center_cost": 2, "helicopter_cost": 1}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"budget": 9, "helicopter_cost": 1}, "center 'b' has no cost.*problem.center_cost"),
        ({"budget": 9, "center_cost": 1}, "heliport 'p' has no cost.*problem.helicopter_cost"),
        ({"budget": 1, **COSTS}, "problem.budget is 1, .* cheapest center is 2"),
        (
            {"budget": 4, "fixed": (True, False), **COSTS},
            "problem.budget is 4, .* fixed centers is 5",
        ),
        ({"budget": 4, "max_changes": 0, **COSTS}, "problem.budget .* problem.max_changes=0"),
        ({"max_changes": 0, "fixed": (False, True)}, "problem.max_changes is 0, but the fixed"),
        ({"max_changes": 1, "today": None}, "give plan=FILE"),
        ({"region_floor": 1, "capacity": 3}, "region_floor=1 needs 4 .*problem.capacity"),
        ({"min_center_patients_per_year": 800, "capacity": 2}, "=800 .* capacity allows: 730"),
        ({"min_center_patients_per_year": 1500}, "=1500 .* there are: 1,460"),
        ({"region_floor": 50}, "problem.region_floor is 50; give a share"),
        ({"flying_hours": "daylight"}, "on a plane"),
        ({"flying_hours": "nights"}, "problem.flying_hours is 'nights'; give always"),
    ],
)
def test_what_cannot_be_met_is_refused_by_name(settings, message):
    with pytest.raises(InputError, match=message):
        refuse_contradictions(two_towns(**settings).instance)


def test_evaluate_lists_all_four_limits_that_a_plan_misses():
    floors = {"region_floor": 0.5, "min_center_patients_per_year": 400}
    case, plan = two_towns(budget=3, max_changes=1, **floors, **COSTS), Plan(["b"], {"q": 2})
    assert trauma_exp.evaluate(case, plan).to_dict()["unmet"] == [
        "The plan costs 4, over problem.budget=3.",
        "The plan makes 3 changes, over problem.max_changes=1.",
        "The plan serves 0 of 3 patients in 'west', 2 short of problem.region_floor=0.5.",
        "The plan brings 365 patients a year to 'b', under "
        "problem.min_center_patients_per_year=400.",
    ]
    assert trauma_exp.evaluate(two_towns(), plan).to_dict()["unmet"] == []


def test_a_solver_that_does_not_honor_floors_is_refused():
    with pytest.raises(InputError, match=r"region_floor is set, and solver=iterative does not"):
        trauma_exp.solve(two_towns(region_floor=0.5), "iterative")
