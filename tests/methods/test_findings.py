"""What a result says beside r, on cases small enough to work out."""

import json
from dataclasses import replace
from math import inf

import numpy as np
import pytest
from scipy.stats import binomtest

import trauma_exp
from tests.builders import ROOT, case_of, instance_of, toolkit_of
from trauma_exp import InputError, Plan
from trauma_exp._methods.results.findings import beyond_reach
from trauma_exp._methods.results.stored import read_result_file
from trauma_exp._problem.calls import Labels, Places
from trauma_exp._problem.instance import with_background
from trauma_exp._problem.roads import Roads


def stored(instance, plan, **case):
    return trauma_exp.evaluate(case_of(instance, **case), plan).to_dict()


def test_centers_and_helicopters_that_serve_nobody_are_named():
    calls = [(0, 0, 0), (10, 50, 0), (20, 50, 0), (300, 50, 0)]
    instance = instance_of(calls, {"a": (0, 0), "b": (900, 0)}, {"p": (0, 0), "q": (900, 0)})
    result = stored(instance, Plan(["a", "b"], {"p": 3, "q": 1}))
    assert result["unused"] == {"centers": ["b"], "helicopters": {"p": 1, "q": 1}}


def test_days_served_in_full_still_leave_an_interval_with_width():
    instance = instance_of([(600 * n, 0, 0) for n in range(40)], {"a": (0, 0), "b": (1, 0)})
    result = stored(instance, Plan(["a"]), today=Plan(["b"]))
    wilson = binomtest(40, 40).proportion_ci(method="wilson")
    assert result["interval"] == pytest.approx([wilson.low, 1])
    assert result["today"]["gain_interval"] == pytest.approx([wilson.low - 1, 1 - wilson.low])


def test_places_beyond_any_plan_and_the_exact_share():
    instance = instance_of([(0, 0, 0)], {"a": (0, 0), "b": (100, 0)}, capacity=inf)
    position = np.array([[0, 0], [100, 0], [200, 0], [300, 0.0]])
    names = Labels(np.arange(4), ("home", "next", "far", "farther"))
    places = Places(position, np.array([90.0, 6, 1, 3]), place=names)
    instance = with_background(instance, places=places)
    assert beyond_reach(instance) == [("farther", 0.03), ("far", 0.01)]
    assert stored(instance, Plan(["a"]))["exact_share"] == 0.9
    assert stored(instance, Plan(["a", "b"]))["unused"]["centers"] == []


def test_minutes_to_care_include_the_overhead_and_flights_near_a_candidate_are_counted():
    calls = [(0, 0, 0), (1, 0, 0), (2, 0, 0), (3, 30, 0), (4, 900, 0)]
    sites = {"a": (0, 0), "b": (30, 0)}
    instance = instance_of(calls, sites, {"p": (0, 0)}, ground_overhead_min=10)
    drive = np.array([[5, inf], [25, inf], [50, inf], [51, 1], [inf, inf]])
    log = replace(instance.calls, place=Labels(np.arange(5), tuple("vwxyz")))
    result = stored(
        with_background(replace(instance, calls=log), roads=Roads(drive, "min")),
        Plan(["a"], {"p": 1}),
    )
    # 15, 35 and 60 minutes by road, and 20 + 20 by air.
    assert result["minutes_to_care"] == pytest.approx(
        {"median": 37.5, "p90": 54, "within_30": 0.2, "within_45": 0.6, "within_60": 0.8}
    )
    assert (result["air"], result["flown_in_ground_reach"]) == (1, 1)


def test_by_daylight_only_the_night_loses():
    always, daylight = (
        trauma_exp.evaluate(
            replace(trauma_exp.load("jan9", problem={"flying_hours": hours}), holdout=None),
            Plan(["suwon"], {"cheonan_pad": 99}),
        ).to_dict()
        for hours in ("always", "daylight")
    )
    assert always["not_flying"] == 0 < daylight["not_flying"]
    assert daylight["r_night"] < always["r_night"] and daylight["r_day"] >= always["r_day"]


@pytest.mark.parametrize(("name", "value"), [("r", 1), ("a(b)", 1), ("ok", np.nan), ("ok", "1")])
def test_a_metric_that_could_not_be_logged_is_refused(name, value):
    with pytest.raises(InputError, match="metric"):
        toolkit_of(instance_of([(0, 0, 0)], {"a": (0, 0)})).log(name, value)


def test_a_result_of_format_1_is_read_whole_with_every_key_of_a_new_one():
    file = ROOT / "tests/compatibility/format_1/run/result.json"
    old, migrated = json.loads(file.read_text("utf-8")), read_result_file(file)
    new = trauma_exp.evaluate(trauma_exp.load("jan9"), file).to_dict()
    assert migrated.keys() == new.keys() and migrated["holdout"].keys() == new["holdout"].keys()
    assert migrated["problem"] == new["problem"] | old["problem"]
    assert (migrated["fingerprint"], migrated["not_flying"]) == (new["fingerprint"], 0)
    rewritten = {"format", "problem", "holdout", "iterations", "plugins", "choices", "today"}
    assert all(migrated[key] == old[key] for key in old.keys() - rewritten)
