"""What a job is worth to a sweeper that searches, such as Optuna's, and what that found."""

import math
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml
from omegaconf import DictConfig, ListConfig

from trauma_exp._cli import terminal
from trauma_exp._cli.arguments import as_typed
from trauma_exp._cli.launch import JobOutcome
from trauma_exp._methods.results.metrics import figures_of
from trauma_exp._support.errors import InputError, suggest

_MORE_IS_BETTER = ("r", "holdout.r", "gain", "holdout.gain")


def values_of(config: DictConfig, outcomes: Sequence[JobOutcome]) -> list[Any]:
    """Return each job's objective, or its list of them. A failed job gets the worst values."""
    names = _objectives(config)
    figures = [figures_of(r.result) if r.result else {} for r in outcomes]
    known = {name for each in figures for name in each}
    for name in (name for name in names if known and name not in known):
        advice = "Hold days out, as with instance.holdout_share=0.3." * (name == "holdout.r")
        raise InputError(f"objective={name}: no run has it. {advice or suggest(name, known)}")
    # Not NaN, at which Optuna's sweeper gives up.
    directions = _listed(config.hydra.sweeper.get("direction") or ListConfig([""] * len(names)))
    worst = [-math.inf if each.endswith("maximize") else math.inf for each in directions]
    values = [list(map(each.get, names, worst)) for each in figures]
    return [each if len(names) > 1 else each[0] for each in values]


def check_direction(config: DictConfig) -> None:
    """Refuse or warn of directions that do not fit `objective`. Optuna's default minimizes."""
    if (given := config.hydra.sweeper.get("direction")) is None:
        return
    names, directions = _objectives(config), _listed(given)
    if len(names) != len(directions):
        raise InputError(
            f"objective names {len(names)} figures, and hydra.sweeper.direction has "
            f"{len(directions)}; give a direction for each."
        )
    for name, direction in zip(names, directions, strict=True):
        if name in _MORE_IS_BETTER and direction.endswith("minimize"):
            terminal.warn(
                f"The sweeper looks for the lowest {name}; set hydra.sweeper.direction=maximize."
            )


def check_storage(config: DictConfig) -> None:
    """Refuse Optuna's database where it would fail on an assertion, having spoiled the file."""
    if config.hydra.sweeper.get("storage") and "optuna" in config.hydra.sweeper._target_:
        optuna, sqlalchemy = (int(version(name).split(".")[0]) for name in ("optuna", "sqlalchemy"))
        if optuna < 3 and sqlalchemy >= 2:
            raise InputError(
                "hydra.sweeper.storage cannot be used: Hydra's sweeper needs Optuna 2, whose "
                "database does not work with SQLAlchemy 2. Remove it. Every trial is in MLflow, "
                "and resume=true skips those that come up again."
            )


def tell_best(config: DictConfig, folder: Path) -> None:
    """Print the best trials, from the file that Optuna's sweeper leaves."""
    file, names = folder / "optimization_results.yaml", _objectives(config)
    if "direction" not in config.hydra.sweeper or not file.exists():
        return
    found = yaml.safe_load(file.read_text(encoding="utf-8"))
    only = {"params": found.get("best_params"), "values": [found.get("best_value")]}
    trials = [t for t in found.get("solutions", [only]) if all(map(math.isfinite, t["values"]))]
    for trial in trials:
        figures = (f"{name} {x:.4g}" for name, x in zip(names, trial["values"], strict=True))
        settings = (as_typed(f"{key}={value}") for key, value in trial["params"].items())
        terminal.say(f"Best trial: {', '.join(figures)}, with {' '.join(settings)}", "bold")
    if trials and any(name.startswith("holdout.") for name in names):
        terminal.say("The held-out days chose it, so they flatter it. Test it on other days.")


def _objectives(config: DictConfig) -> list[str]:
    return _listed(config.get("objective", "r"))


def _listed(value: Any) -> list[str]:
    return [str(each) for each in (value if isinstance(value, ListConfig) else [value])]
