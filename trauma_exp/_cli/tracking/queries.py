"""Find runs in the store, and end those whose process could not do so itself."""

import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from trauma_exp._cli.tracking.log import find_run, finish_run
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
                _end_orphan(store, run, KILLED, DIED)


def runs_with(store: Store, status: str, where: str = "") -> list[Any]:
    """Return the experiment's runs that meet an MLflow filter, oldest first."""
    condition = " and ".join(filter(None, [f"attributes.status = '{status}'", where]))
    return _search(store, [store.experiment_id(create=False)], condition)


def finished_ids(store: Store, where: str = "") -> list[str]:
    """Return the ids of our finished runs that meet an MLflow filter, oldest first."""
    runs = runs_with(store, FINISHED, where)
    return [run.info.run_id for run in runs if {"job_key", "stop_reason"} <= run.data.tags.keys()]


def download_run(store: Store, run_id: str, folder: Path, only: str = "") -> None:
    """Copy a run's files into a folder: all of them, or only the one that is named."""
    with store.client() as client:
        client.download_artifacts(run_id, only, str(folder))


def finished_results(store: Store, where: str = "") -> list[dict[str, Any]]:
    """Return the `result.json` of each finished run that meets an MLflow filter, oldest first."""
    from trauma_exp._methods.results.stored import read_result_file

    results = []
    for run_id in finished_ids(store, where):
        with tempfile.TemporaryDirectory() as folder:
            download_run(store, run_id, Path(folder), "result.json")
            results.append(read_result_file(Path(folder, "result.json")))
    return results


def log_if_missing(store: Store, folder: Path) -> bool:
    """Send an ended run unless the store has all of it, or has deleted it. Say if it was sent."""
    record = RunRecord.read(folder)
    if (found := find_run(store, record)) and (
        found.info.lifecycle_stage == "deleted"
        or (record.logged and found.info.status == record.status and found.data.params)
    ):
        return False
    from trauma_exp._cli.tracking.entry import entry_of

    record.tracking_uri, record.experiment = store.masked_uri, store.experiment
    record.logged = False
    record.write(folder)
    finish_run(store, folder, entry_of(folder))
    return True


def end_running(store: Store, where: str, status: str, error: str) -> None:
    """End the runs that meet an MLflow filter and still show as running."""
    for run in runs_with(store, RUNNING, where):
        _end_orphan(store, run, status, error)


def _end_orphan(store: Store, run: Any, status: str, error: str) -> None:
    """End a dead process's run as its folder says: it may have finished before it was logged."""
    folder, record = Path(run.data.tags.get("folder", "")), None
    with suppress(InputError):
        record = RunRecord.read(folder)
    if record is None or record.started_ms != run.info.start_time:
        record = None  # the folder is gone, or another run has it by now
    elif record.tracking_uri == store.masked_uri:  # else this store is a copy, and not its own
        if record.status == RUNNING:
            record.end(folder, status, error)
        with suppress(InputError, OSError):  # it stays as it is, for `log` or the next start
            log_if_missing(Store(store.uri, record.experiment), folder)
        return
    if record is None or not (folder / "result.json").exists():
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
