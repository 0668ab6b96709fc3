"""What MLflow gets of a run's folder: its metrics, its tags and its files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from trauma_exp._cli.tracking.log import Entry
from trauma_exp._cli.tracking.record import FINISHED, RunRecord
from trauma_exp._methods.results.metrics import metrics_of
from trauma_exp._methods.results.stored import read_result_file
from trauma_exp._methods.run import MODELS_FOLDER
from trauma_exp._reports.run_folder import FILES

_OF_EACH_SOLVE = ("mip_status", "found_by", "bound_by")


def entry_of(folder: Path) -> Entry:
    # A failed run keeps its models too: they may be why it failed.
    models = [file.relative_to(folder) for file in sorted(folder.glob(f"{MODELS_FOLDER}/*.lp"))]
    if (record := RunRecord.read(folder)).status != FINISHED:
        return Entry(files=models)
    if record.figures:
        metrics = [(name, value, 0) for name, value in record.figures.items()]
        return Entry(metrics, files=[*map(Path, record.files)])
    result = read_result_file(folder / "result.json")
    return Entry(list(metrics_of(result)), _tags_of(result), [*map(Path, FILES), *models])


def _tags_of(result: Mapping[str, Any]) -> dict[str, str]:
    tags = {"stop_reason": result["stop_reason"], "unmet": " ".join(result["unmet"])}
    # Words cannot be metrics with steps, so each tag lists the iterations' in order.
    for name in _OF_EACH_SOLVE:
        if any(words := [iteration[name] for iteration in result["iterations"]]):
            tags[name] = ", ".join(word or "-" for word in words)
    for name, about in result["plugins"].items():
        words = [about["code_hash"], about["package"]]
        tags[f"plugin.{name.replace('/', '.')}"] = " ".join(filter(None, words))
    return tags
