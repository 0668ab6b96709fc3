"""What is said beside the headline, on cases small enough to work out by hand."""

from dataclasses import replace

import numpy as np
import pytest

import trauma_exp as te
from tests.reports.drawing.cases import calls_at, instance_of, result_of
from trauma_exp._cli import summary
from trauma_exp._methods.scoring import alternative_to
from trauma_exp._problem.calls import Labels, Places
from trauma_exp._problem.instance import with_background
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.roads import Roads
from trauma_exp._reports.wording.remarks import remarks, spare_helicopters, unmet_limits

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
        "No plan can reach 20.0% of the patients planned for in time, in all or part of Isle."
    )


def test_nothing_is_said_that_does_not_apply():
    assert remarks(result_of(towns(0), te.Plan(["c0"]))) == {}
    said = remarks(result_of(towns(0, 2), te.Plan(["c0", "c2"]), today=te.Plan(["c0"])))
    assert said["Who loses"].startswith("Nobody")


def test_idle_helicopters_lead_the_page_only_if_a_solver_put_them_there():
    given = result_of(towns(0, 1), te.Plan(["c0", "c2"], {"h0": 3}))
    assert remarks(given)["Unused"] == "None of these patients reaches c2 in time."
    assert "left 2 helicopters at h0 idle. That is no case for cuts" in spare_helicopters(given)
    solved = replace(given, choices={"solver": "mine"})
    assert remarks(solved)["Unused"].endswith("need at once: 2 helicopters at h0.")
    two_today = replace(solved, case=replace(given.case, today=te.Plan(["c0"], {"h0": 2})))
    assert remarks(two_today)["Unused"].endswith("need at once: 1 helicopter at h0.")


def test_a_region_of_one_patient_does_not_lead_the_worst_served():
    instance = towns(*[0] * 40, *[1] * 30, 3)
    assert remarks(result_of(instance, te.Plan(["c0"])))["Worst served"] == (
        "Near (0.0% in time, of 30). "
        "Too small to judge: 1 region below the average, with under 20 patients."
    )


def test_the_console_leads_with_the_changes_and_cuts_long_lists(capsys):
    instance = instance_of(calls_at([[0, 0]]), [[x, 0] for x in range(600)], [], planar=True)
    ids = instance.centers.ids
    summary.answer(result_of(instance, te.Plan(ids), today=te.Plan(ids[1:])))
    printed = " ".join(capsys.readouterr().out.split())
    assert "Changes open c0" in printed
    assert "c599" not in printed
    summary.answer(result_of(instance, te.Plan(ids)))
    assert "and 580 more" in " ".join(capsys.readouterr().out.split())


def test_light_places_out_of_reach_are_named_though_no_call_was_drawn_there():
    places = Places(TOWNS, np.array([970.0, 10, 15, 5]), name=Labels(np.arange(4), REGIONS))
    instance = towns(0, 0, places=places)
    assert remarks(result_of(instance, te.Plan(["c0"], {"h0": 1})))["Out of reach"] == (
        "No plan can reach 0.5% of the places' weight in time, at Isle. "
        """This plan does not reach 2.0% of the places' weight in time, at "42" and Isle."""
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
    assert said["Flights"].startswith("Of 2 patients flown in time, 2 (100.0%) were near enough")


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


def with_others(result, plan, *kinds):
    others = (
        alternative_to(result, k, "c0" if k == "without_center" else None, plan) for k in kinds
    )
    return replace(result, alternatives=tuple(others))


def days_of_towns(*calls_by_day):
    """Each day has this many calls in the first town and in the third."""
    days = [[0] * first + [2] * third for first, third in calls_by_day]
    calls = calls_at(TOWNS[np.concatenate(days)], days=len(days))
    return instance_of(calls, TOWNS[:3], [], planar=True, problem=Problem(capacity=1000))


@pytest.mark.parametrize(
    ("calls_by_day", "of_center", "of_plan"),
    [
        ([(60, 40)] * 3, "It matters to have c0.", "worse"),
        ([(60, 40)], "It matters to have c0.", "worse"),
        ([(90, 10), (30, 70)], "The loss without c0 may be chance.", "perhaps worse"),
        ([(501, 499)] * 3, "Doing without c0 loses only a little.", "slightly worse"),
        ([(40, 60)] * 3, "A plan without c0 does as well.", "no worse"),
    ],
)
def test_a_small_loss_is_not_called_uncertain(calls_by_day, of_center, of_plan):
    result = result_of(days_of_towns(*calls_by_day), te.Plan(["c0"]))
    said = remarks(with_others(result, te.Plan(["c2"]), "without_center", "different"))["How firm"]
    assert said == f"{of_center} Of 1 other plan: 1 {of_plan}."


def test_a_center_that_a_floor_needs_is_no_toss_up_though_more_are_served_without_it():
    result = result_of(towns(0, 1, 1, 2, 2, 2, 2, region_floor=0.25), te.Plan(["c0", "c1"]))
    assert result.r < 4 / 7
    said = remarks(with_others(result, te.Plan(["c2"]), "without_center"))
    assert said["How firm"] == "It matters to have c0."


def test_the_floors_cost_is_the_gain_of_the_plan_without_it():
    instance, free = towns(0, 1, 1, 1, region_floor=0.5), te.Plan(["c1"])
    said = remarks(with_others(result_of(instance, te.Plan(["c0"])), free, "without_floors"))
    assert said["Floors"].endswith(
        "No plan was found that does. "
        "The best plan found without that rule serves 50.0 more in 100."
    )
    met = with_others(result_of(instance, te.Plan(["c0", "c1"])), free, "without_floors")
    assert "No plan was found" not in remarks(met)["Floors"]


def test_unmet_limits_name_the_sites_and_a_long_list_is_cut():
    names, sites = ["Mercy", "Mercy", *"ABCDEFGH"], [[x, 0] for x in range(10)]
    instance = instance_of(calls_at([[0, 0]]), sites, [], names=names, fixed=True, planar=True)
    unmet = unmet_limits(result_of(instance, te.Plan([])))
    assert unmet[1:3] == [f"The plan closes the fixed center {n}." for n in ("Mercy (c1)", "A")]
    assert unmet[5:] == ["It misses 5 more limits."]


def test_the_console_quotes_codes_and_names_what_is_unused_and_unmet(capsys):
    result = result_of(towns(0, 2, region_floor=0.5), te.Plan(["c0", "c1"]))
    summary.warnings(result, since=None)
    summary.answer(result)
    printed = capsys.readouterr()
    assert '"42" (0.0% in time, of 1)' in printed.out
    assert "None of these patients reaches c1 in time." in printed.out
    assert "not_flying 0" in printed.out
    assert "short of problem.region_floor=0.5" in printed.err


def test_a_tiny_share_out_of_reach_is_not_rounded_up():
    places = Places(TOWNS, np.array([1e6, 0, 0, 1]), name=Labels(np.arange(4), REGIONS))
    said = remarks(result_of(towns(0, 0, places=places), te.Plan(["c0"])))["Out of reach"]
    assert said == "No plan can reach some of the places' weight in time (under 0.1%), at Isle."
