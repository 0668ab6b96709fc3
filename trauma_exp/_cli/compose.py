"""Hand the command line to Hydra, and put its errors in our words."""

import os
import re
import sys
import uuid
from collections.abc import Iterator
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any
from unittest.mock import patch

import hydra
import yaml
from hydra.core.config_store import ConfigStore
from hydra.core.plugins import Plugins
from hydra.errors import HydraException, MissingConfigException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from trauma_exp._cli import terminal
from trauma_exp._cli.arguments import for_hydra, is_sweep
from trauma_exp._cli.launch import Launch
from trauma_exp._cli.main import COMMANDS
from trauma_exp._files.bundled import bundled
from trauma_exp._model.errors import InputError, suggest
from trauma_exp._plugins.discovery import user_folders
from trauma_exp._plugins.plugin import ROLES
from trauma_exp._plugins.registry import Registry
from trauma_exp._reading.settings import FileSettings
from trauma_exp._scenarios.days import DaySettings


def run_hydra(arguments: list[str]) -> int:
    """Returns the exit code."""
    _refuse_stray_words(arguments)
    registry = Registry()
    _warn_of_unselected(registry, arguments)
    _fill_config_store(registry)
    launch, sweeps = Launch(Path.cwd(), user_folders(), uuid.uuid4().hex[:12]), []
    errors: list[Exception] = []
    instantiate = Plugins.instantiate_launcher

    def supervised(plugins: Plugins, hydra_context: Any, task_function: Any, config: Any) -> Any:
        from trauma_exp._cli.sweep import Sweep

        def launcher_for(task: Any) -> Any:
            return instantiate(plugins, hydra_context, task, config)

        sweeps.append(Sweep(launch, registry, config, launcher_for, arguments))
        return sweeps[-1]

    @hydra.main(str(bundled("conf")), "config", version_base="1.3")
    def single(config: DictConfig) -> None:
        from trauma_exp._cli.job import run_single

        try:
            run_single(launch, config)
        except Exception as error:
            errors.append(error)  # raised below: Hydra would print a line of its own first

    with (
        patch.object(sys, "argv", ["trauma_exp", *for_hydra(arguments)]),
        patch.dict(os.environ, HYDRA_FULL_ERROR="1"),  # so that errors reach us
        # Hydra has no hook around a launcher, and its own lose the other jobs when one fails.
        patch.object(Plugins, "instantiate_launcher", supervised),
    ):
        try:
            single()
            if errors:
                raise errors[0]
        except (HydraException, OmegaConfBaseException) as error:
            raise InputError(_explain(error, registry, is_sweep(arguments))) from None
    return sweeps[0].conclude() if sweeps else 0


def _fill_config_store(registry: Registry) -> None:
    """Plain dicts only: launchers carry the store to workers that lack the plugins' classes."""
    store = ConfigStore.instance()
    for role, name in registry.broken:  # so that choosing one leads to its error
        store.store(group=role, name=name, node={"name": name})
    for role, plugins in registry.plugins.items():
        for name, plugin in plugins.items():
            store.store(group=role, name=name, node={"name": name, **plugin.defaults})
    store.store(group="instance", name="file_settings", node=_file_settings())
    for file in (bundled("experiments") / "studies").glob("*.yaml"):
        study = yaml.safe_load(file.read_text(encoding="utf-8"))
        store.store(group="study", name=file.stem, node=study, package="_global_")
    OmegaConf.register_new_resolver("unique", _unique, use_cache=True, replace=True)


def _unique() -> str:
    return uuid.uuid4().hex[:4]


def _file_settings() -> dict[str, Any]:
    settings = (*fields(FileSettings), *fields(DaySettings))
    return {field.name: {} if field.default is MISSING else field.default for field in settings}


def _warn_of_unselected(registry: Registry, arguments: list[str]) -> None:
    """A selected one is an error, from the job that wants it."""
    typed = dict(word.split("=", 1) for word in arguments if "=" in word)
    defaults = yaml.safe_load((bundled("conf") / "config.yaml").read_text("utf-8"))["defaults"]
    chosen = {
        k: v for entry in defaults if isinstance(entry, dict) for k, v in entry.items()
    } | typed
    selected = {
        fault for (role, name), fault in registry.broken.items() if name in chosen[role].split(",")
    }
    for fault in sorted(set(registry.broken.values()) - selected):
        first, *rest = fault.splitlines()
        terminal.warn(" ".join([first, *rest[-1:]]))


def _refuse_stray_words(arguments: list[str]) -> None:
    for before, word in zip(["", *arguments], arguments, strict=False):
        follows_flag = before.startswith("-") and before not in ("-m", "--multirun")
        if "=" not in word and not word.startswith(("-", "~")) and not follows_flag:
            raise InputError(
                f"{word!r} is neither a setting such as instance=jan9, nor a command "
                f"({', '.join(COMMANDS)}). Put a value with spaces in quotes. See --help."
            )


def _explain(error: Exception, registry: Registry, sweep: bool) -> str:
    text = str(error).strip()
    if isinstance(error, MissingConfigException) and error.missing_cfg_file:
        group, _, name = error.missing_cfg_file.rpartition("/")
        if group in ROLES:
            return registry.explain_missing(group, name)
        if name.startswith("submitit"):
            return f"{group}={name} needs the extra: pip install hydra-submitit-launcher"
        options = set(error.options or []) - {"file_settings"}
        return f"There is no {group} {name!r}. {suggest(name, options)}"
    if unknown := re.match(r"Could not override '([^']+)'", text):
        return _explain_unknown(unknown[1], registry)
    if ambiguous := re.match(r"Ambiguous value for argument '(.*)'", text):
        return f"{ambiguous[1]} lists several values. To run them all, add -m."
    lines = [*text.splitlines()[:2], *str(error.__cause__ or "").splitlines()[:1]]
    return " ".join(line.strip() for line in lines if "http" not in line) + " See --help."


def _explain_unknown(key: str, registry: Registry) -> str:
    group, _, name = key.partition(".")
    if group == "instance" and name in _file_settings():
        return f"{key} is a setting of instance=files; add that."
    owners = [n for n, plugin in registry.plugins.get(group, {}).items() if name in plugin.defaults]
    if owners:
        return f"{key} is a setting of {group}={owners[0]}, which is not the one chosen."
    return f"There is no setting {key}. {suggest(key, _all_keys(registry))}"


def _all_keys(registry: Registry) -> Iterator[str]:
    config = yaml.safe_load((bundled("conf") / "config.yaml").read_text(encoding="utf-8"))
    yield from ("instance", "method", "study", *ROLES)
    for key, value in (config | {"instance": _file_settings()}).items():
        yield from (f"{key}.{name}" for name in value) if isinstance(value, dict) else [key]
    for role, plugins in registry.plugins.items():
        yield from (f"{role}.{name}" for plugin in plugins.values() for name in plugin.defaults)
