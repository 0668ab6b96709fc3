"""A saved view of the runs. Left alone, the UI opens on language-model traces, and its table of
runs shows no metric."""

import json

_KEY = "trauma-exp"
_COLUMNS = {
    "params": ("instance", "variant", "seed"),
    "metrics": ("holdout.r", "r", "max_gap", "total_seconds"),
}
_STATE = {
    "selectedColumns": [f"{kind}.`{name}`" for kind, names in _COLUMNS.items() for name in names],
    "orderByKey": "attributes.`run_name`",
    "orderByAsc": True,
}

EXPERIMENT_TAGS = {
    "mlflow.experimentKind": "custom_model_development",
    f"mlflow.sharedViewState.{_KEY}": json.dumps(_STATE),
}


def link(server: str, experiment_id: str) -> str:
    query = f"workflowType=machine_learning&viewStateShareKey={_KEY}"
    return f"{server.rstrip('/')}/#/experiments/{experiment_id}/runs?{query}"
