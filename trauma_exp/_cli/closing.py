"""A command's last words: where its files are, and whether MLflow has them all."""

from collections.abc import Sequence
from pathlib import Path

from trauma_exp._cli import PROGRAM, terminal
from trauma_exp._cli.launch import JobOutcome
from trauma_exp._cli.tracking import helper
from trauma_exp._cli.tracking.record import RunRecord
from trauma_exp._cli.tracking.store import DEFAULT_EXPERIMENT, Store
from trauma_exp._support import shell


def ui_command(store: Store, folder: Path) -> str:
    words = [*PROGRAM.split(), "ui"]
    if store.uri != Store.find(None, store.experiment, folder).uri:
        words += ["--store", store.shown]
    if store.experiment != DEFAULT_EXPERIMENT:
        words += ["--experiment", store.experiment]
    return shell.join(words)


def not_logged(outcomes: Sequence[JobOutcome], folder: Path) -> str | None:
    """Wait for MLflow, and return advice if it lacks any of the results."""
    helper.wait_for_all()
    if all(RunRecord.read(Path(r.folder)).logged for r in outcomes if r.result and r.folder):
        return None
    where = shell.quote(terminal.short(folder))
    return f"The results are on disk, but not all in MLflow. To log them: {PROGRAM} log {where}"
