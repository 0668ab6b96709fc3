"""Find runs in the store, and end those whose process could not do so itself."""

import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from trauma_exp._cli.tracking.log import finish_run
from trauma_exp._cli.tracking.record import FINISHED, KILLED, RUNNING, RunRecord, has_died
from trauma_exp._cli.tracking.store import Store
from trauma_exp._support.errors import InputError

DIED = "its process died"


def open_store(store: Store) -> None:
    """Make the experiment if need be, and tidy up after processes that were killed."""
    experiments = [store.experiment_id()]
    with suppress(InputError):  # a store that can only be read is still of use
        if store.file:  # on a server, the others may be many, and not ours
            with store.client() as client:
                experiments = [each.experiment_id for each in client.search_experiments()]
        for run in _search(store, experiments, f"attributes.status = '{RUNNING}'"):
            if has_died(run.data.tags.get("process", ""), run.info.start_time):
                _end_orphan(store, run)


def runs_with(store: Store, status: str, where: str = "") -> list[Any]:
    """Return the experiment's runs that meet an MLflow filter, oldest first."""
    condition = " and ".join(filter(None, [f"attributes.status = '{status}'", where]))
    return _search(store, [store.experiment_id(create=False)], condition)


def finished_results(store: Store, where: str = "") -> list[dict[str, Any]]:
    """Return the `result.json` of each finished run that meets an MLflow filter, oldest first."""
    results = []
    for run in runs_with(store, FINISHED, where):
        if {"job_key", "stop_reason"} <= run.data.tags.keys():  # else it is someone else's run
            from trauma_exp._methods.results.stored import read_result

            with store.client() as client, tempfile.TemporaryDirectory() as folder:
                file = client.download_artifacts(run.info.run_id, "result.json", folder)
                results.append(read_result(Path(file)))
    return results


def end_running(store: Store, where: str, status: str, error: str) -> None:
    for run in runs_with(store, RUNNING, where):
        _end(store, run, status, error)


def _end_orphan(store: Store, run: Any) -> None:
    """End a dead process's run as its folder says: it may have finished before it was logged."""
    with suppress(InputError, KeyError, OSError):
        record = RunRecord.read(folder := Path(run.data.tags["folder"]))
        # In a copy of a project, the tag names the folder in the original.
        if (record.run_id, record.tracking_uri) == (run.info.run_id, store.masked_uri):
            from trauma_exp._cli.tracking.entry import entry_of

            if record.status == RUNNING:
                record.end(folder, KILLED, DIED)
            return finish_run(Store(store.uri, record.experiment), folder, entry_of(folder))
    return _end(store, run, KILLED, DIED)


def _end(store: Store, run: Any, status: str, error: str) -> None:
    with store.client() as client:
        client.set_tag(run.info.run_id, "error", error)
        client.set_terminated(run.info.run_id, status)


def _search(store: Store, experiments: list[str], where: str) -> list[Any]:
    runs: list[Any] = []
    token = None
    with store.client() as client:
        while True:
            page = client.search_runs(
                experiments, where, order_by=["attributes.start_time ASC"], page_token=token
            )
            runs += page
            if not (token := page.token):
                return runs
