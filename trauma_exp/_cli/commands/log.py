"""Send MLflow the runs in these folders that it does not have yet."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from trauma_exp._cli import terminal
from trauma_exp._cli.commands.options import files_under, path
from trauma_exp._cli.tracking.log import finish_run
from trauma_exp._cli.tracking.record import RECORD_FILE, RUNNING, RunRecord
from trauma_exp._cli.tracking.store import Store, without_password


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folders", nargs="+", type=path, help="of runs or sweeps")
    parser.add_argument("--store", help="default: the store that each run was meant for")


def run(options: Namespace) -> None:
    files, sent = files_under(options.folders, RECORD_FILE), 0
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
