"""The formats of `result.json`. Every reader gets the newest, whichever one was stored."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from trauma_exp._methods.results.metrics import is_own_metric
from trauma_exp._problem.problem import Problem
from trauma_exp._support.stored import read_stored

FORMAT = 2

_UNKNOWN_IN_1 = ("r_day", "r_night", "exact_share", "minutes_to_care", "flown_in_ground_reach")


def read_result(file: Path) -> dict[str, Any]:
    """Read a `result.json` of any format, in the newest."""
    return migrated(read_stored(file, FORMAT))


def migrated(result: dict[str, Any]) -> dict[str, Any]:
    result = _from_1(result) if result["format"] == 1 else result
    result = result if "drawn" in result else _planned_on_the_log(result)
    logged = result.keys() & {"metrics", "metric_steps"}
    return result | {key: _kept_apart(result[key]) for key in logged}


def _planned_on_the_log(result: dict[str, Any]) -> dict[str, Any]:
    """Give a run from before there were demand plugins the one that does as it did."""
    if not result["choices"] or "demand" in result["choices"]:
        return result | {"drawn": None}
    about = {"code_hash": "e58871c75c2b7394", "package": None, "settings": {}}
    return result | {
        "choices": result["choices"] | {"demand": "log"},
        "plugins": {"demand/log": about} | result["plugins"],
        "drawn": None,
    }


def _kept_apart(logged: dict[str, Any]) -> dict[str, Any]:
    """Rename a plugin's metrics whose names the framework has since taken, as `log` now does."""
    return {f"plugin.{name}" if is_own_metric(name) else name: x for name, x in logged.items()}


def _from_1(result: dict[str, Any]) -> dict[str, Any]:
    """Raise format 1, whose world is the default one, to 2. What it did not record is None."""
    solve = dict.fromkeys(("found_by", "bound_by", "mip_status"))
    return _score_from_1(result) | {
        "format": 2,
        "holdout": result["holdout"] and _score_from_1(result["holdout"]),
        "problem": asdict(Problem()) | result["problem"],
        "iterations": [iteration | solve for iteration in result["iterations"]],
        "cost": None,
        "unmet": [],
        "unused": None,
        "alternatives": [],
        "metrics": {},
        "metric_steps": {},
    }


def _score_from_1(score: dict[str, Any]) -> dict[str, Any]:
    return score | {"not_flying": 0, "ceiling_kind": "reach"} | dict.fromkeys(_UNKNOWN_IN_1)
