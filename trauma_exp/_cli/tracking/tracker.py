"""Keep one job's run in MLflow, from its start to its end, without making the job wait."""

import os
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from pathlib import Path

from trauma_exp._cli import terminal
from trauma_exp._cli.processes import environment
from trauma_exp._cli.tracking import database, helper
from trauma_exp._cli.tracking.entry import entry_of
from trauma_exp._cli.tracking.log import finish_run, start_run
from trauma_exp._cli.tracking.queries import open_store
from trauma_exp._cli.tracking.record import RunRecord
from trauma_exp._cli.tracking.store import Store, StoreError

_RUN_VARIABLE = "MLFLOW_RUN_ID"


def prepare(store: Store, at_once: bool = False) -> None:
    """Open the store. One that is down or refuses stops the work before it starts."""
    opening = helper.submit(open_store, store)
    is_likely = store.file and database.looks_usable(store.file, store.experiment)
    if at_once or opening.done() or not is_likely:
        opening.result()


class Tracker:
    """One job's run. Its `run.json` is written by the helper during a task, and else by this."""

    def __init__(self, store: Store, record: RunRecord, folder: Path) -> None:
        self._store, self._folder, self._hooks_run = store, folder, ""
        record.write(folder)
        self._start = helper.submit(start_run, store, folder)

    def end(self, status: str, error: str | None = None) -> None:
        wait([self._start])
        RunRecord.read(self._folder).end(self._folder, status, error)
        sending = helper.submit(finish_run, self._store, self._folder, entry_of(self._folder))
        sending.add_done_callback(_warn_of_failure)

    @contextmanager
    def open_to_hooks(self) -> Iterator[None]:
        """Within this, `mlflow.log_metric` and its like go to this run, as under `mlflow run`."""
        settings = {"MLFLOW_TRACKING_URI": self._store.uri, _RUN_VARIABLE: ""}
        with suppress(StoreError):
            self._hooks_run = settings[_RUN_VARIABLE] = self._start.result()
            settings["MLFLOW_EXPERIMENT_ID"] = helper.submit(self._store.experiment_id).result()
        try:
            with environment(settings | {"MLFLOW_EXPERIMENT_NAME": ""}):
                yield
        finally:
            self._hooks_run = ""

    def offer_again(self) -> None:
        """Set the run's variable again, since each `mlflow.start_run()` uses it up."""
        if self._hooks_run:
            os.environ[_RUN_VARIABLE] = self._hooks_run


def _warn_of_failure(sending: Future[None]) -> None:
    if error := sending.exception():
        terminal.warn(str(error))
