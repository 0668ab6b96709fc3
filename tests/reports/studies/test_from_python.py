"""`study` and the `Study` that it returns."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import trauma_exp as te
from tests.methods.studies.towns import by_ground, dark_towns, towns

QUICK = {"solver": {"steps": 300}}
PATIENTS = by_ground(A=5, B=3, C=2)


@pytest.fixture
def places(tmp_path):
    """Only a helicopter reaches the 5 in 100 at x = 45, and only a second center the 45."""
    tables = {
        "places": "x_km,y_km,weight\n0,0,50\n45,0,5\n500,0,45\n",
        "centers": "id,x_km,y_km,cost\nwest,0,0,10\neast,500,0,10\n",
        "heliports": "id,x_km,y_km,cost\npad,0,0,4\n",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    files = {name: tmp_path / f"{name}.csv" for name in tables}
    return te.load(**files, calls_per_day=20, problem={"capacity": "unlimited"})


def test_a_frontier_on_places_keeps_the_plan_of_an_exact_share_over_one_that_flies(places):
    found = te.study(places, "frontier", problem={"budget": [14, 20]}, **QUICK)
    small, large = found.results.values()
    assert small.plan == te.Plan(["west"], {"pad": 1})
    assert large.plan == te.Plan(["east", "west"])
    assert large.to_dict()["exact_share"] == pytest.approx(0.95)
    assert found.table()["run"].tolist() == ["budget-14", "budget-20"]


def test_next_steps_on_places_take_the_heavier_place_first(places):
    case = replace(places, today=te.Plan(["west"]))
    found = te.study(case, "next_steps", problem={"max_changes": 2}, **QUICK)
    assert [result.plan for result in found.results.values()] == [
        te.Plan(["west"]),
        te.Plan(["east", "west"]),
        te.Plan(["east", "west"], {"pad": 1}),
    ]


def test_a_study_has_the_command_lines_defaults_and_passes_keywords_on():
    found = te.study(towns(PATIENTS, te.Plan(["C"])), "next_steps", seed=4, **QUICK)
    assert list(found.results) == ["today", "changes-1", "changes-2", "changes-3"]
    last = found.results["changes-3"]
    assert (last.method, last.seed, last.r) == ("search solver.steps=300", 4, 1)


def test_a_frontier_goes_through_the_money_on_top_of_todays():
    case, money = towns(PATIENTS, te.Plan(["C"])), {"extra_budget": [0, 10], "helicopters": 0}
    table = te.study(case, "frontier", problem=money, **QUICK).table()
    assert table[["cost", "r"]].values.tolist()[1:] == [[10, 0.5], [20, 0.8]]


def test_operations_assume_bad_weather_unless_the_case_says_otherwise():
    assert "weather" in te.study(dark_towns(), "operations", **QUICK).results
    assert "weather" not in te.study(dark_towns(no_fly_share=0), "operations", **QUICK).results


def test_a_saved_study_has_its_table_and_each_step_and_replaces_nothing_unasked(tmp_path):
    counts = {"centers": np.arange(1, 4), "helicopters": 0}
    found = te.study(towns(PATIENTS), "frontier", problem=counts, **QUICK)
    found.save(tmp_path / "out", draw=False)
    table = pd.read_csv(tmp_path / "out/study.csv")
    assert list(table) == list(found.table())
    assert table["holdout_r"].tolist() == [0.5, 0.8, 1]
    stored = [json.loads((tmp_path / "out" / run / "result.json").read_text()) for run in table.run]
    assert [result["r"] for result in stored] == [0.5, 0.8, 1]
    assert "could bring 50.0 of every 100" in (tmp_path / "out/study.html").read_text("utf-8")
    with pytest.raises(te.InputError, match="earlier study"):
        found.save(tmp_path / "out")


def test_a_notebook_shows_the_page_with_its_pictures_and_names_no_file():
    case = towns(PATIENTS, te.Plan(["C"]), max_changes=1)
    html = te.study(case, "next_steps", **QUICK)._repr_html_()
    assert "Open a trauma center at A" in html
    assert html.count("data:image/") == 2
    assert "study.csv" not in html


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"case": "jan1"}, "a Case"),
        ({"name": 3}, "name of a study"),
        ({"name": "fronteir"}, "frontier"),
        ({"problem": [1, 2]}, "a dict"),
        ({"problem": {"centers": ["a"]}}, "give numbers"),
        ({"problem": {"capacity": [1, 2]}}, "single value"),
        ({"budget": [1, 2]}, "goes in problem="),
        ({"method": "evaluate"}, "other than evaluate"),
        ({"name": "next_steps"}, "no real network"),
    ],
)
def test_a_wrong_argument_is_refused(arguments, words):
    with pytest.raises(te.InputError, match=words):
        te.study(**{"case": towns(PATIENTS), "name": "frontier"} | arguments)
