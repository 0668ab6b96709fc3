"""Questions to the store."""

import platform
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import psutil

from trauma_exp._cli.tracking.record import FINISHED, RUNNING
from trauma_exp._cli.tracking.store import Store
from trauma_exp._methods.results.result import FORMAT
from trauma_exp._support.stored import read_stored


def finished_results(store: Store, where: str = "") -> Iterator[dict[str, Any]]:
    """The `result.json` of each finished run that meets an MLflow filter, oldest first."""
    for run in _search(store, FINISHED, where):
        if "job_key" in run.data.tags:  # else it is someone else's run
            with store.client() as client, tempfile.TemporaryDirectory() as folder:
                file = client.download_artifacts(run.info.run_id, "result.json", folder)
                result = read_stored(Path(file), FORMAT)
            yield result


def end_running(store: Store, where: str, status: str, error: str, only_dead: bool = False) -> None:
    """Mark runs whose process could not do it itself."""
    for run in _search(store, RUNNING, where):
        pid, _, host = run.data.tags.get("process", "0@").partition("@")
        if not only_dead or (host == platform.node() and not psutil.pid_exists(int(pid))):
            with store.client() as client:
                client.set_tag(run.info.run_id, "error", error)
                client.set_terminated(run.info.run_id, status)


def _search(store: Store, status: str, where: str) -> list[Any]:
    experiment = store.experiment_id(create=False)
    condition = " and ".join(filter(None, [f"attributes.status = '{status}'", where]))
    runs: list[Any] = []
    token = None
    with store.client() as client:
        while True:
            page = client.search_runs(
                [experiment], condition, order_by=["attributes.start_time ASC"], page_token=token
            )
            runs += page
            if not (token := page.token):
                return runs
