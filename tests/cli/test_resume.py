"""A folder has one writer, and after any resume it is whole and agrees with itself."""

import json
import shutil
import sqlite3
from contextlib import closing

import pandas as pd
import pytest
from filelock import FileLock
from mlflow import MlflowClient

from tests.workspace import TINY, runs_in
from trauma_exp import InputError
from trauma_exp._cli.commands import run_command
from trauma_exp._cli.compose import run_hydra
from trauma_exp._cli.tracking import database
from trauma_exp._cli.tracking.queries import finished_results
from trauma_exp._cli.tracking.store import Store

QUICK = [*TINY, "method=two_step"]
OUT = [*QUICK, "hydra.run.dir=out"]


def read(file):
    return json.loads(file.read_text("utf-8"))


def edit(file, **changes):
    file.write_text(json.dumps(read(file) | changes), "utf-8")


def results_in(folder):
    """Every file but the two that say where the run is."""
    files = (file for file in folder.rglob("*") if file.name not in ("run.json", "config.yaml"))
    return {file.relative_to(folder): file.read_bytes() for file in files if file.is_file()}


def client_of(folder):
    return MlflowClient(Store.at(folder / "mlflow.db").uri)


@pytest.mark.parametrize(
    ("lock", "command"),
    [
        (".run.lock", [*OUT, "overwrite=true"]),
        (".runs.lock", ["-m", *QUICK, "hydra.sweep.dir=out", "resume=true"]),
        (".runs.lock", [*OUT, "study=frontier", "problem.centers=1,2"]),
    ],
)
def test_a_folder_that_another_command_has_is_refused(workspace, lock, command):
    (workspace / "out").mkdir()
    with FileLock(workspace / "out" / lock), pytest.raises(InputError, match="Another run is"):
        run_hydra(command)
    assert {file.name for file in (workspace / "out").iterdir()} <= {lock}


@pytest.mark.slow
def test_resume_brings_a_run_back_after_an_overwrite_and_into_a_new_folder(workspace):
    run_hydra(OUT)
    first = results_in(workspace / "out")
    run_hydra([*OUT, "problem.centers=1", "overwrite=true"])
    assert results_in(workspace / "out") != first
    for name in "out", "new":
        run_hydra([*QUICK, f"hydra.run.dir={name}", "resume=true"])
        record = read(workspace / name / "run.json")
        assert results_in(workspace / name) == first
        assert (record["folder"], record["params"]["problem.centers"]) == (str(workspace / name), 2)
    (workspace / "new/patients.csv").unlink()
    run_hydra([*QUICK, "hydra.run.dir=new", "resume=true"])
    assert results_in(workspace / "new") == first
    run_command(["log", "out", "new"])
    assert len(runs_in(workspace)) == 2  # nothing was solved or logged twice


@pytest.mark.slow
def test_a_run_killed_after_its_result_has_finished_and_resume_logs_it(workspace):
    run_hydra(OUT)
    first = results_in(workspace / "out")
    edit(workspace / "out/run.json", status="RUNNING", logged=False, run_id=None, ended_ms=None)
    run_hydra([*OUT, "resume=true", "mlflow.tracking_uri=other/mlflow.db"])
    (run,) = runs_in(workspace / "other")
    assert (run.info.status, "error" in run.data.tags) == ("FINISHED", False)
    assert results_in(workspace / "out") == first


def test_resume_does_not_replace_a_result_that_is_nowhere_else(workspace):
    run_hydra(OUT)
    (workspace / "out/run.json").unlink()
    with pytest.raises(InputError, match="overwrite=true"):
        run_hydra([*OUT, "seed=1", "resume=true"])
    assert read(workspace / "out/result.json")["seed"] == 0


@pytest.mark.slow
def test_a_resumed_sweep_whose_jobs_have_other_numbers(workspace, capfd):
    sweep = ["-m", *QUICK, "hydra.sweep.dir=out", "resume=true"]
    run_hydra([*sweep, "seed=1,2"])
    assert run_hydra([*sweep, "seed=0,1,2"]) == 0
    assert [read(workspace / f"out/{n}/result.json")["seed"] for n in range(3)] == [0, 1, 2]
    assert len(runs_in(workspace)) == 3
    run_hydra([*sweep, "seed=0"])
    assert "no part of this answer: 1, 2." in capfd.readouterr().err


@pytest.mark.slow
def test_a_study_resumed_in_a_new_folder_has_every_step(workspace):
    study = [*QUICK, "study=frontier", "problem.centers=1,2", "resume=true"]
    run_hydra([*study, "hydra.run.dir=out"])
    solved = len(runs_in(workspace))
    run_hydra([*study, "hydra.run.dir=new"])
    table = pd.read_csv(workspace / "new/study.csv")
    assert table.equals(pd.read_csv(workspace / "out/study.csv"))
    assert len(list(workspace.glob("new/*/result.json"))) == solved == len(runs_in(workspace))


def test_an_experiment_made_in_the_ui_takes_a_run_and_can_move(workspace):
    run_hydra(OUT)
    made = client_of(workspace).create_experiment("by hand", "mlflow-artifacts:/7")
    assert run_hydra([*QUICK, "mlflow.experiment=by hand"]) == 0
    assert client_of(workspace).get_experiment(made).artifact_location == "mlflow-artifacts:/7"
    (moved := workspace / "moved").mkdir()
    for name in "mlflow.db", "mlartifacts":
        shutil.move(workspace / name, moved)
    assert len(finished_results(Store(Store.at(moved / "mlflow.db").uri, "by hand"))) == 1


def test_an_old_schema_is_seen_without_mlflow_and_named_with_its_mend(workspace):
    run_hydra(OUT)
    shutil.copy(workspace / "mlflow.db", old := workspace / "old.db")
    assert database.looks_usable(old, "trauma-exp")
    with closing(sqlite3.connect(old)) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '451aebb31d03'")
    assert not database.looks_usable(old, "trauma-exp")
    with pytest.raises(InputError, match=r"another version of MLflow.*db upgrade .*old\.db"):
        run_hydra([*QUICK, "mlflow.tracking_uri=old.db"])


def test_optunas_database_is_refused_before_it_is_spoiled(workspace):
    tuning = ["hydra/sweeper=optuna", "hydra.sweeper.direction=maximize"]
    with pytest.raises(InputError, match=r"hydra\.sweeper\.storage cannot be used"):
        run_hydra(["-m", *QUICK, *tuning, "hydra.sweeper.storage=sqlite:///trials.db"])
    assert not (workspace / "trials.db").exists()
