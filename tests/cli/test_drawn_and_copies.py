"""Drawn demand from the command line, and the warning of a sweep's copies."""

import json

import pandas as pd
import pytest

from tests.workspace import TINY
from trauma_exp._cli.compose import run_hydra


@pytest.mark.slow
def test_a_sweep_warns_of_copies_before_it_starts(workspace, capfd):
    sweep = ["-m", *TINY, "method=ground_first,iterative", "update_rule=paper,average"]
    assert run_hydra([*sweep, "solver.max_iterations=1"]) == 0
    warned = capfd.readouterr().err
    assert "solver=ground_first does not use the update_rule, so 1 run of this sweep" in warned
    assert "solver=iterative" not in warned


def test_a_region_of_any_name_can_be_scaled_and_then_smoothed(workspace, capfd):
    calls = pd.read_csv("calls.csv")
    calls.assign(region=["서울 (1)", "007"] * 30).to_csv("calls.csv", index=False)
    scale = ["instance.scale.서울 (1)=2", "instance.scale.007=3", "instance.seed=4"]
    drawn = ["method=one_solve", "demand=smoothed", "demand.calls=300", "hydra.run.dir=out"]
    assert run_hydra([*TINY, *scale, *drawn]) == 0
    result = json.loads((workspace / "out/result.json").read_text("utf-8"))
    assert (result["calls"], result["drawn"]["calls"]) == (150, 300)
    assert result["instance"] == "calls #4 서울 (1) ×2, 007 ×3"
    assert "300 synthetic calls on 8 days" in capfd.readouterr().out
