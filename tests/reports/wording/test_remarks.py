"""What is said beside the headline, on cases small enough to work out by hand."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import trauma_exp as te
from tests.reports.drawing.cases import calls_at, instance_of, result_of
from trauma_exp._cli import summary
from trauma_exp._methods.results.result import Alternative
from trauma_exp._problem.calls import Labels, Places
from trauma_exp._problem.instance import with_background
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.roads import Roads
from trauma_exp._reports.wording.remarks import first_unmet, remarks

# A heliport at the first town can fly the second's patients. No site is near the last.
TOWNS = np.array([[0.0, 0], [50, 0], [400, 0], [900, 0]])
REGIONS = "Home", "Near", "42", "Isle"


def towns(*town_of_call, roads=None, places=None, **problem):
    """The calls are spread evenly over one day, from midnight on."""
    labels = Labels(np.array(town_of_call), REGIONS)
    calls = replace(calls_at(TOWNS[labels.codes], days=1), region=labels, place=roads and labels)
    more = {"problem": Problem(**problem), "planar": True}
    return with_background(
        instance_of(calls, TOWNS[:3], TOWNS[:1], **more), roads=roads, places=places
    )


def test_the_worst_served_and_those_who_lose_are_named():
    said = remarks(result_of(towns(0, 0, 0, 2, 3), te.Plan(["c0"]), today=te.Plan(["c2"])))
    assert said["Worst served"] == '"42" (0.0% in time, of 1) and Isle (0.0% in time, of 1).'
    assert said["Who loses"] == (
        'Fewer are in time than today in "42" (from 100.0% to 0.0%). '
        "Today's plan serves 1 patient in time whom this one misses."
    )
    assert said["Out of reach"] == (
        "No plan can reach 20.0% of the patients planned for, in all or part of Isle."
    )


def test_nothing_is_said_that_does_not_apply():
    assert remarks(result_of(towns(0), te.Plan(["c0"]))) == {}
    said = remarks(result_of(towns(0, 2), te.Plan(["c0", "c2"]), today=te.Plan(["c0"])))
    assert said["Who loses"].startswith("Nobody")


def test_sites_that_serve_nobody_are_named():
    said = remarks(result_of(towns(0, 1), te.Plan(["c0", "c2"], {"h0": 3})))
    assert said["Unused"] == (
        "No patient reaches c2 in time. "
        "Never needed, even at the busiest moment: 2 helicopters at h0."
    )


def test_light_places_out_of_reach_are_named_though_no_call_was_drawn_there():
    places = Places(TOWNS, np.array([970.0, 10, 15, 5]), name=Labels(np.arange(4), REGIONS))
    instance = towns(0, 0, places=places)
    assert remarks(result_of(instance, te.Plan(["c0"], {"h0": 1})))["Out of reach"] == (
        "No plan can reach 0.5% of the places' weight, at Isle. "
        """This plan does not reach 2.0% of the places' weight, at "42" and Isle."""
    )
    assert '"42", Near and Isle' in remarks(result_of(instance, te.Plan(["c0"])))["Out of reach"]


def test_cost_is_held_against_the_budget_and_todays():
    instance = towns(0, budget=1e10, center_cost=2e9, helicopter_cost=3.5e9)
    said = remarks(result_of(instance, te.Plan(["c0"], {"h0": 2}), today=te.Plan(["c1"])))
    assert said["Cost"] == (
        "The plan costs 9,000,000,000, against a budget of 10,000,000,000: 2,000,000,000 for "
        "centers and 7,000,000,000 for helicopters. Today's plan costs 2,000,000,000."
    )


def test_nights_and_flights():
    # At 0, 6, 12 and 18 o'clock.
    instance = towns(1, 1, 1, 0, flying_hours="06:00-18:00")
    said = remarks(result_of(instance, te.Plan(["c0"], {"h0": 1})))
    assert said["Day and night"].startswith("100.0 in 100 are in time by day, and 50.0 by night")
    assert said["Flights"].startswith("Of 2 patients flown in time, 2 (100.0%) had a candidate")


def test_no_night_is_made_of_the_luck_of_a_draw():
    drawn = towns(1, 0, 0, 0, places=Places(TOWNS, np.ones(4)))
    assert "Day and night" not in remarks(result_of(drawn, te.Plan(["c0"])))


def test_minutes_to_care_count_the_overhead_and_all_patients():
    roads = Roads(np.array([[10.0] * 3, [30] * 3, [45] * 3, [99] * 3]), "min")
    instance = towns(0, 1, 2, 3, roads=roads, ground_overhead_min=10)
    assert remarks(result_of(instance, te.Plan(["c0"])))["Minutes to care"] == (
        "Half of the patients in time are at a center within 40 min of the call, and nine in ten "
        "within 52. Of all patients: 25.0% within 30 min, 50.0% within 45 min "
        "and 75.0% within 60 min."
    )
    hurried = towns(0, 1, 2, 3, roads=roads, ground_overhead_min=10, time_limit_min=40)
    said = remarks(result_of(hurried, te.Plan(["c0"])))["Minutes to care"]
    assert said.endswith("Of all patients: 25.0% within 30 min.")


def other(kind, loss, interval=None, center=None):
    result = SimpleNamespace(plan=te.Plan(["c1"]), r=0.5 - loss, holdout=None)
    return Alternative(kind=kind, center=center, result=result, loss=loss, loss_interval=interval)


@pytest.mark.parametrize(
    ("loss", "interval", "matters"),
    [
        (0.03, (0.02, 0.04), True),
        (0.03, None, True),
        (0.03, (-0.01, 0.07), False),
        (0.002, (0.001, 0.003), False),
        (-0.03, (-0.04, -0.02), False),
    ],
)
def test_a_center_matters_if_its_loss_is_both_large_and_sure(loss, interval, matters):
    others = other("without_center", loss, interval, "c0"), other("different", loss, interval)
    said = remarks(replace(result_of(towns(0, 1), te.Plan(["c0"])), alternatives=others))[
        "How firm"
    ]
    assert said.startswith("It matters to have c0." if matters else "A toss-up")
    assert ("none does as well" in said) == matters


def test_a_center_that_a_floor_needs_is_no_toss_up_though_more_are_served_without_it():
    result = result_of(towns(0, 1, 1, region_floor=0.5), te.Plan(["c0", "c1"]))
    without = other("without_center", -0.1, center="c0")
    assert remarks(replace(result, alternatives=(without,)))["How firm"] == "It matters to have c0."


def test_the_floors_cost_is_the_gain_of_the_plan_without_it():
    result = result_of(towns(0, 1, region_floor=0.5), te.Plan(["c0"]))
    free = other("without_floors", -0.25, (-0.3, -0.2))
    assert remarks(replace(result, alternatives=(free,)))["Floors"].endswith(
        "No plan was found that does. Coming this close costs 25.0 in 100 (95% interval: 20.0 to "
        "30.0): the best plan found without that rule serves 75.0, and this one 50.0."
    )
    met = result_of(result.case.instance, te.Plan(["c0", "c1"]))
    assert "That costs 25.0 in 100" in remarks(replace(met, alternatives=(free,)))["Floors"]


def test_a_long_list_of_unmet_limits_is_cut_and_says_so():
    assert first_unmet(["a"] * 200)[4:] == ["a", "It misses 195 more limits."]


def test_the_console_quotes_codes_and_names_what_is_unused_and_unmet(capsys):
    result = result_of(towns(0, 2, region_floor=0.5), te.Plan(["c0", "c1"]))
    summary.warnings(result, since=None)
    summary.answer(result)
    printed = capsys.readouterr()
    assert '"42" 0.00 of 1, Home 1.00 of 1' in printed.out
    assert "No patient reaches c1 in time." in printed.out
    assert "not_flying 0" in printed.out
    assert "short of problem.region_floor=0.5" in printed.err


def test_a_tiny_share_out_of_reach_is_not_rounded_up():
    places = Places(TOWNS, np.array([1e6, 0, 0, 1]), name=Labels(np.arange(4), REGIONS))
    said = remarks(result_of(towns(0, 0, places=places), te.Plan(["c0"])))["Out of reach"]
    assert said == "No plan can reach some of the places' weight (under 0.1%), at Isle."
