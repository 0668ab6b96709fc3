"""Warn of settings that nothing reads. Hydra takes any key after a `+`, and any in a file."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, cast

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf

from trauma_exp._cli import PROGRAM, terminal
from trauma_exp._cli.arguments import key_of
from trauma_exp._cli.launch import JobOutcome
from trauma_exp._cli.settings import usual_settings
from trauma_exp._methods.plugins.plugin import ROLES
from trauma_exp._support.bundled import bundled


def warn_of_keys(config: DictConfig, launch_id: str) -> None:
    """Warn of the running job's unknown keys. Those of a section are refused by its checker."""
    given: Any = OmegaConf.to_container(config)
    usual = usual_settings()
    known = {*usual, *ROLES, "instance", "method", "world", "hydra"}
    extra = {key: value for key, value in given.items() if key not in known}
    extra |= {f"mlflow.{key}": None for key in given.get("mlflow", {}).keys() - usual["mlflow"]}
    hydra = OmegaConf.to_container(cast(DictConfig, HydraConfig.get()))
    # A setting is read, too, where another says ${its.name}.
    quoted = set(re.findall(r"\$\{(?:oc\.select:)?\.*(\w+)", f"{given}{hydra}"))
    for key, value in extra.items():
        if key not in quoted:
            _warn_once(f"Nothing reads the setting {key}. {_advice(key, value, known)}", launch_id)


def warn_of_single_run(overrides: Sequence[str]) -> None:
    for key in map(key_of, overrides):
        if key in ("objective", "hydra/launcher", "hydra/sweeper", "hydra.sweep.dir"):
            terminal.warn(f"Nothing reads the setting {key} in a single run; for a sweep, add -m.")


def warn_of_idle_plugins(overrides: Sequence[str], outcomes: Sequence[JobOutcome]) -> None:
    """Warn of chosen plugins that no solver called, which is known only afterward."""
    if not all(outcome.result for outcome in outcomes):
        return
    called = {name.partition("/")[0] for r in outcomes if r.result for name in r.result["plugins"]}
    for role in sorted({key_of(word).partition(".")[0] for word in overrides} & ROLES.keys()):
        if role not in called and role != "solver":
            terminal.warn(f"The method never called the {role}, so choosing it changed nothing.")


def warn_of_hidden_files(config_dir: Path) -> None:
    """Warn of a user's config that is hidden by a built-in file of the same name."""
    built_in = bundled("conf")
    for name in sorted(file.relative_to(built_in) for file in built_in.rglob("*.yaml")):
        if (config_dir / name).exists() and not config_dir.samefile(built_in):
            is_run = (config_dir / "run.json").exists()
            advice = f"To do that run again: {PROGRAM} repeat {config_dir}" if is_run else ""
            terminal.warn(
                f"Nothing reads {config_dir / name}, since a built-in file has that name. "
                f"{advice or 'Give it another.'}"
            )


def _advice(key: str, value: Any, known: set[str]) -> str:
    if isinstance(value, dict) and known & value.keys():
        return "Begin its file with the line `# @package _global_`."
    if isinstance(value, str) and "." not in key:
        return f"If {key}/{value}.yaml is meant, name the folder above {key}/ with --config-dir."
    return "Remove it, or see --help."


@cache
def _warn_once(text: str, launch_id: str) -> None:
    terminal.warn(text)
