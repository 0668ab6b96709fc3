"""What users wrote and stored with format 3. The fixtures are never edited."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import trauma_exp
from tests.compatibility.test_first_release import paths_in
from tests.workspace import runs_in
from trauma_exp._cli.commands import run_command

FIXTURES = Path(__file__).with_name("format_3")
STORED = json.loads((FIXTURES / "run/result.json").read_text(encoding="utf-8"))
FIGURES = "r", "value", "expected_r", "mean_minutes"


def small_case():
    calls = [(f"2020-01-0{day} 12:00", x, 0) for day in range(1, 7) for x in (0, 60, 300)]
    centers = {"id": ["a", "b"], "x_km": [0, 300], "y_km": 0, "level": [1, 4]}
    return trauma_exp.load(
        calls=pd.DataFrame(calls, columns=["time", "x_km", "y_km"]),
        centers=pd.DataFrame(centers),
        heliports=pd.DataFrame({"id": ["h"], "x_km": 60, "y_km": 0, "helicopters_today": 1}),
        holdout_share=0.3,
        plan="today",
        world="observed",
    )


def test_a_stored_plan_still_gives_its_figures_in_the_stored_world():
    case = trauma_exp.load("jan9", plan="korea_2019", world="observed", problem=STORED["problem"])
    new = trauma_exp.evaluate(case, FIXTURES / "run/result.json")
    old = trauma_exp.read_result(FIXTURES / "run")
    assert (old.plan, old.fingerprint) == (new.plan, new.to_dict()["fingerprint"])
    for name in *FIGURES, "gain", "value_gain", "value_interval", "value_gain_interval":
        assert getattr(new.holdout, name) == pytest.approx(getattr(old.holdout, name))
    assert paths_in(STORED["holdout"]) <= paths_in(new.to_dict()["holdout"])
    assert STORED.keys() <= new.to_dict().keys()


def test_a_stored_run_can_be_logged_and_compared(here):
    shutil.copytree(FIXTURES / "run", here / "run")
    run_command(["log", "run", "--store", "mlflow.db"])
    metrics = runs_in(here)[0].data.metrics
    assert [metrics[f"holdout.{n}"] for n in FIGURES] == [STORED["holdout"][n] for n in FIGURES]
    assert trauma_exp.compare([here / "run"]).table()["r_mean"][0] == pytest.approx(STORED["r"])


def test_a_dispatch_rule_with_figures_of_its_own_still_runs(monkeypatch):
    monkeypatch.setenv("TRAUMA_EXP_PLUGINS", str(FIXTURES))
    plan = {"centers": ["a"], "helicopters": {"h": 1}}
    result = trauma_exp.evaluate(small_case(), plan, dispatch="last_helicopter", label="mine")
    assert result.to_dict()["metrics"]["holdout.minutes"] == result.holdout.mean_minutes
    assert result.r == pytest.approx(2 / 3)


def test_a_notebooks_calls_still_work(tmp_path):
    case, quick = small_case().with_problem(max_changes=1), {"solver": {"steps": 200}}
    toolkit = trauma_exp.toolkit_for(case, seed=0)
    result = trauma_exp.solve(case, "search", dispatch="fastest", demand="log", **quick)
    assert result.in_sample.evaluation.rank > toolkit.simulate(case.today).rank
    assert result.quoted is result.holdout and result.value == result.in_sample.expected_r
    found = trauma_exp.study(case, "brief", sensitivity={"scene_min": [8, 25]}, **quick)
    assert found.results["advice"].plan == result.plan
    assert {"kind", "id", "gain", "holdout_gain"} <= set(found.table("shortlist"))
    assert {"kind", "id", "loss", "holdout_loss"} <= set(found.table("closures"))
    found.save(tmp_path, draw=False, overwrite=False)
    assert trauma_exp.read_result(tmp_path / "advice").plan == result.plan
    counts = {"centers": [1, 2], "helicopters": 1}
    steps = trauma_exp.study(case, "frontier", problem=counts, **quick)
    assert steps.table()["step"].tolist() == ["today", "centers-1", "centers-2"]
