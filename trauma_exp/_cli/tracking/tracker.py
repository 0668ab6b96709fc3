"""One job's run in MLflow, from its start to its end, without making the job wait."""

import os
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from pathlib import Path

from trauma_exp._cli import terminal
from trauma_exp._cli.tracking import aside, database
from trauma_exp._cli.tracking.entry import entry_of
from trauma_exp._cli.tracking.log import finish_run, start_run
from trauma_exp._cli.tracking.queries import open_store
from trauma_exp._cli.tracking.record import RunRecord
from trauma_exp._cli.tracking.store import Store, StoreError

_RUN_VARIABLE = "MLFLOW_RUN_ID"


def prepare(store: Store, at_once: bool = False) -> None:
    """A store that is down or refuses stops the work before it starts."""
    opening = aside.do(open_store, store)
    is_likely = store.file and database.looks_usable(store.file, store.experiment)
    if at_once or opening.done() or not is_likely:
        opening.result()


class Tracker:
    """`run.json` has one writer at a time: the helper while it has a task, and else this."""

    def __init__(self, store: Store, record: RunRecord, folder: Path) -> None:
        self._store, self._folder, self._hooks_run = store, folder, ""
        record.write(folder)
        self._start = aside.do(start_run, store, folder)

    def end(self, status: str, error: str | None = None) -> None:
        wait([self._start])
        RunRecord.read(self._folder).end(self._folder, status, error)
        sending = aside.do(finish_run, self._store, self._folder, entry_of(self._folder))
        sending.add_done_callback(_warn_of_failure)

    @contextmanager
    def open_to_hooks(self) -> Iterator[None]:
        """Within this, `mlflow.log_metric` and its like go to this run, as under `mlflow run`."""
        settings = {"MLFLOW_TRACKING_URI": self._store.uri, _RUN_VARIABLE: ""}
        with suppress(StoreError):
            self._hooks_run = settings[_RUN_VARIABLE] = self._start.result()
            settings["MLFLOW_EXPERIMENT_ID"] = aside.do(self._store.experiment_id).result()
        before = {name: os.environ.get(name) for name in (*settings, "MLFLOW_EXPERIMENT_NAME")}
        _set_environment(dict.fromkeys(before) | settings)
        try:
            yield
        finally:
            self._hooks_run = ""
            _set_environment(before)

    def offer_again(self) -> None:
        """MLflow uses the variable up, and `with mlflow.start_run()` needs it each time."""
        if self._hooks_run:
            os.environ[_RUN_VARIABLE] = self._hooks_run


def _set_environment(values: dict[str, str | None]) -> None:
    for name, value in values.items():
        if value:
            os.environ[name] = value
        else:
            os.environ.pop(name, None)


def _warn_of_failure(sending: Future[None]) -> None:
    if error := sending.exception():
        terminal.warn(str(error))
