"""No run is lost and no password is kept, whatever happens to the store."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from mlflow import MlflowClient

from tests.workspace import TINY, runs_in, write_rule, write_tables
from trauma_exp import InputError
from trauma_exp._cli.commands import run_command
from trauma_exp._cli.compose import run_hydra
from trauma_exp._cli.tracking import log, passwords, store
from trauma_exp._cli.tracking.queries import finished_results
from trauma_exp._cli.tracking.store import Store

QUICK = [*TINY, "method=two_step"]


def files_in(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.mark.parametrize("carry", [shutil.move, shutil.copytree])
def test_the_store_goes_with_its_folder(here, monkeypatch, capfd, carry):
    old, new = here / "a b%", here / "새 폴더"
    old.mkdir(), write_tables(old), monkeypatch.chdir(old)
    run_hydra([*QUICK, "hydra.run.dir=first"])
    carry(old, new), monkeypatch.chdir(new)
    before = files_in(old)
    run_hydra([*QUICK, "seed=1"])
    run_command(["log", "first"])
    run_command(["repeat", "first"])
    printed = capfd.readouterr()
    assert ("Logged 0 of 1" in printed.out, "The same plan" in printed.out) == (True, True)
    assert (files_in(old), old.exists(), printed.err) == (before, carry is shutil.copytree, "")
    shutil.rmtree(old, ignore_errors=True)
    assert [r["seed"] for r in finished_results(Store.at(new / "mlflow.db"))] == [0, 1, 0]


def test_a_copy_of_the_database_alone_still_finds_the_files(workspace):
    run_hydra(QUICK)
    (workspace / "backup").mkdir()
    shutil.copy(workspace / "mlflow.db", workspace / "backup")
    assert len(finished_results(Store.at(workspace / "backup/mlflow.db"))) == 1


def fail_at_first(monkeypatch, method, times, after_doing_it=False):
    real, calls = getattr(MlflowClient, method), []

    def flaky(*arguments, **keywords):
        calls.append(1)
        answer = real(*arguments, **keywords) if after_doing_it or len(calls) > times else None
        if len(calls) <= times:
            raise OSError("the line dropped")
        return answer

    monkeypatch.setattr(MlflowClient, method, flaky)
    monkeypatch.setattr(log, "_PAUSES_S", (0, 0))


@pytest.mark.parametrize(
    ("method", "after_doing_it"),
    [("log_batch", False), ("create_run", True), ("log_artifact", False)],
)
def test_a_call_that_fails_is_tried_again(workspace, monkeypatch, method, after_doing_it):
    fail_at_first(monkeypatch, method, 1, after_doing_it)
    assert run_hydra(QUICK) == 0
    (run,) = runs_in(workspace)
    assert (run.info.status, run.data.params["method"]) == ("FINISHED", "two_step")
    assert len(finished_results(Store.at(workspace / "mlflow.db"))) == 1


def test_if_it_keeps_failing_the_run_says_so_and_log_completes_it(workspace, monkeypatch):
    fail_at_first(monkeypatch, "log_batch", 4)
    with pytest.raises(InputError, match="python -m trauma_exp log out"):
        run_hydra([*QUICK, "hydra.run.dir=out"])
    assert runs_in(workspace)[0].info.status != "FINISHED"
    run_command(["log", "out"])
    (run,) = runs_in(workspace)
    assert (run.info.status, run.data.params["seed"], "r" in run.data.metrics) == (
        "FINISHED",
        "0",
        1,
    )


def test_the_next_start_ends_the_runs_of_dead_processes_and_no_others(workspace):
    run_hydra([*QUICK, "mlflow.experiment=other"])
    client, (done,) = (
        MlflowClient(Store.at(workspace / "mlflow.db").uri),
        runs_in(workspace, "other"),
    )
    with subprocess.Popen([sys.executable, "-c", ""]) as dead:
        host = done.data.tags["process"].partition("@")[2]
    processes = [f"{dead.pid}@{host}", f"{os.getpid()}@{host}", f"{dead.pid}@elsewhere"]
    for process in processes:
        client.create_run(done.info.experiment_id, tags={"process": process})
    # This one finished on disk, and died before MLflow had it all.
    client.set_tag(done.info.run_id, "process", processes[0])
    client.update_run(done.info.run_id, "RUNNING")
    run_hydra(QUICK)
    statuses = [run.info.status for run in runs_in(workspace, "other")]
    assert statuses == ["FINISHED", "KILLED", "RUNNING", "RUNNING"]


@pytest.mark.parametrize(
    "uri",
    [
        "postgresql://me:hunter2@db/runs",
        "https://me:p@ss/hunter2 x@host:5000/mlflow",
        "https://hunter2@host",
        "mysql+pymysql://db/runs?user=me&password=hunter2&ssl=1",
    ],
)
def test_a_password_is_masked_and_comes_back_only_from_the_environment(monkeypatch, uri):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    masked = passwords.hide(uri)
    assert "hunter2" not in masked + passwords.without_secrets(f"No way to '{uri}'.")
    assert passwords.reveal(masked) == uri
    os.environ.clear()
    with pytest.raises(InputError, match="not kept on disk"):
        passwords.reveal(masked)


@pytest.mark.parametrize("source", ["command", "file", "environment"])
def test_no_file_tag_or_message_has_the_password(
    workspace, monkeypatch, capfd, tmp_path_factory, source
):
    uri, local = "postgresql://me:hunter2@db/runs", store._client(Store.at(workspace / "m.db"))
    monkeypatch.setenv(passwords._HIDDEN, "")
    monkeypatch.setattr(store, "_client", lambda asked: local if asked.uri == uri else None)
    monkeypatch.setattr(
        store.Store,
        "_create_experiment",
        lambda _, c: c.create_experiment("trauma-exp", str(workspace / "art")),
    )
    configs = tmp_path_factory.mktemp("configs")
    (configs / "mine.yaml").write_text(
        f"defaults: [config, _self_]\nmlflow: {{tracking_uri: '{uri}'}}"
    )
    monkeypatch.setenv("MLFLOW_TRACKING_URI", uri if source == "environment" else "")
    given = {
        "command": [f"mlflow.tracking_uri={uri}", "hydra.output_subdir=.hydra"],
        "file": ["-cd", str(configs), "-cn", "mine"],
        "environment": ["hydra.job.env_copy=[MLFLOW_TRACKING_URI]"],
    }[source]
    write_rule(workspace, "telltale", "raise ValueError(os.environ['MLFLOW_TRACKING_URI'])")
    assert run_hydra(["-m", *TINY, "update_rule=paper,telltale", *given]) == 1
    run_hydra([*given, "--cfg", "all"])
    assert [run.info.status for run in runs_in(f"sqlite:///{workspace}/m.db")] == [
        "FINISHED",
        "FAILED",
    ]
    assert [file for file, content in files_in(workspace).items() if b"hunter2" in content] == []
    assert "hunter2" not in "".join(capfd.readouterr())


@pytest.mark.parametrize(
    "statement",
    [
        "mlflow.log_metric('mine', settings.weight)",
        "with mlflow.start_run(): mlflow.log_metric('mine', settings.weight)",
        "toolkit.log('mine', 9); toolkit.log('mine', settings.weight)",
    ],
)
def test_a_hooks_metric_lands_in_its_own_run(workspace, statement):
    write_rule(workspace, "mine", f"import mlflow\n    {statement}")
    environment = dict(os.environ)
    assert run_hydra(["-m", *TINY, "update_rule=mine", "update_rule.weight=0.3,0.6"]) == 0
    runs = runs_in(workspace)
    assert [(r.info.status, r.data.metrics["mine"]) for r in runs] == [
        ("FINISHED", 0.3),
        ("FINISHED", 0.6),
    ]
    assert (runs_in(workspace, "Default"), dict(os.environ)) == ([], environment)


def test_each_solves_status_and_model_is_logged(workspace):
    run_hydra([*TINY, "mip.write=true", "hydra.run.dir=out"])
    (run,), result = runs_in(workspace), json.loads((workspace / "out/result.json").read_text())
    for name in "mip_status", "found_by", "bound_by":
        assert run.data.tags[name].split(", ") == [each[name] for each in result["iterations"]]
    client = MlflowClient(Store.at(workspace / "mlflow.db").uri)
    models = client.list_artifacts(run.info.run_id, "models")
    assert len(models) == len(result["iterations"])
    assert run.data.metrics["patients.not_flying"] == 0
