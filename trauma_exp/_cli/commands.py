"""The commands that solve nothing: `ui`, `compare`, `log` and `example`."""

import os
import socket
import sys
import time
from argparse import ArgumentParser, Namespace
from pathlib import Path

from trauma_exp._cli import terminal
from trauma_exp._cli.tracking.record import RECORD_FILE, RUNNING, RunRecord
from trauma_exp._cli.tracking.store import DEFAULT_EXPERIMENT, ENVIRONMENT, Store, without_password
from trauma_exp._cli.tracking.view import link
from trauma_exp._support.errors import InputError
from trauma_exp._support.stored import read_stored

_LOOPBACK = "127.0.0.1"
_STORE_HELP = "an MLflow URI or .db file (default: MLFLOW_TRACKING_URI, or ./mlflow.db)"


def run_command(arguments: list[str]) -> None:
    parser = ArgumentParser("python -m trauma_exp")
    commands = parser.add_subparsers(required=True)

    def command(action: object, name: str) -> ArgumentParser:
        added = commands.add_parser(name, description=action.__doc__)
        added.set_defaults(action=action)
        return added

    ui = command(_ui, "ui")
    ui.add_argument("--store", help=_STORE_HELP)
    ui.add_argument("--experiment", default=DEFAULT_EXPERIMENT)
    ui.add_argument("--port", type=int, default=5000)
    compare = command(_compare, "compare")
    compare.add_argument("folders", nargs="*", type=_path, help="read these instead of MLflow")
    compare.add_argument("--store", help=_STORE_HELP)
    compare.add_argument("--experiment", default=DEFAULT_EXPERIMENT)
    compare.add_argument("--filter", default="", help="as in MLflow: \"params.instance = 'jan1'\"")
    compare.add_argument("--out", type=_path, help="default: a new folder in ./comparisons")
    log = command(_log, "log")
    log.add_argument("folders", nargs="+", type=_path, help="of runs or sweeps")
    log.add_argument("--store", help="default: the store that each run was meant for")
    command(_example, "example").add_argument("folder", type=_path)
    options = parser.parse_args(arguments)
    options.action(options)


def _ui(options: Namespace) -> None:
    """Start the MLflow UI on loopback, in its light configuration."""
    store = _existing_store(options.store, options.experiment)
    experiment_id = store.experiment_id(create=False)
    if store.is_server:
        terminal.say(f"The tracking server has its own UI: {link(store.shown, experiment_id)}")
        return
    try:
        socket.create_server((_LOOPBACK, options.port)).close()
    except (OSError, OverflowError):
        raise InputError(
            f"Port {options.port} cannot be used; choose another with --port."
        ) from None
    terminal.say(f"Starting the MLflow UI on {store.shown}; Ctrl-C ends it. In a few seconds, open")
    terminal.say(link(f"http://{_LOOPBACK}:{options.port}", experiment_id))
    command = [sys.executable, "-m", "mlflow", "server", "--backend-store-uri", store.uri]
    command += ["--host", _LOOPBACK, "--port", str(options.port), "--workers", "1"]
    command += ["--uvicorn-opts", "--log-level warning"]
    light = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_ENABLE_AI_GATEWAY": "false"}
    os.execve(sys.executable, command, {**ENVIRONMENT, **light, **os.environ})


def _compare(options: Namespace) -> None:
    """Write a page and a CSV that compare finished runs."""
    from trauma_exp._cli.tracking.queries import finished_results
    from trauma_exp._methods.results.result import FORMAT
    from trauma_exp._reports.comparison.write import write_comparison

    out = options.out or Path("comparisons", time.strftime("%Y-%m-%d/%H-%M-%S"))
    if (out / "comparison.csv").exists():
        raise InputError(f"{out} holds a comparison already; choose another folder with --out.")
    if options.folders:
        results = [read_stored(file, FORMAT) for file in _find("result.json", options.folders)]
    else:
        store = _existing_store(options.store, options.experiment)
        results = list(finished_results(store, options.filter))
        if not results:
            raise InputError(
                f"{store.shown} has no such finished run; check --experiment and --filter."
            )
    out.mkdir(parents=True, exist_ok=True)
    for warning in write_comparison(results, out):
        terminal.warn(warning)
    terminal.say(f"Compared {len(results)} runs: {out / 'comparison.html'}")


def _log(options: Namespace) -> None:
    """Send MLflow the runs in these folders that it does not have yet."""
    from trauma_exp._cli.tracking.log import finish_run

    files, sent = _find(RECORD_FILE, options.folders), 0
    for folder in (file.parent for file in files):
        record = RunRecord.read(folder)
        # A password is not kept on disk, so it must come from the environment again.
        meant = None if ":***@" in record.tracking_uri else record.tracking_uri
        store = Store.find(options.store or meant, record.experiment, Path.cwd())
        if store.shown != Store(record.tracking_uri).shown:
            record.run_id, record.logged = None, False
            record.tracking_uri = without_password(store.uri)
        if record.status == RUNNING:
            terminal.warn(f"{folder} is still running, or was killed; it is left out.")
        elif not record.logged:
            finish_run(store, record, folder)
            sent += 1
    terminal.say(f"Logged {sent} of {len(files)} runs; the others needed nothing.")


def _example(options: Namespace) -> None:
    """Write Korea's sites, its network of 2019 and two months of synthetic calls, as files."""
    from trauma_exp._inputs.korea.example import write_example

    names = write_example(options.folder)
    terminal.say(f"Wrote {', '.join(names)} to {options.folder}. The calls are synthetic.")


def _existing_store(uri: str | None, experiment: str = DEFAULT_EXPERIMENT) -> Store:
    store = Store.find(uri, experiment, Path.cwd())
    if store.file and not store.file.exists():
        raise InputError(
            f"{store.file} does not exist. Run from the folder of your runs, or give --store."
        )
    return store


def _find(name: str, folders: list[Path]) -> list[Path]:
    def in_job_order(file: Path) -> list[str]:
        return [part.zfill(9) if part.isdigit() else part for part in file.parts]

    files = [file for folder in folders for file in sorted(folder.rglob(name), key=in_job_order)]
    # MLflow's own copies are no runs of their own.
    files = [file for file in dict.fromkeys(files) if file.parent.name != "artifacts"]
    if not files:
        raise InputError(
            f"There is no {name} under {', '.join(map(str, folders))}; name a run's folder."
        )
    return files


def _path(text: str) -> Path:
    return Path(text).expanduser()
