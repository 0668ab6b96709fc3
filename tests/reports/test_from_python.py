"""A result in a notebook, and its folder read back."""

import base64
import json
import pickle
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import trauma_exp as te
from tests.builders import ROOT, case_of, random_instance, random_plan, with_limits, with_operations
from tests.reports.drawing import cases
from tests.reports.drawing.browser import chromium_page
from trauma_exp._cli.commands.explore import explorer_of
from trauma_exp._problem.calls import Places
from trauma_exp._problem.instance import tables_of, with_background
from trauma_exp._problem.roads import DriveGrid, Roads
from trauma_exp._reports.case_file import read_case, write_case


@pytest.fixture(scope="module")
def result():
    """It comes from DataFrames and `with_problem`, so no file says what its input was."""
    rng, times = np.random.default_rng(0), pd.date_range("2020-01-01", periods=96, freq="h")
    calls = pd.DataFrame({"time": times, "x_km": rng.uniform(0, 200, 96), "y_km": 0.0})
    sites = pd.DataFrame({"id": ["a", "b", "c"], "x_km": [20, 100, 180], "y_km": 0})
    case = te.load(
        calls=calls, centers=sites, heliports=sites, holdout_share=0.5, plan=te.Plan(["a"])
    ).with_problem(centers=2, helicopters=1, capacity=9, flying_hours="06:00-20:00")
    return te.solve(case, "search", solver={"steps": 200, "alternatives": 1})


def test_a_saved_result_has_the_figures_under_the_same_names(result, here):
    te.save(result, "out", draw=False)
    saved = pickle.loads(pickle.dumps(te.read_result("out")))
    for name in "plan", "r", "method", "choices", "seed", "stop_reason", "unmet", "metrics":
        assert getattr(saved, name) == getattr(result, name)
    for days in "in_sample", "holdout", "quoted":
        score, own = getattr(saved, days), getattr(result, days)
        for name in "r", "ceiling", "ceiling_kind", "gain", "gain_interval":
            assert getattr(score, name) == getattr(own, name)
        assert score.today.r == own.today.r
        assert score.evaluation.interval == own.evaluation.interval
        assert score.evaluation.counts == own.evaluation.counts
    assert [(o.plan, o.loss) for o in saved.alternatives] == [
        (o.plan, o.loss) for o in result.alternatives
    ]
    assert saved.iterations[-1].workload.tolist() == result.iterations[-1].workload.tolist()
    pd.testing.assert_frame_equal(saved.history(), result.history())
    assert saved.to_dict() == result.to_dict()
    with pytest.raises(AttributeError, match="Did you mean 'holdout'"):
        _ = saved.hold_out


@pytest.mark.parametrize("folder", sorted(ROOT.glob("tests/compatibility/format_*/run")), ids=str)
def test_every_stored_format_is_read(folder):
    stored, saved = json.loads((folder / "result.json").read_text("utf-8")), te.read_result(folder)
    assert (saved.r, saved.holdout.r) == (stored["r"], stored["holdout"]["r"])
    assert saved.plan == te.Plan(**stored["plan"])
    assert sum(saved.in_sample.evaluation.counts.values()) == stored["calls"]
    assert len(saved.history()) == len(stored["iterations"])


@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        (lambda result: te.save(result.case, "out"), "Result"),
        (lambda result: te.save("out", result), "Result"),
        (lambda result: te.save(result, None), "folder"),
        (lambda result: te.save(result, "out", draw="no"), "draw"),
        (lambda result: te.save(result, "out", overwrite="false"), "overwrite"),
        (lambda result: te.save(result, "a_file"), "a_file"),
        (lambda result: te.read_result(result), "folder"),
        (lambda result: te.read_result("nowhere"), "no result.json in nowhere"),
        (lambda result: te.read_result("a_file"), "not a whole result"),
    ],
)
def test_a_wrong_argument_is_an_input_error(result, here, mistake, said):
    (here / "a_file").write_text('{"format": 2}')
    with pytest.raises(te.InputError, match=said):
        mistake(result)
    assert [file.name for file in here.iterdir()] == ["a_file"]


def test_explore_opens_a_folder_from_python_and_agrees_with_evaluate(result, here):
    te.save(result, "out", draw=False)
    explorer, other = explorer_of(here / "out"), te.Plan(["b"], {"c": 2})
    figures, evaluated = explorer.figures(other), te.evaluate(result.case, other)
    assert (figures["r"], figures["holdout_r"]) == (evaluated.r, evaluated.holdout.r)
    assert explorer.warnings == []
    (here / "out/case.npz").write_bytes((here / "out/case.npz").read_bytes()[:500])
    with pytest.raises(te.InputError, match=r"case\.npz cannot be read"):
        explorer_of(here / "out")


@pytest.mark.parametrize("seed", range(12))
def test_a_stored_case_gives_every_patient_the_same_trip(seed, tmp_path):
    instance = with_limits(with_operations(random_instance(seed), seed), seed, money=True)
    write_case(case_of(instance, today=tables_of(instance).today), tmp_path / "case.npz")
    again, plan = read_case(tmp_path / "case.npz"), random_plan(instance, seed + 1)
    assert tables_of(again.instance).cache_key == tables_of(instance).cache_key
    trips = (te.evaluate(c, plan).in_sample.evaluation for c in (again, case_of(instance)))
    pd.testing.assert_frame_equal(*(evaluation.patients() for evaluation in trips))


def test_a_stored_case_keeps_its_map_and_its_places(tmp_path):
    grid = DriveGrid(np.arange(2.0), np.arange(3.0), np.ones((3, 2, 3), np.float16))
    roads = Roads(np.full((3, 3), np.inf), "min", True, "id", 1.2, (("track", 15),), grid)
    calls = replace(cases.calls_at(cases.CENTERS), map_row=np.arange(3))
    places = Places(cases.CENTERS, np.ones(3), map_row=np.arange(3))
    instance = with_background(cases.instance_of(calls), roads=roads, places=places)
    write_case(case_of(instance), tmp_path / "case.npz")
    again = tables_of(read_case(tmp_path / "case.npz").instance)
    assert again.fingerprint == tables_of(instance).fingerprint
    assert again.roads.own_speeds == roads.own_speeds
    assert again.roads.drive_grid.minutes.tolist() == grid.minutes.tolist()


@pytest.fixture(scope="module")
def shown():
    return cases.full_result()._repr_html_()


def test_a_notebook_gets_the_figures_and_the_map_and_no_script(shown):
    assert f"<b>{100 * cases.full_result().holdout.r:.1f}</b>" in shown
    (address,) = re.findall(r'(?:src|href)="([^"]*)"', shown)
    assert base64.b64decode(address.removeprefix("data:image/png;base64,")).startswith(b"\x89PNG")
    assert not re.search("<script|<u>|<html|<body", shown)


@pytest.mark.slow
def test_its_styles_stay_in_its_own_output(shown):
    looks = "parts => parts.map((p) => [...getComputedStyle(p)].map((name) => "
    looks += "/^(font|margin|padding|color|box|--)/.test(name) && "
    looks += "getComputedStyle(p).getPropertyValue(name)).join())"
    own = '<h1 class="own">A</h1><p class="own notice muted">B</p><body class="own">'
    with chromium_page() as page:
        page.set_content(own)
        before = page.locator(".own").evaluate_all(looks)
        page.set_content(own + shown)
        assert page.locator(".own").evaluate_all(looks) == before
        expect(page.locator(".scores")).to_have_css("display", "grid")
        expect(page.locator("body")).to_contain_text("<u>case</u>")


def test_a_case_of_several_files_is_not_titled_by_the_first(here):
    for year in 2013, 2014, 2015:
        (here / f"calls_{year}.csv").write_text(f"time,x_km,y_km\n{year}-01-01 10:00,1,1\n")
    centers = pd.DataFrame({"id": ["a"], "x_km": 0, "y_km": 0})
    assert te.load(calls="calls_*.csv", centers=centers).name == "calls_2013 to calls_2015"
    assert te.load(calls="calls_2014.csv", centers=centers).name == "calls_2014"
