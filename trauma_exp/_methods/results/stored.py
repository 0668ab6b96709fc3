"""The formats of `result.json`. Every reader gets the newest, whichever one was stored."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from trauma_exp._problem.problem import Problem
from trauma_exp._support.stored import read_stored

FORMAT = 2

_UNKNOWN_IN_1 = ("r_day", "r_night", "exact_share", "minutes_to_care", "flown_in_ground_reach")
# Runs pool only if their plugins' code is the same. These built-in plugins were edited for format 2
# and kept their rules, so their old hashes stand for the new. Those of the two-step baselines are
# missing on purpose: cMCLP has come to prefer the ground.
SAME_RULES = {
    "9f715ff002d4e9a8": "7ab7523d4aff886b",  # initial_rho/random
    "7342e328a0084491": "e57de4346f2620d1",  # solver/search
    "c69b62db0534da20": "1423c6bac7edaace",  # update_rule/loss_queue
    "08cea1084997f607": "8dfd581db892261f",  # update_rule/offered_load
}


def read_result(file: Path) -> dict[str, Any]:
    return migrated(read_stored(file, FORMAT))


def migrated(result: dict[str, Any]) -> dict[str, Any]:
    return _from_1(result) if result["format"] == 1 else result


def _from_1(result: dict[str, Any]) -> dict[str, Any]:
    """The world of format 1 is the default one. What it did not record is None."""
    solve = dict.fromkeys(("found_by", "bound_by", "mip_status"))
    return _score_from_1(result) | {
        "format": 2,
        "holdout": result["holdout"] and _score_from_1(result["holdout"]),
        "problem": asdict(Problem()) | result["problem"],
        "iterations": [iteration | solve for iteration in result["iterations"]],
        "plugins": {
            name: about | {"code_hash": SAME_RULES.get(about["code_hash"], about["code_hash"])}
            for name, about in result["plugins"].items()
        },
        "cost": None,
        "unmet": [],
        "unused": None,
        "alternatives": [],
        "metrics": {},
        "metric_steps": {},
    }


def _score_from_1(score: dict[str, Any]) -> dict[str, Any]:
    migrated_score: dict[str, Any] = {}
    for key, value in score.items():
        migrated_score[key] = value
        if key == "out_of_reach":
            migrated_score["not_flying"] = 0
    return migrated_score | {"ceiling_kind": "reach"} | dict.fromkeys(_UNKNOWN_IN_1)
