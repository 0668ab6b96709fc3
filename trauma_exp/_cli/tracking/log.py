"""Send a job's folder to MLflow. Statuses are set by hand: MLflow calls an interrupted run
finished, and leaves a killed one running."""

import hashlib
import json
import re
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from trauma_exp._cli.tracking import database
from trauma_exp._cli.tracking.passwords import without_secrets
from trauma_exp._cli.tracking.record import CONFIG_FILE, RECORD_FILE, RunRecord, now_ms
from trauma_exp._cli.tracking.store import Store, StoreError

_LONGEST_VALUE, _LONGEST_NAME = 5000, 240  # under MLflow's limits; the files have it whole
_A_BATCH = {"params": 100, "tags": 100, "metrics": 1000}
_PAUSES_S = (0.2, 1.0)  # before each further try


@dataclass(frozen=True)
class Entry:
    """The metrics, tags and files that MLflow gets of a result."""

    metrics: list[tuple[str, float, int]] = field(default_factory=list)  # name, value and step
    tags: dict[str, str] = field(default_factory=dict)
    files: list[Path] = field(default_factory=list)  # within the run's folder


def start_run(store: Store, folder: Path) -> str:
    """Show the run as running, and return its id. `finish_run` makes up for a failure here."""
    return _open(store, RunRecord.read(folder), folder)


def finish_run(store: Store, folder: Path, entry: Entry) -> None:
    """Send all of a run. Repeating this does no harm.

    The status goes last, so that a run which MLflow shows as finished is whole.
    """
    record = RunRecord.read(folder)
    _with_retries(lambda: _send(store, record, folder, entry))
    record.logged = True
    record.write(folder)


def find_run(store: Store, record: RunRecord) -> Any:
    """Find a run by its start and tags, since its id is lost with an answer or in another store."""
    experiment, job = store.experiment_id(), record.tags
    where = f"attributes.start_time = {record.started_ms}"
    with store.client() as client:
        from mlflow.entities import ViewType

        runs = client.search_runs([experiment], where, ViewType.ALL)
    same = (r for r in runs if all(r.data.tags.get(k) == job.get(k) for k in ("sweep", "job")))
    return next(same, None)


def _open(store: Store, record: RunRecord, folder: Path) -> str:
    run = find_run(store, record)
    with store.client() as client:
        from mlflow.entities import Param

        if run is None:
            tags = record.tags | {f"version.{name}": v for name, v in record.versions.items()}
            tags |= {"command": record.command, "process": record.process, "folder": str(folder)}
            tags["mlflow.source.name"] = "trauma_exp"
            tags = {name: _fitted(value) for name, value in tags.items()}
            name = _fitted(record.name, _LONGEST_NAME)
            run = client.create_run(store.experiment_id(), record.started_ms, tags, name)
        if store.file and run.info.artifact_uri.startswith(database.BY_SERVER):
            database.keep_files_beside(store.file, run.info.run_id)
        if record.run_id != run.info.run_id:
            record.run_id = run.info.run_id
            record.write(folder)
        params = {_safe(key): _fitted(value) for key, value in record.params.items()}
        missing = [Param(*item) for item in params.items() if item[0] not in run.data.params]
        _in_batches(client, record, "params", missing)
    return run.info.run_id


def _send(store: Store, record: RunRecord, folder: Path, entry: Entry) -> None:
    run_id = _open(store, record, folder)
    ended, tags = record.ended_ms or now_ms(), entry.tags | {"error": record.error}
    with store.client() as client:
        from mlflow.entities import Metric, RunTag

        metrics = [Metric(name, value, ended, step) for name, value, step in entry.metrics]
        _in_batches(client, record, "metrics", metrics)
        given = [RunTag(_safe(name), _fitted(value)) for name, value in tags.items() if value]
        _in_batches(client, record, "tags", given)
        for file in *entry.files, Path(CONFIG_FILE), Path(RECORD_FILE):
            if (folder / file).exists():
                within = file.parent.as_posix() if file.parent.parts else None
                client.log_artifact(run_id, str(folder / file), within)
        client.set_terminated(run_id, record.status, ended)


def _in_batches(client: Any, record: RunRecord, kind: str, items: list[Any]) -> None:
    for start in range(0, len(items), _A_BATCH[kind]):
        client.log_batch(record.run_id, **{kind: items[start : start + _A_BATCH[kind]]})


def _with_retries(send: Callable[[], None]) -> None:
    for pause in _PAUSES_S:
        try:
            return send()
        except StoreError:
            time.sleep(pause)
    return send()


def _safe(name: str) -> str:
    """Return a name that MLflow takes. Filters that differ in `<`, `>` or `!` stay apart."""
    for sign, word in {"<": " at most", ">": " at least", "!": " not"}.items():
        name = name.replace(sign, word)
    return re.sub(r"[^\w.\- ]", "_", name)[:_LONGEST_NAME]


def _fitted(value: Any, longest: int = _LONGEST_VALUE) -> str:
    """Return a value as text that is short enough. A cut value ends in a hash of the whole."""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    text = without_secrets(text).encode(errors="backslashreplace").decode()
    if len(text) <= longest:
        return text
    return f"{text[: longest - 20]}… #{hashlib.sha256(text.encode()).hexdigest()[:12]}"
