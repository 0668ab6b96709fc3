"""A command's last words: where its files are, and whether MLflow has them all."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from trauma_exp._cli import PROGRAM, terminal
from trauma_exp._cli.launch import Report
from trauma_exp._cli.tracking import aside
from trauma_exp._cli.tracking.record import RunRecord
from trauma_exp._cli.tracking.store import DEFAULT_EXPERIMENT, Store


def ui_command(store: Store, folder: Path) -> str:
    words = [*PROGRAM.split(), "ui"]
    if store.uri != Store.find(None, store.experiment, folder).uri:
        words += ["--store", store.shown]
    if store.experiment != DEFAULT_EXPERIMENT:
        words += ["--experiment", store.experiment]
    return shlex.join(words)


def not_logged(reports: Sequence[Report], folder: Path) -> str | None:
    """What to do about results that MLflow lacks, once all that was sent has arrived."""
    aside.catch_up()
    if all(RunRecord.read(Path(r.folder)).logged for r in reports if r.result and r.folder):
        return None
    where = shlex.quote(terminal.short(folder))
    return f"The results are on disk, but not all in MLflow. To log them: {PROGRAM} log {where}"
