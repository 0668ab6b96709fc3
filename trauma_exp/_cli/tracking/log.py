"""Send a job's folder to MLflow. Statuses are set by hand: MLflow calls an interrupted run
finished, and leaves a killed one running."""

import hashlib
import json
import re
from itertools import islice
from pathlib import Path
from typing import Any

from trauma_exp._cli.tracking.metrics import metrics_of
from trauma_exp._cli.tracking.record import FINISHED, RECORD_FILE, RunRecord, now_ms
from trauma_exp._cli.tracking.store import Store
from trauma_exp._methods.results.result import FORMAT
from trauma_exp._reports.save import FILES
from trauma_exp._support.stored import read_stored

CONFIG_FILE = "config.yaml"
_LONGEST_VALUE, _LONGEST_NAME = 5000, 240  # under MLflow's limits; the files have it whole
_PARAMS_A_BATCH, _METRICS_A_BATCH = 100, 1000


def start_run(store: Store, record: RunRecord) -> None:
    experiment = store.experiment_id()
    with store.client() as client:
        from mlflow.entities import Param

        tags = record.tags | {f"version.{name}": v for name, v in record.versions.items()}
        tags |= {"command": record.command, "process": record.process}
        tags["mlflow.source.name"] = "trauma_exp"
        tags = {name: _fitted(value) for name, value in tags.items()}
        name = _fitted(record.name, _LONGEST_NAME)
        record.run_id = client.create_run(experiment, record.started_ms, tags, name).info.run_id
        params = (Param(_safe(key), _fitted(value)) for key, value in record.params.items())
        while batch := list(islice(params, _PARAMS_A_BATCH)):
            client.log_batch(record.run_id, params=batch)


def finish_run(store: Store, record: RunRecord, folder: Path) -> None:
    """Safe to repeat: what MLflow has already, it takes again without harm."""
    if record.run_id is None:
        start_run(store, record)
        record.write(folder)
    assert record.run_id is not None
    with store.client() as client:
        if record.status == FINISHED:
            _log_result(client, record, read_stored(folder / "result.json", FORMAT))
        if record.error:
            client.set_tag(record.run_id, "error", _fitted(record.error))
        for name in (*FILES, CONFIG_FILE, RECORD_FILE):
            if (folder / name).exists() and (record.status == FINISHED or name not in FILES):
                client.log_artifact(record.run_id, str(folder / name))
        client.set_terminated(record.run_id, record.status, record.ended_ms or now_ms())
    record.logged = True
    record.write(folder)


def _log_result(client: Any, record: RunRecord, result: dict[str, Any]) -> None:
    from mlflow.entities import Metric, RunTag

    time = record.ended_ms or now_ms()
    metrics = (Metric(name, value, time, step) for name, value, step in metrics_of(result))
    while batch := list(islice(metrics, _METRICS_A_BATCH)):
        client.log_batch(record.run_id, metrics=batch)
    tags = {"stop_reason": result["stop_reason"]}
    for name, about in result["plugins"].items():
        tags[f"plugin.{name.replace('/', '.')}"] = " ".join(
            filter(None, [about["code_hash"], about["package"]])
        )
    client.log_batch(record.run_id, tags=[RunTag(_safe(k), _fitted(v)) for k, v in tags.items()])


def _safe(name: str) -> str:
    return re.sub(r"[^\w.\- ]", "_", name)[:_LONGEST_NAME]


def _fitted(value: Any, longest: int = _LONGEST_VALUE) -> str:
    """Cut values stay distinct, by a hash of the whole."""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    text = text.encode(errors="backslashreplace").decode()
    if len(text) <= longest:
        return text
    return f"{text[: longest - 20]}… #{hashlib.sha256(text.encode()).hexdigest()[:12]}"
