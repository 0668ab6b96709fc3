"""What the studies' pages and tables say."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from tests.methods.studies.towns import by_ground, dark_towns, study_of, towns
from trauma_exp import Plan
from trauma_exp._methods.studies.frontier import frontier
from trauma_exp._methods.studies.next_steps import next_steps
from trauma_exp._methods.studies.operations import operations
from trauma_exp._problem.calls import Labels
from trauma_exp._reports.studies.figure import draw_curve
from trauma_exp._reports.studies.frontier import frontier_briefing
from trauma_exp._reports.studies.next_steps import next_steps_briefing
from trauma_exp._reports.studies.operations import operations_briefing
from trauma_exp._reports.studies.write import write_study

PATIENTS = by_ground(A=5, B=3, C=2)


def written(folder, case, briefing):
    write_study(case, replace(briefing, curve=None), folder, "<u>command</u>", draw=False)
    page = " ".join((folder / "study.html").read_text("utf-8").split())
    return page, pd.read_csv(folder / "study.csv")


def test_next_steps_are_named_with_their_gain_and_users_text_stays_text(tmp_path):
    case = towns(PATIENTS, Plan(["C"]), max_changes=2)
    centers = replace(case.instance.centers, names=("<u>Ash</u>", "Birch", "Cedar"))
    case = replace(case, name="=1+1", instance=replace(case.instance, centers=centers))
    stages = next_steps(study_of(case))
    briefing = next_steps_briefing(stages)
    assert [step.partition(" (")[0] for step in briefing.steps] == [
        f"Open a trauma center at {at}" for at in ("<u>Ash</u>", "Birch")
    ]
    total = r"In all, that is 80.0 more in 100 \(95% .*about 2,900 more in time a year"
    assert re.match(total, briefing.answer[0])
    page, table = written(tmp_path, case, briefing)
    assert "<u>" not in page
    assert table[["step", "against", "holdout_gain"]].round(9)[1:].values.tolist() == [
        ["changes-1", "today", 0.5],
        ["changes-2", "today", 0.8],
        ["changes-2", "changes-1", 0.3],
    ]
    assert (table["changes"][3], table["instance"][0]) == ("open Birch", "'=1+1")


def test_steps_are_numbered_by_their_gain_whatever_their_ids():
    case = towns(by_ground(A=1, B=8, C=1), Plan(["C"]), max_changes=2)
    first, second = next_steps_briefing(next_steps(study_of(case))).steps
    assert re.match(r"Open a trauma center at B .*: 80.0 more", first)
    assert re.match(r"Open a trauma center at A .*: 10.0 more", second)


def test_under_a_budget_what_is_given_up_is_no_numbered_change_and_the_budget_is_named():
    case = towns(PATIENTS, Plan(["C"], {"B": 2}), max_changes=1, budget=20)
    briefing = next_steps_briefing(next_steps(study_of(case)))
    assert len(briefing.steps) == 1
    assert briefing.answer[0].startswith("To stay within the budget, take 2 helicopters away")
    assert briefing.answer[1] == "The budget is 20. Today's network costs 18, and this one 20."


def test_regions_that_gain_and_lose_are_named_and_synthetic_patients_are_not_counted():
    case = towns(PATIENTS, Plan(["C"]), max_changes=1, centers=1)
    calls = case.instance.calls
    region = Labels(codes=(calls.position[:, 0] // 500).astype(int), names=("West", "Mid", "East"))
    instance = replace(case.instance, calls=replace(calls, region=region))
    case = replace(case, instance=instance, holdout=instance, synthetic="Made up.")
    gain, winners, losers = next_steps_briefing(next_steps(study_of(case))).answer
    assert "a year" not in gain
    assert winners == "The most patients are gained in West (from 0 to 100 in 100)."
    assert losers == "Fewer are in time in East (from 100 to 0 in 100)."


def test_a_network_that_nothing_improves_is_said_to_be_so(tmp_path):
    case = replace(towns(PATIENTS, Plan(["A", "B", "C"]), max_changes=1), holdout=None)
    stages = next_steps(study_of(case))
    page, table = written(tmp_path, case, next_steps_briefing(stages))
    assert "no plan was found that does better" in page
    assert "No days were held out" in page
    assert "holdout_r" not in table


def test_the_frontier_draws_the_gain_of_each_step():
    case = towns(PATIENTS, Plan(["C"]), budget=30, helicopters=0)
    briefing = frontier_briefing(frontier(study_of(case, budget=[10, 20, 30])))
    (axes,) = draw_curve("study", briefing.curve, "").axes
    assert axes.lines[0].get_xydata().tolist() == [[10, 50], [20, 80], [30, 100]]
    assert [text.get_text() for text in axes.texts] == ["50.0", "80.0", "100.0", "+30.0", "+20.0"]
    assert list(axes.lines[1].get_ydata()) == [20, 20]
    assert "a budget of 20 to 30 brings 20.0 more in 100" in briefing.answer[0]


def test_with_two_counts_each_gain_is_under_its_own():
    study = study_of(dark_towns(flying_hours="always"), centers=[1, 2], helicopters=[0, 1])
    (section,) = frontier_briefing(frontier(study)).sections
    assert section.columns == ["fewer centers", "fewer helicopters"]
    assert [gain.mean for gain in section.lines[-1].gains] == pytest.approx([0.1, 0.3])


def test_operations_say_which_remedy_is_worth_more(tmp_path):
    case = dark_towns(Plan(["A", "B", "C"], {"A": 1, "B": 1}))
    stages = operations(study_of(case))
    page, table = written(tmp_path, case, operations_briefing(stages))
    assert "keep A open day and night, with its 1 helicopter: 30.0 more in 100" in page
    assert "one base open at night is worth more than one more helicopter: it serves 20.0" in page
    assert "Missed: not flying then: 12" in page
    assert "weather" not in page.partition("What this assumes")[0]
    assert table["holdout_not_flying"].tolist()[:2] == [0, 12]
