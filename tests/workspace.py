"""A user's folder with three tiny tables, and ways to run the command line in it."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from urllib.request import urlopen

TINY = [
    *("instance=files", "instance.calls=calls.csv", "instance.centers=centers.csv"),
    *("instance.heliports=heliports.csv", "problem.centers=2", "problem.helicopters=2"),
    "draw=false",
]
JOBLIB = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]


def write_tables(folder):
    calls = [
        f"2020-01-{1 + n % 4:02}T{n % 24:02}:00,{n * 37 % 200},{n * 53 % 90}" for n in range(60)
    ]
    (folder / "calls.csv").write_text("\n".join(["time,x_km,y_km", *calls]))
    centers = "A,St. Mary's [bold]East,20,20\nB,West,100,50\nC,North,170,70\n"
    (folder / "centers.csv").write_text(f"id,name,x_km,y_km\n{centers}")
    (folder / "heliports.csv").write_text("id,x_km,y_km\nP,50,50\nQ,150,30\n")


def write_rule(folder, name, statement="pass"):
    """An update rule with a setting `weight`, which first runs the statement."""
    (folder / "trauma_plugins").mkdir(exist_ok=True)
    (folder / "trauma_plugins" / f"{name}.py").write_text(
        f'''"""The rule {name}."""
import os, pathlib, signal, time
from dataclasses import dataclass
from trauma_exp import BusyFractions, hookimpl

@dataclass
class Settings:
    weight: float = 0.5
    note: str = ""

@hookimpl
def update_rule(instance, settings, toolkit):
    {statement}
    return BusyFractions.constant(instance, settings.weight)
'''
    )


def runs_in(store, experiment="trauma-exp"):
    """Oldest first. `store` is a folder with an mlflow.db, or a URI."""
    from mlflow import MlflowClient

    client = MlflowClient(store if isinstance(store, str) else f"sqlite:///{store}/mlflow.db")
    found = client.get_experiment_by_name(experiment)
    return client.search_runs([found.experiment_id], order_by=["attributes.start_time ASC"])


def statuses(store):
    return sorted((run.data.params["update_rule"], run.info.status) for run in runs_in(store))


def plans_in(folder):
    results = (json.loads(file.read_text()) for file in folder.rglob("result.json"))
    return {(r["method"], r["seed"]): (r["plan"], r["r"]) for r in results}


def command(folder, *arguments, python=sys.executable, **environment):
    with started(folder, *arguments, python=python, **environment) as process:
        output, _ = process.communicate(timeout=400)
    return process.returncode, output


@contextmanager
def started(folder, *arguments, python=sys.executable, module="trauma_exp", **environment):
    """In a process group of its own, as from a terminal. The group ends with the block."""
    with subprocess.Popen(
        [python, "-m", module, *arguments],
        cwd=folder,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            end_group(process)


def end_group(process):
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)


def wait_until(condition, process):
    for _ in range(1800):
        if condition():
            return
        assert process.poll() is None, process.communicate()[0]
        time.sleep(0.1)
    raise TimeoutError


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def answers(url):
    try:
        with urlopen(f"{url}/health", timeout=2):
            return True
    except OSError:
        return False


@contextmanager
def mlflow_server(folder, port):
    """A real one, on loopback. Yields its address and its process."""
    folder.mkdir(exist_ok=True)
    options = ["--backend-store-uri", "sqlite:///server.db", "--workers", "1"]
    options += ["--host", "127.0.0.1", "--port", str(port), "--uvicorn-opts", "--log-level error"]
    light = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    with started(folder, "server", *options, module="mlflow", **light) as process:
        url = f"http://127.0.0.1:{port}"
        wait_until(lambda: answers(url), process)
        yield url, process
