"""Today's network from the tables: levels, a neighbor's sites, extra money, and residents."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest

import trauma_exp
from tests.builders import ROOT
from trauma_exp import InputError, Plan
from trauma_exp._problem.calls import road_rows
from trauma_exp._problem.instance import tables_of

MARYLAND = ROOT.parent / "shared/samples/maryland"
# Towns on a line, too far apart for any ambulance or helicopter to serve two of them.
CALLS = {0: 3, 300: 5, 600: 4, 900: 1, 1200: 9, 960: 2, 60: 2, 360: 1}
CENTERS = pd.DataFrame(
    [
        ("a", 0, "Level II", 0, 10),
        ("b", 300, "4", 0, 6),
        ("c", 600, None, 0, 5),
        ("theirs", 900, "I", 1, None),
        ("their clinic", 1200, "3", 1, None),
    ],
    columns=["id", "x_km", "level", "external", "cost"],
).assign(y_km=0)
HELIPORTS = pd.DataFrame(
    [("ha", 30, 1, 0, 2), ("hb", 330, None, 0, 2), ("ht", 930, 2, 1, None), ("hu", 40, 0, 1, None)],
    columns=["id", "x_km", "helicopters_today", "external", "cost"],
).assign(y_km=0)
TODAY = Plan(["a", "theirs"], {"ha": 1, "ht": 2})


def load(plan="today", centers=CENTERS, heliports=HELIPORTS, problem=None, **settings):
    x = np.repeat(list(CALLS), list(CALLS.values()))
    time = pd.date_range("2021-03-01 00:10", periods=len(x), freq="3h")
    calls = pd.DataFrame({"time": time, "x_km": x, "y_km": 0, "place": x, "region": "North"})
    sites = {"centers": centers, "heliports": heliports}
    return trauma_exp.load(calls=calls, **sites, plan=plan, problem=problem, **settings)


def test_today_is_the_centers_of_a_level_and_the_helicopters():
    case = load()
    assert (case.today, case.warnings) == (TODAY, ())
    assert case.instance.centers.ids == ("a", "b", "c", "theirs")
    assert case.instance.centers.level.tolist() == [2, 4, 0, 1]
    assert (case.instance.problem.centers, case.instance.problem.helicopters) == (1, 1)
    wider = case.with_problem(center_level=4)
    assert wider.today.centers == ("a", "b", "their clinic", "theirs")
    assert wider.instance.problem.centers == 2


def test_the_columns_are_read_only_for_today_and_a_saved_plan_scores_the_same(tmp_path):
    plain = load(None, CENTERS.assign(level="see the register"))
    assert not plain.instance.centers.external.any()
    assert len(plain.instance.centers) == 5
    result = trauma_exp.evaluate(load(None), "today")
    assert (result.plan, result.r, result.unmet) == (TODAY, 8 / 27, [])
    (file := tmp_path / "plan.json").write_text(json.dumps(result.plan.to_dict()))
    assert trauma_exp.evaluate(result.case, "today").plan == TODAY
    assert trauma_exp.evaluate(plain, file).r == result.r


def test_a_file_named_today_wins(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "today").write_text('{"centers": ["c"], "helicopters": {"hb": 1.0}}')
    assert load().today == Plan(["c"], {"hb": 1})


def best_r(case, allowed):
    """By brute force over our own sites, with the neighbor's as they are."""
    plans = (
        Plan([*itertools.compress("abc", opened), "theirs"], {"ha": ha, "hb": hb, "ht": 2})
        for *opened, ha, hb in itertools.product(range(2), repeat=5)
        if allowed(opened, ha, hb)
    )
    toolkit = trauma_exp.toolkit_for(case)
    return max(toolkit.simulate(plan).r for plan in plans)


METHODS = ["iterative", "reverse_counting", "endogenous", "search"]
BASELINES = ["two_step", "two_step_mclp", "ground_first"]


@pytest.mark.parametrize("method", METHODS + BASELINES)
@pytest.mark.parametrize("helicopters", [0, 1])
def test_external_sites_stay_and_count_toward_no_count(method, helicopters):
    case = load(problem={"centers": 3, "helicopters": helicopters})
    result = trauma_exp.solve(case, method)
    assert result.plan.centers == ("a", "b", "c", "theirs")
    assert result.plan.helicopters == {"ht": 2} | ({"ha": 1} if helicopters else {})
    assert result.r == best_r(case, lambda _, ha, hb: ha + hb <= helicopters)
    assert result.r <= result.in_sample.ceiling + 1e-9


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("extra", [0, 6])
def test_extra_money_comes_on_top_and_a_closure_frees_its_cost(method, extra):
    case = load().with_problem(extra_budget=extra)
    assert case.instance.problem.budget == 12 + extra
    result = trauma_exp.solve(case, method)
    assert result.to_dict()["cost"] <= 12 + extra
    affordable = lambda y, ha, hb: np.dot(y, [10, 6, 5]) + 2 * (ha + hb) <= 12 + extra  # noqa: E731
    assert result.r == best_r(case, affordable)


def test_changes_and_the_volume_floor_leave_external_sites_out():
    case = load(problem={"max_changes": 1, "min_center_patients_per_year": 400})
    assert (case.instance.problem.centers, case.instance.problem.helicopters) == (2, 2)
    result = trauma_exp.solve(case, "search")
    assert (result.plan, result.unmet) == (Plan(["a", "b", "theirs"], TODAY.helicopters), [])
    without = trauma_exp.evaluate(load(), Plan(["a"], {"ht": 1}))
    assert "closes the external center 'theirs'" in " ".join(without.unmet)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"centers": CENTERS.drop(columns="level")}, "centers_columns.level="),
        ({"centers": CENTERS.assign(level=[2, 6, 1, 1, 1])}, "row 1 has an unknown level"),
        ({"centers": CENTERS.assign(level=3)}, "problem.center_level=3"),
        ({"heliports": HELIPORTS.assign(helicopters_today=[0.5, 1, 1, 1])}, "no whole number"),
        ({"problem": {"center_level": 6}}, "problem.center_level is 6"),
        ({"problem": {"extra_budget": 5, "budget": 99}}, "only one of them"),
        ({"problem": {"extra_budget": 5}, "plan": None}, "give plan=today"),
        ({"problem": {"extra_budget": 5}, "centers": CENTERS.drop(columns="cost")}, "no cost"),
    ],
)
def test_what_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        load(**given)


def test_heliports_with_no_word_of_today_earn_a_warning():
    (warning,) = load(heliports=HELIPORTS.drop(columns="helicopters_today")).warnings
    assert "plan=today has no helicopters" in warning


def test_residents_share_the_road_table_of_the_calls():
    residents = pd.DataFrame({"place": ["farm", "0"], "x_km": [9, 0], "y_km": 0, "pop": [70, 30]})
    trips = [(str(x), c, abs(x - at) + 1) for x in CALLS for c, at in CENTERS.to_numpy()[:, :2]]
    roads = pd.DataFrame([*trips, ("farm", "a", 25)], columns=["place", "center", "km"])
    case = load(residents=residents.assign(region="NORTH"), roads=roads)
    tables = tables_of(case.with_problem(center_level=1).instance)
    assert tables.residents.weight.tolist() == [70, 30]
    assert tables.residents.region.names == ("North",)
    assert tables.roads.length[road_rows(tables.residents)].tolist() == [
        [25, np.inf, np.inf, np.inf],
        [1, 301, 601, 901],
    ]
    assert not any("no other table" in warning for warning in case.warnings)


@pytest.mark.skipif(not MARYLAND.exists(), reason="Maryland's sample files are not here")
def test_maryland_needs_no_preparation():
    names = "calls", "centers", "heliports", "residents"
    case = trauma_exp.load(**{name: MARYLAND / f"{name}.csv" for name in names}, plan="today")
    problem = case.instance.problem
    assert (len(case.today.centers), problem.centers, problem.helicopters) == (21, 7, 7)
    assert (tables_of(case.instance).residents.weight.sum(), case.warnings) == (5_773_552, ())
