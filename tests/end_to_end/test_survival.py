"""Parallel sweeps, and what can go wrong in one."""

import json
import os
import signal
import subprocess

import pytest
from mlflow import MlflowClient

from tests.workspace import (
    JOBLIB,
    TINY,
    command,
    end_group,
    free_port,
    mlflow_server,
    plans_in,
    runs_in,
    started,
    statuses,
    wait_until,
    write_rule,
)

pytestmark = pytest.mark.slow
KILL = "os.kill(os.getpid(), signal.SIGKILL)"


def test_four_workers_on_an_empty_store_equal_a_serial_sweep(workspace):
    write_rule(workspace, "mine")
    sweep = ["-m", *TINY, "update_rule=paper,mine", "seed=0,1"]
    parallel = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=4", "hydra.job.chdir=true"]
    code, output = command(workspace, *sweep, *parallel, "hydra.sweep.dir=parallel")
    assert code == 0, output
    assert [run.info.status for run in runs_in(workspace)] == ["FINISHED"] * 4
    assert list(workspace.rglob("*.db")) == [workspace / "mlflow.db"]
    assert (
        len(MlflowClient(f"sqlite:///{workspace}/mlflow.db").search_experiments()) == 2
    )  # Default
    command(workspace, *sweep, "hydra.sweep.dir=serial")
    assert plans_in(workspace / "parallel") == plans_in(workspace / "serial")


def test_commands_that_start_at_once_share_one_new_store(workspace):
    with (
        started(workspace, *TINY) as a,
        started(workspace, *TINY) as b,
        started(workspace, *TINY) as c,
    ):
        assert [process.wait(300) for process in (a, b, c)] == [0, 0, 0]
    assert len(runs_in(workspace)) == len(list(workspace.glob("outputs/*/*"))) == 3


def test_a_killed_worker_costs_no_other_job(workspace):
    write_rule(workspace, "fatal", KILL)
    code, output = command(
        workspace, "-m", *TINY, *JOBLIB, "update_rule=paper,fatal,average,loss_queue"
    )
    assert code == 1
    assert (
        "worker was killed" in output.rpartition("Failed: calls · iterative update_rule=fatal")[2]
    )
    found = statuses(workspace)
    assert [rule for rule, status in found if status == "FINISHED"] == [
        "average",
        "loss_queue",
        "paper",
    ]
    assert ("fatal", "FAILED") in found
    assert "RUNNING" not in dict(map(reversed, found))


@pytest.mark.parametrize("launcher", [[], ["-m", "seed=0,1,2", *JOBLIB]], ids=["single", "joblib"])
def test_ctrl_c_ends_a_solve_that_would_take_hours_and_marks_the_run(here, launcher):
    def records():
        return [json.loads(file.read_text()) for file in here.glob("*/*/**/run.json")]

    endless = ["instance=nov17", "initial_rho=random", "mip.gap=0", "mip.backend=cbc"]
    with started(here, *endless, *launcher) as process:
        wait_until(lambda: any(record["run_id"] for record in records()), process)
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(6)  # by now it is inside the solver
        os.killpg(process.pid, signal.SIGINT)
        output, _ = process.communicate(timeout=60)
    assert (process.returncode, "Traceback" in output) == (130, False), output
    assert {run.info.status for run in runs_in(here)} == {"KILLED"}
    assert {record["status"] for record in records()} == {"KILLED"}


def test_resuming_marks_the_run_of_a_sweep_that_was_killed_outright(workspace):
    write_rule(workspace, "once", f"pathlib.Path('spared').exists() or {KILL}")
    sweep = ["-m", *TINY, "update_rule=paper,once", "hydra.sweep.dir=same", "resume=true"]
    assert command(workspace, *sweep)[0] == -signal.SIGKILL
    (workspace / "spared").touch()
    assert command(workspace, *sweep)[0] == 0
    assert statuses(workspace) == [("once", "FINISHED"), ("once", "KILLED"), ("paper", "FINISHED")]


def test_submitit_logs_to_a_real_server_and_outlives_a_killed_job(workspace):
    write_rule(workspace, "mine")
    write_rule(workspace, "fatal", KILL)
    with mlflow_server(workspace / "server", free_port()) as (url, _):
        sweep = ["-m", *TINY, "hydra/launcher=submitit_local", "update_rule=fatal,mine,paper"]
        code, output = command(workspace, *sweep, MLFLOW_TRACKING_URI=url)
        assert code == 1, output
        assert statuses(url) == [("fatal", "FAILED"), ("mine", "FINISHED"), ("paper", "FINISHED")]
        assert command(workspace, "compare", "--store", url)[1].startswith("Compared 2 runs")
    assert not (workspace / "mlflow.db").exists()


def test_if_the_server_goes_down_results_stay_on_disk_and_one_command_logs_them(workspace):
    wait = "pathlib.Path('waiting').touch()\n    while not os.path.exists('go'): time.sleep(0.1)"
    write_rule(workspace, "slow", wait)
    port = free_port()
    with mlflow_server(workspace / "server", port) as (url, server):
        sweep = ["-m", *TINY, "update_rule=slow,paper", "hydra.sweep.dir=sweep"]
        with started(workspace, *sweep, MLFLOW_TRACKING_URI=url) as process:
            wait_until((workspace / "waiting").exists, process)
            end_group(server)
            (workspace / "go").touch()
            output, _ = process.communicate(timeout=300)
    assert process.returncode == 1
    assert "python -m trauma_exp log sweep" in output
    assert len(plans_in(workspace / "sweep")) == 2
    with mlflow_server(workspace / "server", port):
        assert "Logged 2 of 2" in command(workspace, "log", "sweep")[1]
        assert statuses(url) == [("paper", "FINISHED"), ("slow", "FINISHED")]
        assert all("r" in run.data.metrics for run in runs_in(url))


def test_a_second_command_is_refused_the_folder_until_the_first_is_killed(workspace):
    wait = "pathlib.Path('waiting').touch()\n    while not os.path.exists('go'): time.sleep(0.1)"
    write_rule(workspace, "slow", wait)
    study = [*TINY, "study=frontier", "problem.centers=1,2", "hydra.run.dir=out", "resume=true"]
    study += ["method=iterative", "update_rule=slow"]
    with started(workspace, *study) as first:
        wait_until((workspace / "waiting").exists, first)
        code, output = command(workspace, *study)
        assert (code, "Another run is writing to" in output) == (2, True), output
    (workspace / "go").touch()
    code, output = command(workspace, *study)
    assert code == 0, output
    steps = [json.loads(file.read_text()) for file in workspace.glob("out/*/run.json")]
    assert {(step["status"], step["logged"]) for step in steps} == {("FINISHED", True)}
    assert [run.info.status for run in runs_in(workspace)] == ["KILLED"] + ["FINISHED"] * len(steps)
    assert not list(workspace.glob("out/**/.*"))
