"""The arguments that several commands take: a store, and folders of runs."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from trauma_exp._cli.tracking.store import DEFAULT_EXPERIMENT, Store
from trauma_exp._support.errors import InputError
from trauma_exp._support.stored import run_files


def path(text: str) -> Path:
    return Path(text).expanduser()


def add_store(parser: ArgumentParser) -> None:
    meaning = "an MLflow URI or .db file (default: MLFLOW_TRACKING_URI, or ./mlflow.db)"
    parser.add_argument("--store", help=meaning)
    parser.add_argument("--experiment", default=DEFAULT_EXPERIMENT)


def existing_store(options: Namespace) -> Store:
    store = Store.find(options.store, options.experiment, Path.cwd())
    if store.file and not store.file.exists():
        raise InputError(
            f"{store.file} does not exist. Run from the folder of your runs, or give --store."
        )
    return store


def files_under(folders: list[Path], name: str) -> list[Path]:
    """Return each run's file of that name, in the order of the jobs."""
    files = list(dict.fromkeys(file for folder in folders for file in run_files(folder, name)))
    if not files:
        raise InputError(
            f"There is no {name} under {', '.join(map(str, folders))}; name a run's folder."
        )
    return files
