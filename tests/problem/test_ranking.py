"""The one ranking of plans, on cases small enough to work out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import instance_of
from trauma_exp import InputError, Plan
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._problem.calls import Labels, Places
from trauma_exp._problem.instance import with_background
from trauma_exp._problem.ranking import exact_share

CENTERS, PAD = {"a": (0, 0), "b": (50, 0), "c": (500, 0)}, {"p": (0, 0)}
# Two patients at b, hours apart, and one at c.
CALLS = [(0, 50, 0), (300, 50, 0), (600, 500, 0)]
DRIVEN, FLOWN, FAR = Plan(["b"]), Plan(["a"], {"p": 1}), Plan(["c"])


def rank(instance, plan):
    return simulate(instance, plan, "simpy").rank


def test_more_patients_in_time_win_and_then_fewer_flights():
    instance = instance_of(CALLS, CENTERS, PAD)
    assert rank(instance, DRIVEN) == (0, pytest.approx(2 / 3), 0)
    assert rank(instance, FLOWN) == (0, pytest.approx(2 / 3), -2)
    assert rank(instance, DRIVEN) > rank(instance, FLOWN) > rank(instance, FAR)


def test_a_flown_patient_counts_for_the_air_value():
    instance = instance_of(CALLS, CENTERS, PAD, air_value=0.25)
    assert rank(instance, FLOWN).value == pytest.approx(0.5 / 3)
    assert rank(instance, FAR) > rank(instance, FLOWN)


def test_the_floors_come_before_the_patients():
    instance = instance_of(CALLS, CENTERS, PAD, min_center_patients_per_year=365)
    assert rank(instance, Plan(["a", "b", "c"])) == (-1, 1, 0)  # nobody goes to a
    assert rank(instance, FAR) > rank(instance, Plan(["a", "b", "c"]))


def with_places(**problem):
    places = Places(np.array([[50.0, 0], [500, 0]]), np.array([1.0, 9]))
    return with_background(instance_of(CALLS, CENTERS, PAD, **problem), places=places)


def test_places_that_can_be_counted_overrule_their_sample():
    instance = with_places(helicopters=0)
    assert (rank(instance, DRIVEN).value, rank(instance, FAR).value) == (0.1, 0.9)


def test_plans_with_and_without_helicopters_rank_on_one_scale():
    instance = with_places(helicopters=1)
    assert rank(instance, FAR).value == pytest.approx(1 / 3)
    assert (exact_share(instance, FAR), exact_share(instance, FLOWN)) == (0.9, None)


def test_a_center_that_can_fill_is_not_counted_exactly():
    assert exact_share(with_places(helicopters=0, capacity=2), FAR) is None


def test_a_region_short_of_its_floor_counts_its_missing_patients():
    instance = instance_of(CALLS, CENTERS, PAD, region_floor=1)
    calls = replace(instance.calls, region=Labels(np.array([0, 0, 1]), ("west", "east")))
    instance = replace(instance, calls=calls)
    assert [rank(instance, plan).over_floors for plan in (DRIVEN, FAR)] == [-1, -2]


@pytest.mark.parametrize("simulation", ["simpy", "compiled"])
def test_a_missed_patient_keeps_the_center_that_was_meant(simulation):
    instance = instance_of([(0, 50, 0), (1, 50, 0), (2, 500, 0)], CENTERS, PAD)
    patients = simulate(instance, FLOWN, simulation).patients()
    assert patients["outcome"].tolist() == ["air", "no_helicopter", "out_of_reach"]
    assert patients["center"].isna().tolist() == [False, True, True]
    assert patients["meant_for"].astype(object).fillna("").tolist() == ["a", "a", ""]
    assert patients["trip_min"][0] == pytest.approx(6 + 8 + 6 + 100 / 3)


def test_the_distances_from_calls_to_sites():
    instance = instance_of(CALLS, CENTERS, PAD)
    assert instance.center_km().tolist() == [[50, 0, 450], [50, 0, 450], [500, 450, 0]]
    assert instance.heliport_km([0, 2]).tolist() == [[50], [500]]
    with pytest.raises(InputError, match="row numbers"):
        instance.center_km("a")
