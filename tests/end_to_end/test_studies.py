"""Each study in a small form."""

import pandas as pd
import pytest

from tests.builders import ROOT
from tests.workspace import command, started

pytestmark = pytest.mark.slow

BRIEF = ["instance=jan1", "seed=0", "mip.search_steps=500", "mip.gap=1", "mip.bound_nodes=0"]
SMALL = {
    "methods": (
        ["solver.steps=500", "solver.max_iterations=3"],
        5,
        ["figure2", "figure3", "figure4"],
    ),
    "capacity": (["method=two_step,search", "solver.steps=500"], 6, ["figure4"]),
    "rules": (["solver.max_iterations=2"], 20, []),
    "budgets": (["solver.steps=500", "problem.centers=8,10"], 8, ["budgets"]),
}


@pytest.mark.parametrize("study", sorted(f.stem for f in ROOT.glob("experiments/studies/*.yaml")))
def test_a_study_runs(here, study):
    smaller, rows, figures = SMALL[study]
    code, output = command(here, f"study={study}", *BRIEF, *smaller, "hydra.sweep.dir=out")
    assert (code, "Warning" in output) == (0, False), output
    assert len(pd.read_csv(here / "out/comparison.csv").query("instances == 1")) == rows
    assert all((here / f"out/figures/{figure}.pdf").exists() for figure in figures)


def test_the_effort_study_and_a_part_of_the_benchmark_run():
    def output(module, *arguments):
        with started(ROOT, *arguments, module=module) as process:
            return process.communicate(timeout=300)[0]

    effort = output("experiments.search_effort", "islands", "--times=1", "--seeds=1")
    assert "points behind." in effort
    assert "| True |" in output("experiments.benchmark", "replay")
