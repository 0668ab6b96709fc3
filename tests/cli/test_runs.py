"""Runs and sweeps, in this process."""

import json
import shlex

import pandas as pd
import pytest
from mlflow import MlflowClient

from tests.workspace import TINY, free_port, plans_in, runs_in, statuses, write_rule
from trauma_exp import InputError, PluginError
from trauma_exp._cli.commands import run_command
from trauma_exp._cli.compose import run_hydra


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    monkeypatch.setattr("trauma_exp._reports.comparison.comparison._draw", lambda *_: "")


def client_of(folder):
    return MlflowClient(f"sqlite:///{folder}/mlflow.db")


def test_a_run_is_in_mlflow_whole_and_its_command_repeats_it(workspace, capfd):
    assert run_hydra([*TINY, "seed=3", "instance.holdout_share=0.5", "hydra.run.dir=결과 1"]) == 0
    result = json.loads((workspace / "결과 1/result.json").read_text())
    (run,), client = runs_in(workspace), client_of(workspace)
    assert (run.info.run_name, run.info.status) == ("calls · iterative · seed 3", "FINISHED")
    choices = [
        run.data.params[key] for key in ("method", "solver", "update_rule", "problem.centers")
    ]
    assert choices == ["iterative", "iterative", "paper", "2"]
    for name in "r", "objective", "gap", "seconds":
        history = sorted(client.get_metric_history(run.info.run_id, name), key=lambda m: m.step)
        assert [metric.value for metric in history] == [i[name] for i in result["iterations"]]
    assert run.data.metrics["holdout.r"] == result["holdout"]["r"]
    assert run.data.tags["data_fingerprint"] == result["fingerprint"]
    assert {"version.mip", "plugin.update_rule.paper"} <= run.data.tags.keys()
    artifacts = {artifact.path for artifact in client.list_artifacts(run.info.run_id)}
    assert artifacts == {file.name for file in (workspace / "결과 1").iterdir()}
    printed = capfd.readouterr()
    assert ("St. Mary's [bold]East" in printed.out, printed.err) == (
        "A" in result["plan"]["centers"],
        "",
    )

    run_hydra(shlex.split(run.data.tags["command"])[3:])
    assert plans_in(workspace / "outputs") == plans_in(workspace / "결과 1")
    before = (workspace / "결과 1/run.json").read_text()
    with pytest.raises(InputError, match="overwrite=true"):
        run_hydra([*TINY, "hydra.run.dir=결과 1"])
    assert (workspace / "결과 1/run.json").read_text() == before


def test_a_group_wins_over_the_preset(workspace, capfd):
    run_hydra([*TINY, "solver=iterative", "method=two_step", "update_rule=average"])
    (run,) = runs_in(workspace)
    assert run.data.params["variant"] == "two_step solver=iterative update_rule=average"
    assert "r is in-sample" in capfd.readouterr().out


def test_a_job_that_raises_costs_no_other_and_resume_runs_only_what_is_left(workspace, capfd):
    write_rule(workspace, "mine")
    write_rule(workspace, "faulty", "1 / 0")
    sweep = ["-m", *TINY, "update_rule=faulty,paper,mine", "update_rule.weight=0.3"]
    assert run_hydra(sweep) == 1
    printed = capfd.readouterr().out
    assert "ZeroDivisionError" in printed.rpartition("Failed:")[2]
    first = [("faulty", "FAILED"), ("mine", "FINISHED"), ("paper", "FINISHED")]
    assert statuses(workspace) == first

    write_rule(workspace, "faulty")
    assert run_hydra([*sweep, "resume=true"]) == 0
    assert statuses(workspace) == sorted([*first, ("faulty", "FINISHED")])
    assert capfd.readouterr().out.count(" resumed ") == 2

    write_rule(workspace, "mine", "'edited'")
    run_hydra([*sweep, "resume=true"])
    assert len(runs_in(workspace)) == 5  # other code
    (workspace / "heliports.csv").write_text("id,x_km,y_km\nP,50,51\n")
    run_hydra([*sweep, "resume=true"])
    assert len(runs_in(workspace)) == 8  # other data

    run_command(["compare", "--out", "page", "--filter", "params.update_rule = 'paper'"])
    assert len(pd.read_csv(workspace / "page/comparison.csv").query("instances == 1")) == 2


def test_a_setting_is_swept_only_for_the_plugins_that_have_it(workspace):
    write_rule(workspace, "mine")
    assert run_hydra([*TINY, "update_rule=paper,mine", "-m", "update_rule.weight=0.3,0.6"]) == 0
    weights = [run.data.params.get("update_rule.weight") for run in runs_in(workspace)]
    assert weights == [None, "0.3", "0.6"]


def test_a_broken_plugin_warns_unless_it_is_selected(workspace, capfd):
    write_rule(workspace, "broken", "(")
    assert run_hydra(TINY) == 0
    assert "Warning: The plugin 'broken'" in capfd.readouterr().err
    with pytest.raises(PluginError, match="SyntaxError"):
        run_hydra([*TINY, "update_rule=broken"])


def test_a_setting_too_long_for_mlflow_is_cut_there_and_whole_on_disk(workspace):
    write_rule(workspace, "mine")
    assert run_hydra([*TINY, "update_rule=mine", f"update_rule.note={'x' * 9000}"]) == 0
    (run,) = runs_in(workspace)
    assert run.info.status == "FINISHED"
    assert 1000 < len(run.data.params["update_rule.note"]) <= 6000
    assert "x" * 9000 in next(workspace.glob("outputs/*/*/config.yaml")).read_text()


def test_a_deleted_experiment_is_named_with_the_ways_out(workspace):
    run_hydra(TINY)
    client_of(workspace).delete_experiment(runs_in(workspace)[0].info.experiment_id)
    with pytest.raises(InputError, match=r"is deleted.*mlflow\.experiment=NAME.*restore"):
        run_hydra(TINY)
    assert run_hydra([*TINY, "mlflow.experiment=새 실험"]) == 0
    assert len(runs_in(workspace, "새 실험")) == 1


@pytest.mark.parametrize("mode", [[], ["-m"]])
def test_a_server_that_is_down_stops_the_start_and_no_password_shows(workspace, monkeypatch, mode):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://me:secret@127.0.0.1:{free_port()}")
    with pytest.raises(InputError, match="does not answer") as raised:
        run_hydra([*mode, *TINY])
    assert "secret" not in str(raised.value)
    assert not list(workspace.rglob("result.json"))


def test_the_answer_is_printed_before_the_ceiling_and_the_files(workspace, monkeypatch, capfd):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("trauma_exp._methods.scoring.ceiling", interrupt)
    with pytest.raises(KeyboardInterrupt):
        run_hydra(["method=evaluate", "plan=korea_2019"])
    assert "r = 0.875 in-sample, and 0.800 held out." in capfd.readouterr().out


def test_ctrl_c_while_drawing_leaves_a_finished_run(workspace, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("trauma_exp._reports.save.write_drawings", interrupt)
    with pytest.raises(KeyboardInterrupt):
        run_hydra([*TINY, "method=two_step", "draw=true"])
    (run,) = runs_in(workspace)
    assert (run.info.status, "r" in run.data.metrics) == ("FINISHED", True)
