"""A fit, its use in later runs, and their comparison, from the command line."""

import json

import pandas as pd
import pytest

from tests.workspace import TINY, runs_in
from trauma_exp import InputError
from trauma_exp._cli.commands import run_command
from trauma_exp._cli.compose import run_hydra


@pytest.fixture
def no_comparison():
    """Unlike the other sweeps of this folder, these write their comparison."""


@pytest.mark.slow
def test_a_fit_is_applied_by_one_argument_to_a_sweep_of_plans(workspace, capfd):
    calls = pd.read_csv("calls.csv")
    calls.assign(took=30 + calls.x_km % 25).to_csv("calls.csv", index=False)
    observed = "instance.calls_columns.observed_min=took"
    assert run_hydra(["study=calibrate", *TINY[1:3], observed, "hydra.run.dir=my fit"]) == 0
    assert "0 of 60 calls had no observed time" in " ".join(capfd.readouterr().out.split())
    fit = pd.read_csv("my fit/study.csv").iloc[0]
    (logged,) = runs_in(workspace)
    assert (logged.info.status, logged.data.params["variant"]) == ("FINISHED", "study calibrate")
    assert logged.data.metrics["fitted.ground_speed_kmh"] == fit.problem_ground_speed_kmh
    assert len(list(workspace.glob("ml*/**/fitted.yaml"))) == 1

    for name in "AB":
        (workspace / f"{name}.json").write_text(json.dumps({"centers": [name], "helicopters": {}}))
    own = ["world=my fit/fitted.yaml", "problem.trip_spread=0.2", "label=Today", "draw=true"]
    sweep = ["-m", "method=evaluate", "plan=A.json,B.json", "hydra.sweep.dir=out"]
    assert run_hydra([*TINY[:4], observed, *own, *sweep]) == 0
    assert "plan=B.json" in capfd.readouterr().out
    result = json.loads((workspace / "out/1/result.json").read_text())
    assert (result["world"], result["choices"]["dispatch"]) == ("fitted", "fastest")
    assert result["problem"]["ground_speed_kmh"] == fit.problem_ground_speed_kmh
    assert (result["problem"]["trip_spread"], result["observed"]["trips"]) == (0.2, 60)
    assert 'href="1/report.html"' in (workspace / "out/comparison.html").read_text("utf-8")

    second = "Today (evaluate (plan=B.json))"
    run_command(["compare", "out", "--baseline", second, "--out", "again"])
    table = pd.read_csv("again/comparison.csv")
    assert table[["baseline", "measure"]].values.tolist() == [[second, "expected_r"]] * 2
    assert table.plan_file.tolist() == ["B.json", "A.json"]
    run_command(["compare", "--out", "of the store"])  # which passes over the fit's own run
    assert len(pd.read_csv("of the store/comparison.csv")) == 2


@pytest.mark.parametrize("worlds", ["a.yaml,b.yaml", "a.yaml,paper", "observed,a.yaml"])
def test_a_world_file_in_a_sweep_of_worlds_is_refused(workspace, worlds):
    with pytest.raises(InputError, match="cannot be swept"):
        run_hydra(["-m", *TINY, f"world={worlds}"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "cannot be read"),
        ("problem: [", "is no YAML"),
        ("- 1", "must hold problem"),
        ("problem: {}\nseed: 3", "must hold problem"),
        ("problem: {trip_spread: wide}", "fitted.yaml: problem.trip_spread is 'wide'"),
    ],
)
def test_a_file_that_is_no_world_is_refused(workspace, text, message):
    if text:
        (workspace / "fitted.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        run_hydra([*TINY, "world=fitted.yaml"])
