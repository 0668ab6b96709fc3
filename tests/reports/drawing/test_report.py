"""report.html says what the result says."""

import html
import json
import math
import re
from dataclasses import replace

import numpy as np
import pytest

import trauma_exp as te
from tests.reports.drawing import cases
from tests.reports.drawing.cases import CENTERS, calls_at, instance_of, result_of, scattered
from tests.reports.drawing.test_map import texts_of
from trauma_exp._methods.results.result import Score
from trauma_exp._methods.scoring import alternative_to
from trauma_exp._problem.calls import Labels, Places
from trauma_exp._problem.instance import with_background
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.roads import DriveGrid, Roads
from trauma_exp._problem.simulation.trips import Trips
from trauma_exp._problem.sites import Heliports
from trauma_exp._reports.drawing.report import write_report
from trauma_exp._reports.wording.phrases import per_hundred


@pytest.fixture
def read(tmp_path):
    """The words of a result's report, and its figures."""

    def read(result, command=None):
        write_report(result, tmp_path / "report.html", command)
        page = (tmp_path / "report.html").read_text("utf-8")
        body = page[page.index("<main>") : page.index("<script>")]
        text = " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())
        return text, json.loads(re.search(r"^const figures = (.*);$", page, re.MULTILINE)[1])

    return read


def legend_of(figures):
    return [trace["meta"]["label"] for trace in figures["map"]["data"] if "meta" in trace]


def test_it_leads_with_the_held_out_figure_and_compares_it(read):
    result = cases.full_result()
    held, (text, _) = result.holdout, read(result, "trauma-exp 'a<b'")
    low, high = held.evaluation.interval
    top = text[: text.index("The plan on the map")]
    assert f"This plan, held-out {100 * held.r:.1f} in 100" in top
    assert f"95% interval {100 * low:.1f} to {100 * high:.1f}" in top
    assert f"serves {100 * held.gain:.1f} more in 100" in top
    assert "today's plan has 2 centers and 1 helicopter, and this one 3 centers and 3" in top
    assert "can pass 99.0 in 100" in top
    assert "The calls are made up." in top
    for said in (
        "fly day and night, in any weather",
        "Distances are straight lines",
        "default capacity of 50 is an assumption",
        "fits their luck",
        "trauma-exp 'a<b'",
    ):
        assert said in text


def test_tables_and_the_chart_of_hours_add_up(read):
    # Four calls on two days at a center with one bed, and one call far from it.
    calls = calls_at([*CENTERS[[0, 0, 0, 0]], [33.4, 126.5]], days=2)
    instance = instance_of(calls, names=cases.NAMES, problem=Problem(capacity=1))
    text, figures = read(result_of(instance, te.Plan(["c0"], {"h0": 2})))
    assert "40 of every 100 patients" in text
    assert f"{cases.MARKUP} 100.0% 1.0 1 1 2" in text
    assert "North <i>End</i> 3 33.3% 0.0% 33.3% 33.3%" in text
    assert "h0 0.0% 2 0.00" in text
    assert [sum(bar["y"]) for bar in figures["hours"]["data"]] == [1, 0, 0, 1, 0.5, 0]


def test_a_worse_plan_of_the_same_size_is_called_worse(read):
    instance = instance_of(calls_at(CENTERS[[0, 0, 0, 1]]))
    text, _ = read(result_of(instance, te.Plan(["c1"]), today=te.Plan(["c0"])))
    assert "serves 50.0 fewer in 100" in text
    assert "differ in size" not in text
    assert "Open today, not in the plan: c0." in text


def test_one_call_and_nothing_else_is_called_in_sample(read):
    calls = replace(calls_at(CENTERS[:1]), region=None)
    instance = instance_of(calls, heliports=[], problem=Problem(capacity=math.inf))
    text, figures = read(result_of(instance, te.Plan(["c0"])))
    assert "1 patient on 1 in-sample day (2020-01-01). No days were held out" in text
    for said in "has no helicopters", "only scored", "unlimited", "no regions", "made from Python":
        assert said in text
    assert not re.search(r"\b(nan|inf|None|Today's)\b", text)
    assert "convergence" not in figures


def test_a_road_table_has_no_ground_circles(read):
    calls = replace(calls_at(CENTERS), place=Labels(np.arange(3), ("a", "b", "c")))
    text, figures = read(
        result_of(with_background(instance_of(calls), roads=Roads(np.full((3, 3), 50.0), "min")))
    )
    assert "within 60 min by road" in text
    assert "Distances are straight lines" not in text
    assert [label for label in legend_of(figures) if "In reach" in label] == [
        "In reach by air (120 km flight)"
    ]


def test_a_map_with_the_usual_speeds_has_a_report(read):
    roads = Roads(np.full((3, 3), 10.0), "min", from_map=True)
    calls = replace(calls_at(CENTERS), map_row=np.arange(3))
    text, _ = read(result_of(with_background(instance_of(calls), roads=roads)))
    assert "on the map's roads at a car's usual speeds, with no traffic" in text


def test_a_maps_roads_are_drawn_in_place_of_circles_and_credited(read):
    lat, lon = np.linspace(35, 38, 31), np.linspace(126, 130, 41)
    degrees = np.hypot(lat[:, None] - CENTERS[:, 0, None, None], lon - CENTERS[:, 1, None, None])
    grid = DriveGrid(lat, lon, (100 * degrees).astype(np.float16))
    roads = Roads(np.full((3, 3), 10.0), "min", from_map=True, speed_factor=1.2, drive_grid=grid)
    roads = replace(roads, own_speeds=(("track", 15),))
    calls = replace(calls_at(CENTERS), map_row=np.arange(3))
    result = result_of(with_background(instance_of(calls), roads=roads))
    text, figures = read(result)
    assert "at 1.2 times a car's usual speeds (set by hand: 15 km/h on track roads)" in text
    for said in "20 go to the ambulance's", "within 40 min by road":
        assert said in text
    for words in text, " ".join(texts_of(result)):
        assert "© OpenStreetMap contributors" in words
    assert "In reach by road (40 min drive)" in legend_of(figures)
    assert not any("In reach by ground" in label for label in legend_of(figures))


def test_flying_hours_show_in_the_tables_the_map_and_the_assumptions(read):
    # At 0, 6, 12 and 18 o'clock, 50 km from the center; only h0 is in range.
    instance = instance_of(calls_at([[50, 0]] * 4, days=1), [[0, 0], [900, 0]], [], planar=True)
    heliports = Heliports.of(
        ["h0", "h1"], [[0, 0], [900, 0]], flying_hours=["08:00-20:00", ""], air_speed_kmh=[180, 240]
    )
    plan = te.Plan(["c0", "c1"], {"h0": 1, "h1": 1})
    text, figures = read(result_of(replace(instance, heliports=heliports), plan))
    for said in (
        "outside their flying hours, or grounded. 2 50.0%",
        "North <i>End</i> 2 50.0% 0.0% 0.0% 0.0% 50.0%",
        "h0 Flies from 08:00 to 20:00",
        "fly from 08:00 to 20:00 at 1 heliport and day and night at 1 heliport.",
        "At 180 to 240 km/h, that leaves 120 to 160 km",
        "The weather never grounds them",
    ):
        assert said in text
    top = text[: text.index("The plan on the map")]
    assert "fly from 08:00 to 20:00 at 1 heliport and day and night at 1 heliport, in any" in top
    assert "assumed to fly day and night" not in text
    assert {"Missed: not flying then", "In reach by air, day and night"} <= set(legend_of(figures))


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        (
            {"no_fly_share": 0.2},
            "The weather is synthetic: it grounds them all for 20% of the time",
        ),
        (
            {"budget": 7, "center_cost": 2, "helicopter_cost": 1},
            "The plan costs 9, over problem.bud",
        ),
        ({"region_floor": 0.5}, "every region must have 50% of its patients in time"),
        ({"min_center_patients_per_year": 650}, "must get 650 patients a year"),
        ({"air_value": 0.8}, "by air counts 0.8, against 1 by ground"),
    ],
)
def test_it_says_what_this_run_assumed(read, settings, said):
    result = result_of(instance_of(calls_at(CENTERS), problem=Problem(**settings)))
    assert said in read(replace(result, choices={"solver": "mine"}))[0]


def test_other_plans_are_set_beside_the_answer(read):
    result = result_of(instance_of(calls_at(CENTERS[[0, 0, 0, 1] * 30])), te.Plan(["c0"]))
    other = alternative_to(result, "without_center", "c0", te.Plan(["c1"]))
    text, _ = read(replace(result, alternatives=(other,)))
    assert "c0 Instead: open c1 in place of c0 25.0 −50.0 −53.1 to −46.9 matters" in text


def test_the_exact_share_stands_beside_the_sampled_one(read):
    places = Places(CENTERS, np.array([2.0, 1, 0]))
    instance = with_background(
        instance_of(calls_at(CENTERS[:2]), problem=Problem(capacity=math.inf)), places=places
    )
    text, _ = read(result_of(instance, te.Plan(["c0"])))
    assert "in-sample 50.0 in 100" in text
    assert "exactly 66.667%" in text


def test_of_20_000_candidates_the_open_ones_and_a_sample_are_drawn(read):
    instance = instance_of(calls_at(CENTERS), scattered(CENTERS, 0.5, 20_000))
    text, figures = read(result_of(instance, te.Plan(instance.centers.ids[:70])))
    drawn = {t["meta"]["label"]: len(t["x"]) for t in figures["map"]["data"] if "meta" in t}
    assert drawn["Open center"] == 70
    assert drawn["Candidate center, not used"] <= 600
    assert f"Not drawn: {19_930 - drawn['Candidate center, not used']:,} unused sites." in text


def test_convergence_leaves_gaps_where_no_program_was_solved(read):
    result = result_of(instance_of(calls_at(scattered(CENTERS, 0.1, 200))))
    step = te.Iteration(plan=result.plan, r=0.5, workload=np.zeros(2), seconds=1)
    steps = replace(step, objective=150, bound=160), replace(step, r=0.625, label="<b>search")
    solved = replace(result, iterations=steps, choices={"solver": "mine"}, stop_reason="cycle")
    text, figures = read(solved)
    chart = figures["convergence"]
    assert [line["y"] for line in chart["data"]] == [[50, 62.5], [75, None], [80, None]]
    assert chart["layout"]["xaxis"]["ticktext"] == ["0", "&lt;b&gt;search"]
    assert "did not converge" in text


def test_a_million_calls_make_a_modest_file_and_a_fair_sample(read, tmp_path):
    instance = instance_of(calls_at(scattered(CENTERS, 0.4, 1_000_000), days=365))
    trips = Trips.blank(1_000_000)
    trips.outcome[:250_000], trips.center[:250_000] = 0, 0
    score = Score(te.Evaluation(instance, cases.PLAN, trips), 1.0)
    text, figures = read(replace(result_of(instance_of(calls_at(CENTERS))), in_sample=score))
    dots = [
        len(t["x"]) for t in figures["map"]["data"] if t.get("meta", {}).get("group") == "calls"
    ]
    assert dots == pytest.approx([1250, 3750], abs=100)
    assert "A random 5,000 of the 1,000,000" in text
    assert (tmp_path / "report.html").stat().st_size < 7e6


def test_rounding_never_claims_all_or_none():
    assert [per_hundred(r) for r in (0, 1e-5, 0.99999, 1)] == ["0.0", "0.1", "99.9", "100.0"]
