from math import factorial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod

import trauma_exp
from tests.builders import dispatched, instance_of, random_instance, random_plan
from trauma_exp import Plan
from trauma_exp._methods.results.intervals import interval_of_share
from trauma_exp._problem.geometry import distances_km, middle
from trauma_exp._problem.simulation.reference import simulate_in_simpy
from trauma_exp._problem.simulation.replay import simulate_compiled


@pytest.mark.parametrize("helicopters", [1, 2, 4])
def test_one_heliport_loses_calls_as_erlang_says(helicopters):
    minutes = np.random.default_rng(1).exponential(30, 20_000).cumsum()
    calls = [(minute, 45, 0) for minute in minutes]  # each mission takes 55 min
    instance = instance_of(calls, {"A": (0, 0)}, {"H": (0, 0)}, capacity=np.inf)
    terms = [(55 / 30) ** k / factorial(k) for k in range(helicopters + 1)]
    r = simulate_in_simpy(instance, Plan(["A"], {"H": helicopters})).r
    assert 1 - r == pytest.approx(terms[-1] / sum(terms), abs=0.008)


def assert_same_trips(instance, plan):
    reference = simulate_in_simpy(instance, plan)
    for ours, theirs in zip(simulate_compiled(instance, plan), reference, strict=True):
        np.testing.assert_array_equal(ours, theirs)
    return reference


@settings(max_examples=300)
@given(st.integers(0, 10**6), st.integers(1, 60), st.integers(1, 6), st.integers(0, 4))
def test_the_replay_gives_every_call_the_outcome_of_simpy(seed, calls, centers, heliports):
    instance = random_instance(seed, calls, centers, heliports, days=3, side=120)
    assert_same_trips(instance, random_plan(instance, seed))


def test_they_also_agree_on_the_sphere_with_every_outcome():
    case = trauma_exp.load(
        "nov17", plan="korea_2019", problem={"capacity": 30, "flying_hours": "daylight"}
    )
    assert all(assert_same_trips(dispatched(case.instance), case.today).counts().values())


def test_distances_are_great_circles():
    points = np.random.default_rng(0).uniform([-89, -180], [89, 180], (20, 2))
    sphere = Geod(a=6371008.8, b=6371008.8)
    meters = [sphere.inv(points[0, 1], points[0, 0], lon, lat)[2] for lat, lon in points]
    assert distances_km(points[:1], points, False)[0] == pytest.approx(np.array(meters) / 1000)


def test_the_middle_is_right_across_the_date_line():
    assert abs(middle(np.array([[0, 179.0], [0, -179.0]]), False)) == pytest.approx([0, 180])


def test_the_interval_over_equal_days_is_students():
    # Days with r of 0.5, 0.75 and 1: a standard error of 0.25 / √3, and t = 4.3027.
    in_time = np.array([1, 1, 0, 0, 1, 1, 1, 0, 1, 1, 1, 1], bool)
    margin = 4.3027 * 0.25 / 3**0.5
    interval = interval_of_share(in_time, np.repeat([0, 1, 5], 4))
    assert interval == pytest.approx((0.75 - margin, 1), abs=1e-4)
    assert interval_of_share(in_time, np.zeros(12, int)) is None
