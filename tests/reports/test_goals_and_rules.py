"""The pages follow the goal, the spread and the dispatch rule, on trips worked out by hand."""

import html
import re
from math import log, sqrt
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

import trauma_exp as te
from tests.inputs.maps.sketch import KM_PER_DEGREE, Sketch
from trauma_exp._cli import summary
from trauma_exp._cli.commands.explore import explorer_of
from trauma_exp._cli.launch import JobOutcome
from trauma_exp._cli.tracking.record import FINISHED
from trauma_exp._reports.drawing.report import write_report

# At 60 km/h after 20 minutes, the drives to a take 30, 50 and 90 minutes, and the last is too long.
PLACES_KM = [10, 30, 70, 400]
PLAN, OTHER = te.Plan(["a"]), te.Plan(["b"])
FARTHEST = """
from trauma_exp import Trip, hookimpl

TWIN = "fastest"

@hookimpl
def dispatch(centers):
    return Trip(max(centers, key=lambda center: center.km))
"""


def case_of(plan=None, **problem):
    times = pd.date_range("2020-01-01", periods=16, freq="6h")
    calls = pd.DataFrame({"time": times, "x_km": PLACES_KM * 4, "y_km": 0, "region": [*"ppqq"] * 4})
    centers = pd.DataFrame({"id": ["a", "b"], "x_km": [0, 70], "y_km": 0})
    problem = {"ground_speed_kmh": 60} | problem
    return te.load(calls=calls, centers=centers, holdout_share=0.5, plan=plan, problem=problem)


@pytest.fixture
def pages(here, capsys):
    """What the report, the console, the workbook and `explore` say of a result."""

    def words(page):
        page = re.sub(r"(?s)<(script|style)>.*?</\1>", "", page)
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())

    def read(result):
        te.save(result, "out", draw=False)
        write_report(result, here / "report.html", None)
        summary.answer(result)
        about = pd.read_excel("out/result.xlsx", "about", engine="calamine")["about"]
        return {
            "report": words((here / "report.html").read_text("utf-8")),
            "console": " ".join(capsys.readouterr().out.split()),
            "workbook": " ".join(about),
            "explore": words(explorer_of(here / "out").page()),
        }

    return read


def test_in_the_papers_world_every_page_says_could_and_that_observed_trips_are_slower(pages):
    for text in pages(te.evaluate(case_of(), PLAN)).values():
        assert "of every 100 patients could reach a trauma center in time" in text
        assert "by this model" in text
        assert "observed trips are slower" in text


def test_with_a_spread_the_pages_lead_with_the_expected_share(pages, here):
    sigma = sqrt(log(1 + 0.5**2))
    chances = [NormalDist().cdf((log(60 / m) + sigma**2 / 2) / sigma) for m in (30, 50, 90)]
    share = f"{100 * sum(chances) / 4:.1f}"
    said = pages(te.evaluate(case_of(trip_spread=0.5), PLAN, dispatch="fastest"))
    for page in "report", "console", "workbook":
        assert f"{share} of every 100 patients could reach" in said[page]
        assert "observed trips are slower" not in said[page].lower()
    for words in (
        "If no trip scattered 50.0 in 100",
        f"Worst served q ({50 * chances[2]:.1f}% in time, of 4)",
        f"{share}% within 60 min",
        "2 of the 4 patients missed were still carried",
        "at 60 km/h",
        "standard deviation of 50%",
        "(dispatch=fastest)",
    ):
        assert words in said["report"]
    assert explorer_of(here / "out").figures(PLAN)["share"] == share
    assert pd.read_csv("out/by_region.csv")["expected_r"][1] == pytest.approx(chances[2] / 2)


def test_under_the_goal_of_minutes_gains_are_minutes_saved(pages, here):
    # By a: 30, 50, 90 and 180. By b: 80, 60, 20 and 180.
    said = pages(te.evaluate(case_of(PLAN, goal="minutes"), OTHER, dispatch="fastest"))
    for page in "report", "console":
        assert "could reach a trauma center in 85 minutes, on average" in said[page]
        assert "saves 2.5 minutes per patient" in said[page]
    assert "The trip is worse than today's for 4 patients" in said["report"]
    figures = explorer_of(here / "out").figures(PLAN)
    assert (figures["share"], figures["against"][:18]) == ("87.5", "−2.5 minutes saved")
    rows = [(row["name"], row["share"], row["change"]) for row in figures["regions"]]
    assert rows == [("q", "135.0", "−35.0"), ("p", "40.0", "+30.0")]


def test_a_curve_is_stated_and_leads(pages):
    case = case_of(goal="curve", curve=[[30, 1], [130, 0]])
    report = pages(te.evaluate(case, PLAN, dispatch="fastest"))["report"]
    assert "are worth 0.5500 on average" in report
    assert "worth 1 at 30 min and 0 at 130 min" in report


def test_explore_simulates_and_saves_under_a_users_rule(here, monkeypatch):
    monkeypatch.setattr("trauma_exp._reports.explore.explorer.write_drawings", lambda *_: None)
    (here / "trauma_plugins/dispatch").mkdir(parents=True)
    (here / "trauma_plugins/dispatch/farthest.py").write_text(FARTHEST)
    te.save(te.evaluate(case_of(), PLAN, dispatch="farthest"), "out", draw=False)
    explorer, both = explorer_of(here / "out"), te.Plan(["a", "b"])
    assert (explorer.warnings, explorer.figures(both)["r"]) == ([], 0.25)  # the twin has 0.75
    assert te.read_result(explorer.save(both)["file"].removesuffix("plan.json")).r == 0.25


def test_a_rule_that_was_a_function_is_explored_under_its_twin_and_the_page_says_so(pages, here):
    def mine(centers):
        return te.Trip(centers[0])

    said = pages(te.evaluate(case_of(goal="minutes"), PLAN, dispatch=mine))
    assert "your own rule (dispatch=mine)" in said["report"]
    assert "uses its built-in twin, fastest" in said["report"]
    assert "these figures are under its built-in twin, fastest" in said["explore"]


def test_a_saved_case_keeps_a_maps_late_drives_though_not_the_map(here):
    sketch = Sketch(here / "region.osm")
    sketch.way((0, 0), (100, 0))  # a km of it takes a minute
    lon = np.array([10, 70]) / KM_PER_DEGREE
    calls = pd.DataFrame({"time": ["2020-01-01 10:00"] * 2, "lat": 0.0, "lon": lon})
    centers = pd.DataFrame({"id": ["a", "b"], "lat": 0.0, "lon": [0.001, lon[1]]})
    case = te.load(
        calls=calls, centers=centers, roads=sketch.write().file, problem={"goal": "minutes"}
    )
    te.save(te.evaluate(case, PLAN, dispatch="fastest"), "out", draw=False)
    (here / "region.osm").unlink()
    assert explorer_of(here / "out").figures(OTHER)["share"] == "50.0"  # 20 + 60, and 20 + 0


def test_a_sweeps_table_leads_with_the_goals_figure(capsys):
    result = te.evaluate(case_of(goal="minutes"), PLAN, dispatch="fastest").to_dict()
    summary.table([JobOutcome("mine", FINISHED, result=result)])
    printed = " ".join(capsys.readouterr().out.split())
    assert "status mean_minutes r" in printed
    assert "mine finished 87.500 0.500" in printed
