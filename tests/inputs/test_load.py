"""`load` from Python, and `Case.with_problem` against a fresh `load`."""

import pickle
from pathlib import Path

import pandas as pd
import pytest

from tests.inputs.maps.sketch import Sketch
from trauma_exp import InputError, Plan, evaluate, load
from trauma_exp._problem.instance import tables_of

FILES = {"calls": "calls*.csv", "centers": "centers.csv"}
ON_MAP = FILES | {"roads": "region.osm"}


@pytest.fixture(autouse=True)
def region(here, monkeypatch):
    """On the map, the calls are 10, 70 and 130 minutes from center a."""
    monkeypatch.setenv("TRAUMA_EXP_CACHE", str(here / "cache"))
    monkeypatch.setattr("trauma_exp._inputs.maps.extent._MOST_POINTS", 100)
    sketch = Sketch(here / "region.osm", lon=9).way((0, 0), (140, 0)).write()
    calls = pd.DataFrame(sketch.position([(10, 0), (70, 0), (130, 0)]), columns=["lat", "lon"])
    calls.assign(time="2021-03-14 10:00").to_csv("calls.csv", index=False)
    centers = pd.DataFrame(sketch.position([(0, 0), (140, 0)]), columns=["lat", "lon"])
    centers.assign(id=["a", "b"], cost=[3, 8]).to_csv("centers.csv", index=False)


def all_that_shows(case):
    keys = [each and tables_of(each).cache_key for each in (case.instance, case.holdout)]
    return keys, case.name, case.notes, case.warnings, evaluate(case, case.today).r


@pytest.mark.parametrize(
    ("data", "before", "change"),
    [
        (FILES, {}, {"centers": 2}),
        (FILES, {"centers": 2}, {"centers": None}),
        (FILES, {"center_cost": 1}, {"budget": 4}),
        (FILES, {"budget": 20}, {"budget": None}),
        (FILES, {"time_limit_min": 45}, {"ground_radius_km": 20}),
        (ON_MAP, {}, {"time_limit_min": 151}),
        (ON_MAP, {"time_limit_min": 151}, {"time_limit_min": 40}),
        (ON_MAP, {"time_limit_min": 80}, {"ground_overhead_min": 5}),
        ({"instance": "jan1", "plan": "korea_2019"}, {"helicopters": 3}, {"capacity": "unlimited"}),
    ],
)
def test_with_problem_equals_a_fresh_load(data, before, change):
    data = {"plan": Plan(["a"])} | data
    case = load(**data, problem=before)
    unchanged = all_that_shows(case)
    fresh = load(**data, problem=before | change)
    assert all_that_shows(case.with_problem(**change)) == all_that_shows(fresh) != unchanged
    assert all_that_shows(case) == unchanged


def test_a_longer_limit_reaches_farther_on_the_map_and_a_first_budget_has_the_costs():
    case = pickle.loads(pickle.dumps(load(**ON_MAP)))
    limits = [case.with_problem(time_limit_min=limit) for limit in (60, 91, 151)]
    assert [round(3 * evaluate(each, Plan(["a"])).r) for each in limits] == [1, 2, 3]
    assert list(case.with_problem(budget=5, center_cost=1).instance.centers.own_cost) == [3, 8]


def test_files_are_read_again_from_where_they_were_loaded(here, monkeypatch):
    case = load(**FILES)
    (here / "elsewhere").mkdir()
    monkeypatch.chdir(here / "elsewhere")
    assert case.with_problem(budget=11).instance.problem.centers == 2
    assert Path.cwd().name == "elsewhere"


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("centers.csv", "id,lat,lon,cost\na,0,9,1\n"),
        ("centers.csv", None),
        ("calls2.csv", "lat,lon,time\n0,9.2,2021-03-15 10:00\n"),
    ],
)
def test_files_that_changed_since_the_load_are_never_mixed_in(here, file, text):
    case = load(**FILES)
    (here / file).write_text(text) if text else (here / file).unlink()
    assert case.with_problem(centers=2, time_limit_min=90).instance.centers.ids == ("a", "b")
    with pytest.raises(InputError, match=f"{file} has changed"):
        case.with_problem(budget=11)


@pytest.mark.parametrize(
    "plan",
    [
        {"centers": ["b", "a"]},
        {"centers": {"a", "b"}, "helicopters": {}},
        {"format": 2, "plan": {"centers": ("a", "b")}, "r": 1},
    ],
)
def test_a_plan_may_be_a_dict_which_stays_as_it_was(plan):
    before = dict(plan)
    assert load(**FILES, plan=plan).today == Plan(["a", "b"])
    assert plan == before


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: load("jan1", plan=["suwon"]), "plan is .*; give a Plan"),
        (lambda: load("jan1", plan={"center": ["suwon"]}), "Did you mean 'centers'"),
        (lambda: load("jan1", plan={1: 2}), "unknown key '1'"),
        (lambda: load("jan1", plan={"centers": "suwon"}), "no list of"),
        (lambda: load("jan1", plan={"centers": ["suwom"]}), "Did you mean 'suwon'"),
        (lambda: load("jan1", problem=12), "problem is .*; give a dict"),
        (lambda: load(pd.DataFrame()), "instance is .*; give a name"),
        (lambda: load("jan1").with_problem(centres=3), "Did you mean 'centers'"),
        (lambda: load("jan1").with_problem(centers=[3]), "problem.centers is"),
        (lambda: load("jan1").with_problem(case=3), "no setting problem.case"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
