"""Start the MLflow UI on loopback, in its light configuration."""

import os
import socket
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from trauma_exp._cli import terminal
from trauma_exp._cli.commands.options import add_store, existing_store
from trauma_exp._cli.tracking.queries import open_store, runs_with
from trauma_exp._cli.tracking.record import FINISHED
from trauma_exp._cli.tracking.store import ENVIRONMENT, Store, StoreError
from trauma_exp._cli.tracking.view import VIEW_TAG, link, view_of
from trauma_exp._support.errors import InputError

_LOOPBACK = "127.0.0.1"


def add_arguments(parser: ArgumentParser) -> None:
    add_store(parser)
    parser.add_argument("--port", type=int, default=5000)


def run(options: Namespace) -> None:
    store, port = existing_store(options), options.port
    experiment_id = store.experiment_id(create=False)
    open_store(store)
    _fit_view(store, experiment_id)
    if store.is_server:
        terminal.say(f"The tracking server has its own UI: {link(store.address, experiment_id)}")
        return
    try:
        socket.create_server((_LOOPBACK, port)).close()
    except (OSError, OverflowError):
        raise InputError(f"Port {port} cannot be used; choose another with --port.") from None
    terminal.say(f"Starting the MLflow UI on {store.shown}; Ctrl-C ends it. In a few seconds, open")
    terminal.say(link(f"http://{_LOOPBACK}:{port}", experiment_id))
    terminal.say('There, click "Override saved view" to keep its columns after Back or a reload.')
    command = [sys.executable, "-m", "mlflow", "server"]
    command += ["--host", _LOOPBACK, "--port", str(port), "--workers", "1"]
    command += ["--uvicorn-opts", "--log-level warning"]
    light = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_ENABLE_AI_GATEWAY": "false"}
    backend = {"MLFLOW_BACKEND_STORE_URI": store.uri}  # not an argument, which `ps` would show
    environment = {**ENVIRONMENT, **light, **os.environ, **backend}
    if sys.platform == "win32":  # whose exec gives the prompt back, and leaves Ctrl-C no process
        sys.exit(subprocess.call(command, env=environment))
    os.execve(sys.executable, command, environment)


def _fit_view(store: Store, experiment_id: str) -> None:
    with suppress(StoreError), store.client() as client:  # it may be one that we can only read
        client.set_experiment_tag(experiment_id, VIEW_TAG, view_of(runs_with(store, FINISHED)))
