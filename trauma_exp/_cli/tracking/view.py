"""A saved view of the runs. Left alone, the UI opens on language-model traces, its table of runs
shows no metric, and its charts come in the order of the alphabet."""

import json
from collections.abc import Sequence
from typing import Any

_KEY = "trauma-exp"
VIEW_TAG = f"mlflow.sharedViewState.{_KEY}"

_FIRST_PARAMS = ("instance", "method", "solver", "update_rule", "estimator", "initial_rho")
_SCORES = ("metrics.`r`", "metrics.`holdout.r`")
_COSTS = ("metrics.`max_gap`", "metrics.`total_seconds`")
_NAME = "attributes.`Run Name`"
_MOST_PARAMS = 12  # and a tag holds only 5,000 characters
_PX_A_LETTER, _PX_AROUND, _WIDEST_NAME_PX, _WIDEST_PX = 7, 60, 620, 260


def view_of(runs: Sequence[Any] = ()) -> str:
    """Return a view that shows the scores, and the parameters in which these runs differ."""
    longest = {
        f"params.`{name}`": max(len(text) for text in [name, *_values(runs, name)])
        for name in _varying(runs) or ("instance", "variant", "seed")
    }
    widths = dict.fromkeys(_SCORES, 110) | {c: min(_WIDEST_PX, _px(n)) for c, n in longest.items()}
    name_px = _px(max((len(run.info.run_name) for run in runs), default=40))
    state = {
        "selectedColumns": [*_SCORES, *longest, *_COSTS],
        "columnOrder": [_NAME, *_SCORES, *longest, *_COSTS],
        "columnWidths": {_NAME: min(_WIDEST_NAME_PX, name_px), **widths},
        "orderByKey": "attributes.`run_name`",
        "orderByAsc": True,
        "runsHiddenMode": "SHOW_ALL" if len(runs) <= 50 else "FIRST_20_RUNS",
        **_charts(),
    }
    return json.dumps(state, ensure_ascii=False)


def experiment_tags() -> dict[str, str]:
    return {"mlflow.experimentKind": "custom_model_development", VIEW_TAG: view_of()}


def link(server: str, experiment_id: str) -> str:
    query = f"workflowType=machine_learning&viewStateShareKey={_KEY}"
    return f"{server.rstrip('/')}/#/experiments/{experiment_id}/runs?{query}"


def _varying(runs: Sequence[Any]) -> list[str]:
    def order(name: str) -> tuple[int, str]:
        group = name.partition(".")[0]
        rank = _FIRST_PARAMS.index(group) if group in _FIRST_PARAMS else len(_FIRST_PARAMS)
        return rank + len(_FIRST_PARAMS) * (group == "instance" != name), name

    # `variant` says again what the others do.
    names = {name for run in runs for name in run.data.params} - {"variant"}
    varying = sorted((name for name in names if len(_values(runs, name)) > 1), key=order)
    return varying[:_MOST_PARAMS]


def _values(runs: Sequence[Any], name: str) -> set[str]:
    return {run.data.params[name] for run in runs if name in run.data.params}


def _charts() -> dict[str, Any]:
    """Return a section of charts for the top. The UI adds one for each other metric below it."""
    shown = [("holdout.r", "BAR"), ("r", "BAR"), ("r", "LINE")]
    charts = [
        {"uuid": f"{name}-{kind}", "type": kind, "metricKey": name, "metricSectionId": _KEY}
        | {"deleted": False, "isGenerated": False, "xAxisKey": "step", "lineSmoothness": 0}
        for name, kind in shown
    ]
    section = {"uuid": _KEY, "name": "Share of patients in time", "display": True}
    return {
        "compareRunCharts": charts,
        "compareRunSections": [section | {"isReordered": True}],
        "isAccordionReordered": True,
    }


def _px(letters: int) -> int:
    return _PX_AROUND + _PX_A_LETTER * letters
