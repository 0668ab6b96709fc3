"""The formats of `result.json`. Every reader gets the newest, whichever one was stored."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from trauma_exp._methods.results.metrics import is_own_metric
from trauma_exp._problem.problem import Problem
from trauma_exp._support.stored import read_stored

FORMAT = 3

_UNKNOWN_IN_1 = ("r_day", "r_night", "exact_share", "minutes_to_care", "flown_in_ground_reach")
_ROLES_OF_3 = {"demand": ("log", "e58871c75c2b7394"), "dispatch": ("paper", "59309eac54bf2d6f")}


def read_result_file(file: Path) -> dict[str, Any]:
    """Read a `result.json` of any format, in the newest."""
    return migrated(read_stored(file, FORMAT))


def migrated(result: dict[str, Any]) -> dict[str, Any]:
    """Raise the content of a `result.json` to the newest format, one format at a time."""
    result = _from_1(result) if result["format"] == 1 else result
    result = _from_2(result) if result["format"] == 2 else result
    logged = result.keys() & {"metrics", "metric_steps"}
    return result | {key: _kept_apart(result[key]) for key in logged}


def _from_2(result: dict[str, Any]) -> dict[str, Any]:
    """Raise format 2 to 3. Its runs counted patients in time, under the paper's dispatch rule."""
    problem = asdict(Problem()) | result["problem"]
    holdout = result["holdout"] and _score_from_2(result["holdout"], problem["air_value"])
    result = _score_from_2(_with_roles_of_3(result), problem["air_value"])
    new = {"format": 3, "problem": problem, "holdout": holdout, "world": "paper", "drawn": None}
    return {"label": None, "plan_file": None} | result | new


def _score_from_2(score: dict[str, Any], air_value: float) -> dict[str, Any]:
    """Add the figures of format 3. Where a flight counted for less, some cannot be worked out."""

    def if_value_is_r(figure: Any) -> Any:
        return figure if air_value == 1 else None

    if today := score["today"]:
        today = today | {
            "value": if_value_is_r(today["r"]),
            "expected_r": today["r"],
            "mean_minutes": None,
            "value_gain": if_value_is_r(today["gain"]),
            "value_gain_interval": if_value_is_r(today["gain_interval"]),
        }
    discount = 0 if air_value == 1 else (1 - air_value) * score["air"] / score["calls"]
    return score | {
        "value": score["r"] - discount,
        "value_interval": if_value_is_r(score["interval"]),
        "expected_r": score["r"],
        "expected_r_interval": score["interval"],
        "mean_minutes": None,
        "mean_minutes_interval": None,
        "observed": None,
        "today": today,
    }


def _with_roles_of_3(result: dict[str, Any]) -> dict[str, Any]:
    """Give a solver's run from before these roles the plugins that do as it did."""
    if not result["choices"]:
        return result
    choices, plugins = dict(result["choices"]), dict(result["plugins"])
    for role, (name, code_hash) in _ROLES_OF_3.items():
        if role not in choices:
            choices[role] = name
            plugins[f"{role}/{name}"] = {"code_hash": code_hash, "package": None, "settings": {}}
    return result | {"choices": choices, "plugins": plugins}


def _kept_apart(logged: dict[str, Any]) -> dict[str, Any]:
    """Rename a plugin's metrics whose names the framework has since taken, as `log` now does."""
    return {f"plugin.{name}" if is_own_metric(name) else name: x for name, x in logged.items()}


def _from_1(result: dict[str, Any]) -> dict[str, Any]:
    """Raise format 1, whose world is the default one, to 2. What it did not record is None."""
    solve = dict.fromkeys(("found_by", "bound_by", "mip_status"))
    return _score_from_1(result) | {
        "format": 2,
        "holdout": result["holdout"] and _score_from_1(result["holdout"]),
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
