"""Config folders, experiment files, tuning, and doing a past run again."""

import shlex
import shutil

import pytest

from tests.builders import ROOT
from tests.workspace import TINY, plans_in, runs_in, write_rule
from trauma_exp import InputError
from trauma_exp._cli.commands import run_command
from trauma_exp._cli.compose import run_hydra

JOBLIB = "defaults: [{override /hydra/launcher: joblib}]\nhydra: {launcher: {n_jobs: 1}}"


def write_experiment(folder, name, text, header="# @package _global_\n"):
    (folder / "conf/experiment").mkdir(parents=True, exist_ok=True)
    (folder / f"conf/experiment/{name}.yaml").write_text(header + text)


def params(folder, name):
    return [run.data.params.get(name) for run in runs_in(folder)]


@pytest.mark.parametrize(("mode", "flag"), [("", ["-m"]), ("hydra: {mode: MULTIRUN}", [])])
def test_a_file_chooses_the_rule_whose_setting_is_swept(workspace, capfd, mode, flag):
    write_rule(workspace, "mine")
    write_experiment(workspace, "one", f"defaults: [{{override /update_rule: mine}}]\n{mode}")
    own = ["-cd", "conf", *flag, "+experiment=one"]
    assert run_hydra([*own, *TINY, "update_rule.weight=0.2,0.4"]) == 0
    assert run_hydra(shlex.split(runs_in(workspace)[0].data.tags["command"])[3:]) == 0
    assert params(workspace, "update_rule.weight") == ["0.2", "0.4", "0.2"]
    assert capfd.readouterr().err == ""


def test_the_command_wins_over_a_files_list_of_values(workspace):
    write_rule(workspace, "mine")
    lists = "{instance: 'jan1,jan9', update_rule: mine, update_rule.weight: '0.1,0.2'}"
    write_experiment(workspace, "one", f"hydra: {{mode: MULTIRUN, sweeper: {{params: {lists}}}}}")
    assert run_hydra(["-cd", "conf", "+experiment=one", *TINY, "update_rule.weight=0.7"]) == 0
    assert (params(workspace, "instance"), params(workspace, "update_rule.weight")) == (
        ["calls"],
        ["0.7"],
    )


@pytest.mark.parametrize("agree", [True, False])
def test_the_launcher_of_swept_files_is_used_or_warned_of(workspace, capfd, agree):
    write_experiment(workspace, "a", JOBLIB)
    write_experiment(workspace, "b", JOBLIB if agree else "seed: 1")
    assert run_hydra(["-cd", "conf", "-m", "+experiment=a,b", *TINY, "method=two_step"]) == 0
    printed = capfd.readouterr()
    # Only a parallel launcher's jobs keep to one line each.
    assert ("finished: calls" in printed.out, "different launchers" in printed.err) == (
        agree,
        not agree,
    )


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        (["+experiment=one"], "Nothing reads the setting experiment. If experiment/one.yaml"),
        (["-cd", "conf", "+experiment=bare"], "# @package _global_"),
        (["-m", "seed=1,2", "+mlflow.name=x"], "Nothing reads the setting mlflow.name"),
        (["-cd", "past", "-cn", "config"], "python -m trauma_exp repeat past"),
        (["hydra/launcher=joblib"], "for a sweep, add -m"),
        (["update_rule=average"], "never called the update_rule"),
        (["+n=3", "seed=${n}", "+tag=x", "hydra.run.dir=${tag}"], None),
    ],
)
def test_a_setting_that_nothing_reads_is_warned_of_once(workspace, capfd, arguments, warning):
    write_experiment(workspace, "bare", "seed: 4", header="")
    shutil.copytree(ROOT / "tests/compatibility/format_1/run", workspace / "past")
    assert run_hydra([*TINY, "method=two_step", *arguments]) == 0
    assert [warning in line for line in capfd.readouterr().err.splitlines()] == [True] * bool(
        warning
    )


def test_filters_and_lists_of_files_reach_the_reader_from_any_folder(workspace):
    header, *rows = (workspace / "calls.csv").read_text().splitlines()
    for part in 0, 1:
        lines = [f"{header},Level (n)", *(f"{r},0{n % 3}" for n, r in enumerate(rows[part::2]))]
        (workspace / f"part{part}.csv").write_text("\n".join(lines))
    files = "instance.calls=[part0.csv,part1.csv],part*.csv"
    common = [word for word in TINY if not word.startswith("instance.calls")]
    sweep = ["-m", *common, files, "instance.calls_filter.Level (n)<2", "hydra.job.chdir=true"]
    assert run_hydra([*sweep, "method=two_step"]) == 0
    for run in runs_in(workspace):
        assert sum(v for k, v in run.data.metrics.items() if k.startswith("patients.")) == 40
    (workspace / "part1.csv").write_text("\n".join(lines[:-3]))
    run_hydra([*sweep, "method=two_step", "resume=true"])
    assert len(runs_in(workspace)) == 4


def test_optuna_gets_the_objective_and_the_best_trial_is_printed(workspace, capfd):
    pytest.importorskip("optuna")
    write_rule(workspace, "mine", "toolkit.log('luck', 1 / (settings.weight - 0.1))")
    tuning = ["hydra/sweeper=optuna", "hydra/sweeper/sampler=grid", "hydra.sweeper.n_trials=3"]
    sweep = ["-m", *TINY, *tuning, "update_rule=mine", "hydra.sweeper.direction=maximize"]
    assert run_hydra([*sweep, "update_rule.weight=0.1,0.6,0.3", "objective=luck"]) == 1
    assert "Best trial: luck 5, with update_rule.weight=0.3\n" in capfd.readouterr().out
    with pytest.raises(InputError, match=r"no run has it\. Did you mean 'luck'"):
        run_hydra([*sweep, "update_rule.weight=0.6,0.3", "objective=lucky"])


def test_a_past_run_is_repeated_from_anywhere_and_a_change_is_named(
    workspace, monkeypatch, capfd, tmp_path_factory
):
    write_rule(workspace, "mine")
    write_experiment(workspace, "one", "defaults: [{override /update_rule: mine}]\nseed: 5")
    run_hydra(["-cd", "conf", "+experiment=one", *TINY, "hydra.run.dir=past"])
    shutil.rmtree(workspace / "conf")
    monkeypatch.chdir(elsewhere := tmp_path_factory.mktemp("elsewhere"))
    run_command(["repeat", str(workspace / "past")])
    assert plans_in(elsewhere / "outputs") == plans_in(workspace / "past")
    (workspace / "heliports.csv").write_text("id,x_km,y_km\nP,0,0\n")
    capfd.readouterr()
    run_command(["repeat", str(workspace / "past")])
    printed = capfd.readouterr()
    assert ("heliports.csv has changed" in printed.err, "since: the data" in printed.out) == (
        True,
        True,
    )


def test_a_studys_step_is_repeated_unless_only_the_study_can_set_its_world(workspace, capfd):
    hours = "problem.flying_hours=08:00-20:00", "problem.no_fly_share=0"
    run_hydra(["study=operations", *TINY, *hours, "solver.steps=50", "hydra.run.dir=out"])
    run_command(["repeat", "out/nights"])
    assert "The same plan and r" in capfd.readouterr().out
    with pytest.raises(InputError, match="run the study again: python -m trauma_exp study=oper"):
        run_command(["repeat", "out/night-base"])


def test_a_run_of_the_first_release_is_repeated(here):
    run_command(["repeat", str(ROOT / "tests/compatibility/format_1/run")])
    (run,) = runs_in(here)
    assert (run.info.run_name, run.data.params["plan"]) == (
        "jan9 · two_step · seed 0",
        "korea_2019",
    )


def test_a_sweep_of_single_values_shows_its_settings(here, capfd):
    assert run_hydra(["-m", "seed=7", "--cfg", "job"]) == 0
    assert "seed: 7\n" in capfd.readouterr().out


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("trauma-exp rep", ["repeat"]),
        ("trauma-exp -m instance=jan1,f", ["instance=jan1,feb14", "instance=jan1,files"]),
        ("trauma-exp seed=1 update_rule=mi", ["update_rule=mine"]),
        ("trauma-exp update_rule.wei", ["update_rule.weight="]),
        ("trauma-exp -cd conf +experiment=", ["+experiment=one"]),
    ],
)
def test_completion(here, monkeypatch, capfd, line, offered):
    write_rule(here, "mine"), write_experiment(here, "one", "")
    monkeypatch.setenv("COMP_LINE", line)
    run_hydra(["-sc", "query=bash"])
    assert capfd.readouterr().out.split() == offered
