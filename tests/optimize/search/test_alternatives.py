from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import trauma_exp
from tests.builders import case_of, instance_of
from tests.optimize.search.limited import limited_instance, rank, ranks
from trauma_exp import InputError, Plan
from trauma_exp._optimize.search.alternatives import alternatives
from trauma_exp._optimize.search.single_change import best_single_change
from trauma_exp._problem.layout import layout_of


def apart(one, other):
    one, other = set(one.centers), set(other.centers)
    return max(len(one - other), len(other - one))


@pytest.mark.parametrize("limits", [("air",), ("budget", "regions")], ids="+".join)
@pytest.mark.parametrize("seed", range(3))
def test_each_alternative_is_the_best_of_its_kind(seed, limits):
    instance = limited_instance(seed, *limits)
    allowed = ranks(instance)
    worst, rng = min(allowed, key=allowed.get), np.random.default_rng(0)
    best, found = alternatives(instance, worst, 8000, rng, different=3, each_center=True)
    assert allowed[best] == max(allowed.values())

    without = {other.center: other.plan for other in found if other.kind == "without_center"}
    fixed = np.array(instance.centers.ids)[instance.centers.fixed]
    assert set(without) == set(best.centers) - set(fixed)
    for center, plan in without.items():
        assert center not in plan.centers
        assert allowed[plan] == max(r for p, r in allowed.items() if center not in p.centers)

    different = [other.plan for other in found if other.kind == "different"]
    assert all(apart(*pair) >= 2 for pair in combinations([best, *different], 2))
    far = sorted(r for plan, r in allowed.items() if apart(plan, best) >= 2)
    assert [allowed[plan] for plan in different[:1]] == far[-1:]

    lifted = [rank(instance, o.plan, floors=False) for o in found if o.kind == "without_floors"]
    freely = max(rank(instance, plan, floors=False) for plan in allowed)
    assert lifted == [freely] * ("regions" in limits)


def test_the_result_says_what_each_alternative_serves():
    calls = [(0, 100 * site, 0) for site in range(4) for _ in range(4 - site)]
    instance = instance_of(calls, {n: (100 * i, 0) for i, n in enumerate("ABCD")}, centers=2)
    settings = {"steps": 2000, "alternatives": 5, "without_each_center": True}
    result = trauma_exp.solve(case_of(instance), "search", solver=settings)
    assert [(a.kind, a.center, a.plan.centers, a.r) for a in result.alternatives] == [
        ("different", None, ("C", "D"), 0.3),
        ("without_center", "A", ("B", "C"), 0.5),
        ("without_center", "B", ("A", "C"), 0.6),
    ]


def test_under_one_change_the_alternative_is_the_next_best_change():
    calls = [(0, 100 * site, 0) for site in range(4) for _ in range(4 - site)]
    instance = instance_of(calls, {n: (100 * i, 0) for i, n in enumerate("ABCD")})
    case = case_of(instance, today=Plan(["D"])).with_problem(max_changes=1)
    result = trauma_exp.solve(case, "search", solver={"steps": 2000, "alternatives": 1})
    assert [result.plan, *(a.plan for a in result.alternatives)] == [
        Plan(["A", "D"]),
        Plan(["B", "D"]),
    ]


def test_with_every_center_fixed_the_helicopters_differ_and_a_warning_says_so():
    calls = [(0, 50, 0), (200, 50, 0), (400, -50, 0)]
    instance = instance_of(calls, {"A": (0, 0)}, {"east": (100, 0), "west": (-100, 0)})
    instance = replace(instance, centers=replace(instance.centers, fixed=np.array([True])))
    settings = {"steps": 2000, "alternatives": 2, "without_each_center": True}
    case = case_of(instance).with_problem(centers=1, helicopters=1)
    result = trauma_exp.solve(case, "search", solver=settings)
    assert [dict(a.plan.helicopters) for a in result.alternatives] == [{"west": 1}]
    assert "no open center may close" in result.case.warnings[0]


def test_however_short_the_search_a_plan_without_a_center_beats_the_plain_swap():
    calls = [(0, 100 * site, 0) for site in range(4) for _ in range(4 - site)]
    sites = {n: (100 * i, 0) for i, n in enumerate("ABCDEFGHIJ")}
    instance = instance_of(calls, sites, centers=2)
    _, found = alternatives(instance, Plan(["A", "B"]), 0, np.random.default_rng(0), 0, True)
    assert [(f.center, f.plan.centers) for f in found] == [("A", ("B", "C")), ("B", ("A", "C"))]


def test_more_than_five_alternatives_are_refused():
    case = case_of(instance_of([(0, 0, 0)], {"A": (0, 0)}))
    with pytest.raises(InputError, match="alternatives is 6"):
        trauma_exp.solve(case, "search", solver={"alternatives": 6})


@pytest.mark.parametrize("limits", [(), ("budget", "changes"), ("volume", "air")], ids="+".join)
@pytest.mark.parametrize("seed", range(3))
def test_the_best_single_change_is_the_best_of_all_neighbors(seed, limits):
    instance = limited_instance(seed, *limits)
    allowed = ranks(instance)

    def is_one_change(plan, other):
        by_kind = np.split(layout_of(instance, other) - layout_of(instance, plan), [5])
        moved, still = sorted(by_kind, key=np.any, reverse=True)
        return not still.any() and moved[moved > 0].sum() <= 1 and moved[moved < 0].sum() >= -1

    for plan in [*list(allowed)[::7], max(allowed, key=allowed.get)]:
        best = max(r for other, r in allowed.items() if is_one_change(plan, other))
        found = best_single_change(instance, plan)
        assert (found and allowed[found]) == (best if best > allowed[plan] else None)


def test_a_plan_over_the_budget_can_still_swap_among_thousands_of_candidates():
    sites = {f"c{i}": (100 * i, 0) for i in range(2000)}
    instance = instance_of([(0, 0, 0), (0, 150_000, 0)], sites)
    instance = replace(instance, problem=replace(instance.problem, centers=1))
    assert best_single_change(instance, Plan(["c0", "c7"])) == Plan(["c0", "c1500"])
