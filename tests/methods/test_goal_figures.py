"""The figures of the goal in a result, its stored form and a study, against sums done by hand."""

import json

import numpy as np
import pytest
from scipy import stats

import trauma_exp as te
from tests.builders import ROOT, case_of, instance_of
from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.results.metrics import figures_of
from trauma_exp._methods.results.stored import migrated
from trauma_exp._reports.wording import gains

# A drive takes 20 minutes and one for each km. Each day has a call near A and one near B.
NEAR_A, NEAR_B = [0, 10, 20, 10], [100, 90, 70, 80]
TODAY, BOTH = te.Plan(["A"]), te.Plan(["A", "B"])


def line(**problem):
    calls = [(1440 * day, x, 0) for day in range(4) for x in (NEAR_A[day], NEAR_B[day])]
    instance = instance_of(calls, {"A": (0, 0), "B": (100, 0)})
    case = case_of(instance, holdout=instance, today=TODAY)
    return case.with_problem(ground_speed_kmh=60, **problem)


def test_minutes_are_stored_with_students_interval_and_gain_stays_in_r(tmp_path):
    result = te.evaluate(line(goal="minutes"), BOTH, dispatch="fastest")
    score, minutes = result.holdout, 20 + np.array([NEAR_A, 100 - np.array(NEAR_B)])
    assert (score.mean_minutes, score.value) == (minutes.mean(), -minutes.mean())
    by_day = stats.ttest_1samp(minutes.mean(axis=0), 0).confidence_interval()
    assert score.mean_minutes_interval == pytest.approx(by_day)
    assert score.value_interval == pytest.approx((-by_day.high, -by_day.low))
    assert (score.gain, score.value_gain) == (0.5, (100 + 80 + 40 + 60) / 8)
    te.save(result, tmp_path, draw=False)
    saved = te.read_result(tmp_path)
    for name in "value", "expected_r", "mean_minutes_interval", "value_gain", "value_gain_interval":
        assert getattr(saved.holdout, name) == getattr(score, name)
    logged = figures_of(saved.to_dict())
    assert (logged["value_gain"], logged["holdout.mean_minutes"]) == (35, 32.5)
    assert logged["holdout.mean_minutes_low"] == pytest.approx(by_day.low)


def test_each_goal_is_worded_in_its_own_unit():
    def words(**problem):
        score = te.evaluate(line(**problem), BOTH, dispatch="fastest").holdout
        gain = Gain.of(score.evaluation, score.today)
        return gains.level_in_words(score.evaluation), gains.effect(gain).partition(" (")[0]

    assert words() == ("100.0 in 100", "serves 50.0 more in 100")
    assert words(goal="minutes") == ("32.5 minutes", "saves 35.0 minutes per patient")
    assert words(goal="curve", curve=[[0, 1], [200, 0]]) == (
        "a value of 0.8375",
        "gains 0.1750 in value per patient",
    )


@pytest.mark.parametrize(
    "goal", [{"goal": "minutes"}, {"goal": "curve", "curve": [[0, 0], [9, -9], [200, -200]]}]
)
def test_a_study_follows_the_goal_where_r_sees_no_gain(goal):
    case = line(time_limit_min=150, max_changes=1, **goal)
    found = te.study(case, "next_steps", dispatch="fastest", solver={"steps": 300})
    row = found.table().iloc[-1]
    assert (found.results["changes-1"].plan, row["gain"], row["value_gain"]) == (BOTH, 0, 35)
    assert "in 100" not in found._repr_html_().partition("</section>")[0]


@pytest.mark.parametrize("version", [1, 2])
def test_an_old_result_gets_the_figures_that_a_new_run_of_its_plan_has(version):
    file = ROOT / f"tests/compatibility/format_{version}/run/result.json"
    stored = json.loads(file.read_text("utf-8"))
    old = migrated(stored)
    case = te.load("jan9", plan=old["today_plan"], problem=stored["problem"])
    new = te.evaluate(case, old["plan"]).to_dict()
    assert (old["format"], old["world"], old["problem"].keys()) == (
        3,
        "paper",
        new["problem"].keys(),
    )
    for name in "value", "expected_r", "mean_minutes":
        assert old["holdout"][name] == pytest.approx(new["holdout"][name])
    assert old["holdout"]["today"].keys() == new["holdout"]["today"].keys()
