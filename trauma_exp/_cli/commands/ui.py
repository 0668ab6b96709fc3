"""Start the MLflow UI on loopback, in its light configuration."""

import os
import socket
import sys
from argparse import ArgumentParser, Namespace

from trauma_exp._cli import terminal
from trauma_exp._cli.commands.options import add_store, existing_store
from trauma_exp._cli.tracking.store import ENVIRONMENT
from trauma_exp._cli.tracking.view import link
from trauma_exp._support.errors import InputError

_LOOPBACK = "127.0.0.1"


def add_arguments(parser: ArgumentParser) -> None:
    add_store(parser)
    parser.add_argument("--port", type=int, default=5000)


def run(options: Namespace) -> None:
    store, port = existing_store(options), options.port
    experiment_id = store.experiment_id(create=False)
    if store.is_server:
        terminal.say(f"The tracking server has its own UI: {link(store.shown, experiment_id)}")
        return
    try:
        socket.create_server((_LOOPBACK, port)).close()
    except (OSError, OverflowError):
        raise InputError(f"Port {port} cannot be used; choose another with --port.") from None
    terminal.say(f"Starting the MLflow UI on {store.shown}; Ctrl-C ends it. In a few seconds, open")
    terminal.say(link(f"http://{_LOOPBACK}:{port}", experiment_id))
    command = [sys.executable, "-m", "mlflow", "server", "--backend-store-uri", store.uri]
    command += ["--host", _LOOPBACK, "--port", str(port), "--workers", "1"]
    command += ["--uvicorn-opts", "--log-level warning"]
    light = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_ENABLE_AI_GATEWAY": "false"}
    os.execve(sys.executable, command, {**ENVIRONMENT, **light, **os.environ})
