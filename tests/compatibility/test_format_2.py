"""What users wrote and stored with format 2. The fixtures are never edited."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import trauma_exp
from tests.compatibility.test_first_release import paths_in
from tests.workspace import runs_in
from trauma_exp._cli.commands import run_command

FIXTURES = Path(__file__).with_name("format_2")
STORED = json.loads((FIXTURES / "run/result.json").read_text(encoding="utf-8"))


def stored_case():
    return trauma_exp.load("jan9", plan="korea_2019", problem=STORED["problem"])


@pytest.mark.parametrize("file", ["plan.json", "result.json"])
def test_a_stored_plan_still_gives_its_r_under_the_stored_hours_and_weather(file):
    result = trauma_exp.evaluate(stored_case(), FIXTURES / "run" / file).to_dict()
    for key in "r", "not_flying", "r_night", "fingerprint":
        assert (result[key], result["holdout"][key]) == (STORED[key], STORED["holdout"][key])
    assert result["cost"] == STORED["cost"]


def test_a_new_result_has_every_key_of_a_stored_one():
    result = trauma_exp.solve(stored_case(), "search", solver={"steps": 500, "alternatives": 1})
    assert paths_in(STORED) <= paths_in(result.to_dict())


def test_a_stored_run_can_be_logged_and_compared(here):
    shutil.copytree(FIXTURES / "run", here / "run")
    run_command(["log", "run", "--store", "mlflow.db"])
    assert runs_in(here)[0].data.metrics["holdout.r_night"] == STORED["holdout"]["r_night"]
    run_command(["compare", "--out", "page"])
    assert pd.read_csv(here / "page/comparison.csv")["r_mean"][0] == pytest.approx(STORED["r"])


def test_a_solver_with_its_own_model_still_runs(monkeypatch):
    monkeypatch.setenv("TRAUMA_EXP_PLUGINS", str(FIXTURES))
    result = trauma_exp.solve(trauma_exp.load("jan1"), solver="additions", ceiling="reach")
    assert (result.iterations[1].objective, result.iterations[1].bound) == (1, 2)
    assert result.metrics == {"exact": [(1, 0)]}
    assert (len(result.alternatives), list(result.unmet)) == (2, [])
