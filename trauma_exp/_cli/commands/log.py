"""Send MLflow the runs in these folders that it does not have, or has only in part."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from trauma_exp._cli import terminal
from trauma_exp._cli.commands.options import files_under, path
from trauma_exp._cli.tracking.queries import DIED, log_if_missing
from trauma_exp._cli.tracking.record import KILLED, RECORD_FILE, RUNNING, RunRecord, has_died
from trauma_exp._cli.tracking.store import Store


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folders", nargs="+", type=path, help="of runs or sweeps")
    parser.add_argument("--store", help="default: the store that each run was meant for")


def run(options: Namespace) -> None:
    folders = [file.parent.resolve() for file in files_under(options.folders, RECORD_FILE)]
    sent = sum(_log(folder, options.store) for folder in folders)
    terminal.say(f"Logged {sent} of {len(folders)} runs; the others needed nothing.")


def _log(folder: Path, uri: str | None) -> bool:
    record = RunRecord.read(folder)
    if record.status == RUNNING:
        if not has_died(record.process, record.started_ms):
            terminal.warn(f"{folder} may still be running; it is left out.")
            return False
        record.end(folder, KILLED, DIED)
    store = Store.find(uri or _meant_for(record, folder), record.experiment, Path.cwd())
    return log_if_missing(store, folder)


def _meant_for(record: RunRecord, folder: Path) -> str:
    """Return the run's store. A database in the user's folder has moved with that folder."""
    if (file := Store(record.tracking_uri).file) is None or not file.is_absolute():
        return record.tracking_uri
    places = [record.moved(file, home) for home in record.homes(folder)]
    likeliest = next(filter(Path.exists, places), file if file.parent.is_dir() else places[-1])
    return Store.at(likeliest).uri
