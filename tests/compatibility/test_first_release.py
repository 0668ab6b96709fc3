"""What users wrote and stored with the first release. The fixtures are never edited."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import trauma_exp
from tests.workspace import runs_in
from trauma_exp._cli.commands import run_command

FIXTURES = Path(__file__).with_name("format_1")
STORED = json.loads((FIXTURES / "run/result.json").read_text(encoding="utf-8"))


def paths_in(content, prefix=""):
    if isinstance(content, list):
        return paths_in(content[0], prefix) if content else set()
    if not isinstance(content, dict) or prefix.endswith("helicopters."):
        return set()
    return {p for k, v in content.items() for p in {prefix + k} | paths_in(v, f"{prefix}{k}.")}


@pytest.mark.parametrize("file", ["plan.json", "result.json"])
def test_a_stored_plan_still_gives_its_r(file):
    result = trauma_exp.evaluate(trauma_exp.load("jan9"), FIXTURES / "run" / file)
    assert (result.r, result.holdout.r) == (STORED["r"], STORED["holdout"]["r"])


def test_a_new_result_has_every_key_of_a_stored_one():
    case = trauma_exp.load("jan9", plan="korea_2019")
    assert paths_in(STORED) <= paths_in(trauma_exp.solve(case, "two_step").to_dict())


def test_a_stored_run_can_be_logged_and_compared(here):
    shutil.copytree(FIXTURES / "run", here / "run")
    run_command(["log", "run", "--store", "mlflow.db"])
    assert runs_in(here)[0].data.metrics["holdout.r"] == STORED["holdout"]["r"]
    run_command(["compare", "--out", "page"])
    assert pd.read_csv(here / "page/comparison.csv")["r_mean"][0] == pytest.approx(STORED["r"])


def test_a_newer_format_is_refused_with_advice(here):
    (here / "result.json").write_text(json.dumps(STORED | {"format": 99}))
    with pytest.raises(trauma_exp.InputError, match="upgrade"):
        run_command(["compare", "."])


def test_a_plugin_of_the_first_release_still_runs(monkeypatch):
    monkeypatch.setenv("TRAUMA_EXP_PLUGINS", str(FIXTURES))
    roles = dict.fromkeys(["solver", "estimator", "initial_rho", "update_rule"], "everything")
    result = trauma_exp.solve(
        trauma_exp.load("jan1"), mip={"search_steps": 2000, "gap": 1}, **roles
    )
    assert (result.stop_reason, len(result.iterations)) == ("all_used", 4)
