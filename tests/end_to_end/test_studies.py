"""Each study in a small form."""

import json

import pandas as pd
import pytest

from tests.builders import ROOT
from tests.reports.drawing.browser import chromium_page
from tests.workspace import TINY, command, runs_in, started

pytestmark = pytest.mark.slow

BRIEF = ["instance=jan1", "seed=0", "mip.search_steps=500", "mip.gap=1", "mip.bound_nodes=0"]
SMALL = {
    "methods": (
        ["solver.steps=500", "solver.max_iterations=3"],
        7,
        ["figure2", "figure3", "figure4"],
    ),
    "capacity": (["method=two_step,search", "solver.steps=500"], 6, ["figure4"]),
    "regions": (["instance=random", "solver.steps=500", "solver.max_iterations=2"], 8, []),
    "rules": (["solver.max_iterations=2"], 20, []),
    "budgets": (["solver.steps=500", "problem.centers=8,10"], 8, ["budgets"]),
}


def test_every_study_is_tried_here():
    studies = {file.stem for file in ROOT.glob("experiments/studies/*.yaml")}
    assert studies == {*SMALL, "brief", "calibrate", "next_steps", "frontier", "operations"}


@pytest.mark.parametrize("study", SMALL)
def test_a_study_runs(here, study):
    smaller, rows, figures = SMALL[study]
    settings = {word.partition("=")[0]: word for word in (*BRIEF, *smaller)}
    code, output = command(here, f"study={study}", *settings.values(), "hydra.sweep.dir=out")
    assert (code, "Warning" in output) == (0, False), output
    assert len(pd.read_csv(here / "out/comparison.csv").query("instances == 1")) == rows
    assert all((here / f"out/figures/{figure}.pdf").exists() for figure in figures)


def steps_in(folder):
    return {run.data.params["step"]: run.info.status for run in runs_in(folder)}


def test_the_next_steps_from_the_examples_files_make_a_page(here):
    assert command(here, "example", ".")[0] == 0
    files = "calls=synthetic_calls.csv", "centers=centers.csv", "heliports=heliports_with_hours.csv"
    days = "end=2008-01-20", "holdout_share=0.3", "calls_format.time_zone=Asia/Seoul"
    settings = ["study=next_steps", "instance=files", "plan=today.json", "solver.steps=2000"]
    settings += [f"instance.{word}" for word in (*files, *days)]
    code, output = command(here, *settings, "draw=false", "hydra.run.dir=out")
    assert (code, "Warning" in output) == (0, False), output
    assert "calls are synthetic" in (here / "out/study.html").read_text("utf-8")
    names = ["today", "changes-1", "changes-2", "changes-3"]
    assert steps_in(here) == dict.fromkeys(names, "FINISHED")
    table = pd.read_csv(here / "out/study.csv").query("against == 'today'")
    for count, row in enumerate(table.itertuples(), 1):
        result = json.loads((here / "out" / row.run / "result.json").read_text())
        assert result["problem"]["max_changes"] == count
        assert row.holdout_gain == pytest.approx(result["holdout"]["today"]["gain"])
        assert row.holdout_gain_low > 0
    with chromium_page(width=375) as page:
        page.goto((here / "out/study.html").as_uri())
        assert page.locator("#answer li").count() == 3
        assert page.eval_on_selector("figure img", "img => img.naturalWidth") > 300
        assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_a_frontier_takes_a_typed_list_and_can_be_resumed(workspace):
    own = [word for word in TINY if not word.startswith("problem.")]
    costs = "problem.center_cost=2", "problem.helicopter_cost=1", "problem.budget=7,2,4"
    settings = "study=frontier", *own, *costs, "solver.steps=300", "hydra.run.dir=out"
    code, output = command(workspace, *settings)
    assert code == 0, output
    table = pd.read_csv(workspace / "out/study.csv")
    assert table["problem_budget"].tolist() == [2, 4, 7]
    assert (table["cost"] <= table["problem_budget"]).all()
    assert (table["gain"][1:] > 0).all()
    assert "holds an earlier study" in command(workspace, *settings)[1]
    assert "seed=1,2 has several" in command(workspace, "-m", *settings, "seed=1,2")[1]
    code, output = command(workspace, "-m", *settings, "resume=true")
    assert (code, output.count("resumed:"), len(runs_in(workspace))) == (0, 3, 3), output


def test_operations_run_on_the_built_in_scenario(here):
    settings = "instance=jan1", "solver.steps=500", "draw=false", "hydra.run.dir=out"
    code, output = command(here, "study=operations", *settings)
    assert code == 0, output
    table = pd.read_csv(here / "out/study.csv").drop_duplicates("step").set_index("step")
    assert set(table.index) == set(steps_in(here))
    assert (table.loc[["nights", "weather"], "holdout_gain_high"] < 0).all()
    assert table.loc["ideal", "holdout_not_flying"] == 0 < table.loc["nights", "holdout_not_flying"]


def test_the_effort_study_and_a_part_of_the_benchmark_run():
    def output(module, *arguments):
        with started(ROOT, *arguments, module=module) as process:
            return process.communicate(timeout=300)[0]

    effort = output("experiments.search_effort", "random", "--times=1", "--seeds=1")
    assert "points behind." in effort
    assert "| True |" in output("experiments.benchmark", "replay")
    assert "(b) r falls in" in output("experiments.exact_claims", "--cases=3", "--seeds=0")
