"""Timelines worked out on paper, for both simulations. Helicopters fly 3 km a minute."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import instance_of
from trauma_exp import Plan
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._problem.calls import Labels
from trauma_exp._problem.instance import with_background
from trauma_exp._problem.roads import Roads


@pytest.fixture(params=["simpy", "compiled"])
def run(request):
    def run(instance, centers, helicopters=None):
        return simulate(instance, Plan(list(centers), helicopters), request.param)

    return run


def story(evaluation):
    table = evaluation.patients()[["outcome", "center", "heliport"]].astype(object).fillna("")
    return [" ".join(row).strip() for row in table.to_numpy()]


def test_limits_are_inclusive(run):
    calls = [(0, 30, 0), (100, 30.001, 0), (200, 60, 0), (300, 60.001, 0)]
    evaluation = run(instance_of(calls, {"A": (0, 0)}, {"H": (0, 0)}), "A", {"H": 1})
    assert story(evaluation) == ["ground A", "air A H", "air A H", "out_of_reach"]


def test_limits_stay_inclusive_in_floating_point(run):
    assert 32.2 - 2.2 > 30
    assert story(run(instance_of([(0, 32.2, 0)], {"A": (2.2, 0)}), "A")) == ["ground A"]


def test_a_helicopter_back_exactly_at_the_call_is_idle(run):
    # 30 + 40 + 50 km take 40 min, and the rest of the mission 25.
    calls = [(0, 40, 0), (64.99, 40, 0), (65, 40, 0)]
    evaluation = run(instance_of(calls, {"A": (0, 0)}, {"H": (40, 30)}), "A", {"H": 1})
    assert story(evaluation) == ["air A H", "no_helicopter", "air A H"]
    assert evaluation.patients()["trip_min"][0] == pytest.approx(20 + 70 / 3)
    assert evaluation.workload == pytest.approx([130 / 60])


def test_the_nearest_idle_helicopter_flies_and_nobody_waits(run):
    instance = instance_of([(0, 50, 0)] * 4, {"A": (0, 0)}, {"far": (0, 0), "near": (60, 0)})
    evaluation = run(instance, "A", {"far": 1, "near": 2})
    assert story(evaluation) == ["air A near", "air A near", "air A far", "no_helicopter"]
    assert evaluation.r == 0.75


def test_equal_distances_go_to_the_smaller_id_as_text(run):
    sites = {"9": (50, 0), "10": (-50, 0)}
    evaluation = run(instance_of([(0, 0, 0)], sites, sites), sites, {"9": 1, "10": 1})
    assert story(evaluation) == ["air 10 10"]


def test_a_full_center_sends_patients_on_then_takes_them_as_failures(run):
    calls = [(0, 10, 0), (1, 10, 0), (2, 10, 0), (1440, 10, 0)]
    instance = instance_of(calls, {"A": (0, 0), "B": (70, 0)}, {"H": (0, 0)}, capacity=1)
    told = story(run(instance, "AB", {"H": 1}))
    assert told == ["ground A", "air B H", "centers_full A", "ground A"]


def test_no_helicopter_takes_no_bed_and_tries_no_other_center(run):
    calls = [(0, 50, 0), (1, 50, 0), (2, 0, 0), (3, 0, 0)]
    instance = instance_of(calls, {"A": (0, 0)}, {"H": (0, 0)}, capacity=2)
    told = story(run(instance, "A", {"H": 1}))
    assert told == ["air A H", "no_helicopter", "ground A", "centers_full A"]


def test_a_flight_to_a_full_center_is_workload(run):
    calls = [(0, 0, 0), (1, 45, 0), (2, 45, 0), (3, 500, 0)]
    evaluation = run(instance_of(calls, {"A": (0, 0)}, {"H": (0, 0)}, capacity=1), "A", {"H": 1})
    assert story(evaluation) == ["ground A", "centers_full A H", "centers_full", "out_of_reach"]
    assert evaluation.workload == pytest.approx([55 / 60])


def test_a_mission_runs_past_midnight_and_all_of_it_counts(run):
    calls = [(1430, 45, 0), (1450, 45, 0), (3 * 1440 - 1, 45, 0)]
    evaluation = run(instance_of(calls, {"A": (0, 0)}, {"H": (0, 0)}), "A", {"H": 1})
    assert story(evaluation) == ["air A H", "no_helicopter", "air A H"]
    assert evaluation.workload == pytest.approx([110 / 60 / 3])


def test_an_empty_heliport_reaches_nobody(run):
    instance = instance_of([(0, 45, 0)], {"A": (0, 0)}, {"H": (0, 0), "far": (900, 0)})
    assert story(run(instance, "A", {"far": 1})) == ["out_of_reach"]


def test_durations_use_real_time_and_days_the_local_date(run):
    # The clock jumps an hour between the first two calls: 70 min apart on it, 10 in truth.
    instance = instance_of([(100, 45, 0), (170, 45, 0)], {"A": (0, 0)}, {"H": (0, 0)})
    instance = replace(instance, calls=replace(instance.calls, utc_offset_min=np.array([0, 60])))
    assert story(run(instance, "A", {"H": 1})) == ["air A H", "no_helicopter"]


@pytest.mark.parametrize(("unit", "first"), [("km", "air near H"), ("min", "ground far")])
def test_centers_in_reach_by_road_come_first(run, unit, first):
    instance = instance_of([(0, 0, 0)], {"near": (5, 0), "far": (90, 0)}, {"H": (0, 0)})
    calls = replace(instance.calls, place=Labels(np.array([0]), ("p",)))
    instance = with_background(
        replace(instance, calls=calls), roads=Roads(np.array([[60, np.inf]]), unit)
    )
    assert story(run(instance, ["near", "far"], {"H": 1})) == [first]
