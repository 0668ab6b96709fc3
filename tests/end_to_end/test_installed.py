"""The wheel, installed alone in a new environment, and used from empty folders."""

import os
import re
import shutil
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.builders import ROOT
from tests.end_to_end.mlflow_ui import column, compare_all, mlflow_ui, scroll_to
from tests.workspace import TINY, command, runs_in

pytestmark = pytest.mark.slow

# A fenced block, the comment above it if there is one, and the file that it is to be saved as.
BLOCK = re.compile(r'(<!-- not run:.*-->\n)?```(sh|python)(?: title="(.+)")?\n((?:.*\n)*?)```')
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md")])


def uv(*arguments):
    subprocess.run([sys.executable, "-m", "uv", "--quiet", *map(str, arguments)], check=True)


def blocks_of(page):
    return [block[1:] for block in BLOCK.findall(page.read_text("utf-8")) if not block[0]]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    uv("build", "--out-dir", folder, ROOT)  # by way of the source distribution
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def python(wheel, tmp_path_factory):
    python = tmp_path_factory.mktemp("env") / "bin" / "python"
    uv("venv", "--python", sys.executable, python.parents[1])
    uv(
        "pip",
        "install",
        "--python",
        python,
        "--compile-bytecode",
        "-c",
        ROOT / "constraints.txt",
        f"{wheel}[tuning]",
    )
    return python


def follow(page, folder, python):
    environment = os.environ | {"PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}"}
    for language, title, code in blocks_of(page):
        if title:
            (folder / title).parent.mkdir(exist_ok=True)
            (folder / title).write_text(code, encoding="utf-8")
            continue
        program = ["bash", "-ec"] if language == "sh" else [python, "-c"]
        done = subprocess.run(
            [*program, code], cwd=folder, env=environment, capture_output=True, text=True
        )
        assert (done.returncode, done.stderr) == (0, ""), code + done.stdout


def test_the_wheel_has_one_top_level_package_and_is_typed(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {"trauma_exp"}
    assert "trauma_exp/py.typed" in names
    assert not [name for name in names if "__pycache__" in name]


@pytest.mark.skipif(sys.version_info >= (3, 13), reason="the lowest versions have no wheels for it")
def test_it_runs_on_the_lowest_versions_that_it_allows(wheel, workspace):
    python = workspace / "lowest" / "bin" / "python"
    uv("venv", "--python", sys.executable, python.parents[1])
    install = "pip", "install", "--python", python
    uv(*install, "--resolution", "lowest-direct", "-r", ROOT / "pyproject.toml")
    uv(*install, "--no-deps", wheel)
    sweep = "-m", *TINY, "draw=true", "hydra/launcher=joblib", "hydra.launcher.n_jobs=2"
    code, output = command(workspace, *sweep, "instance.holdout_share=0.5", python=python)
    assert (code, "could not be drawn" in output, "failed" in output) == (0, False, False), output
    assert len(list(workspace.glob("multirun/*/*/0/report.html"))) == 1


def test_the_six_run_sweep(python, here):
    sweep = "-m", "instance=jan1,jan9,feb14", "method=iterative,two_step"
    code, output = command(here, *sweep, python=python)
    assert (code, output.count(" finished "), "Warning" in output) == (0, 6, False), output
    runs = runs_in(here)
    assert [run.info.status for run in runs] == ["FINISHED"] * 6
    assert max(run.data.metrics["max_gap"] for run in runs) <= 0.03
    for run in runs:
        statuses = run.data.tags["mip_status"].split(", ")
        assert (len(statuses), "-" in statuses) == (run.data.metrics["iterations"], False)
    for copies in "multirun/*/*/*", "mlartifacts/*/artifacts":
        assert len(list(here.glob(f"{copies}/report.html"))) == 6
    assert len(pd.read_csv(next(here.rglob("comparison.csv"))).query("instances == 1")) == 6


def test_the_example_becomes_a_brief(python, here):
    assert command(here, "example", "mine", python=python)[0] == 0
    quick = "instance.end=2008-01-10", "solver.steps=2000", "demand.calls=1000"
    brief = "case=mine", "study=brief", "hydra.run.dir=brief"
    code, output = command(here, *brief, *quick, python=python)
    assert code == 0, output
    assert "What to do" in (here / "brief/study.html").read_text("utf-8")


def test_the_plugin_how_to_ends_with_the_new_rule_beside_paper(python, here):
    follow(ROOT / "docs/how-to/plugin.md", here, python)
    assert {(run.data.params["update_rule"], run.info.status) for run in runs_in(here)} == {
        ("paper", "FINISHED"),
        ("blend", "FINISHED"),
    }


RULE = """\
from trauma_exp import BusyFractions, hookimpl
from ._helper import rho

@hookimpl
def update_rule(instance, toolkit):
    toolkit.log("my_rho", rho())
    return BusyFractions.constant(instance, rho())
"""


def test_a_two_file_rule_is_swept_resumed_after_an_edit_and_compared_in_the_ui(python, here):
    (folder := here / "trauma_plugins").mkdir()
    (folder / "mine.py").write_text(RULE)
    sweep = "-m", "update_rule=paper,mine", "solver.max_iterations=2", "draw=false", "resume=true"
    for rho, resumed in (0.25, 0), (0.25, 2), (0.75, 1):
        (folder / "_helper.py").write_text(f"def rho():\n    return {rho}\n")
        code, output = command(here, *sweep, python=python)
        assert (code, output.count(" resumed ")) == (0, resumed), output
    assert [run.data.metrics.get("my_rho") for run in runs_in(here)] == [None, 0.25, 0.75]
    table = pd.read_csv(max(here.glob("multirun/*/*/comparison.csv"), key=os.path.getmtime))
    assert table["metric_my_rho"].dropna().tolist() == [0.75]
    with mlflow_ui(here, python) as (page, _):
        for name in "r", "holdout.r", "update_rule":
            expect(column(page, name)).to_be_visible()
        names = page.get_by_text("solver.max_iterations=2 update_rule=mine · seed 0")
        expect(names).to_have_count(2)
        assert page.locator(".ag-header-cell", has_text="Run Name").bounding_box()["width"] > 450
        compare_all(page, 3)
        metrics = page.get_by_role("grid")  # names and values are two grids, with no rows
        scroll_to(page, "my_rho")
        for text in "my_rho", "0.25", "0.75":
            expect(metrics.get_by_text(text, exact=True)).to_have_count(1)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks_of(p) and p.stem != "plugin"], ids=lambda page: page.stem
)
def test_the_other_pages_commands_work(python, here, page):
    follow(page, here, python)


def test_a_plugin_package_is_found_by_its_entry_point(python, workspace):
    uv("pip", "install", "--python", python, ROOT / "docs" / "example_plugin")
    choice = "update_rule=cautious", "update_rule.margin=1.5"
    code, output = command(workspace, *TINY, *choice, python=python)
    assert code == 0, output
    assert runs_in(workspace)[0].data.tags["plugin.update_rule.cautious"].endswith("cautious 1.0.0")


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is no git checkout")
def test_it_installs_from_a_git_url_and_runs_with_nowhere_to_cache(python, workspace):
    url = f"git+{ROOT.as_uri()}"
    uv("pip", "install", "--python", python, "--no-deps", "--reinstall", url)
    # A file where each cache folder would go blocks root too, which permissions would not.
    for package in python.parents[1].glob("lib/*/site-packages/trauma_exp/**/__init__.py"):
        shutil.rmtree(package.with_name("__pycache__"), ignore_errors=True)
        package.with_name("__pycache__").touch()
    blocked = {"XDG_CACHE_HOME": str(workspace / "calls.csv"), "NUMBA_CACHE_DIR": ""}
    code, output = command(workspace, *TINY, "method=search", python=python, **blocked)
    assert code == 0, output
    assert not list(python.parents[1].glob("lib/*/site-packages/trauma_exp/**/*.nbi"))
