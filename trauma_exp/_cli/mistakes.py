"""Find mistakes on the command line, and put Hydra's errors into our own words."""

import re
from collections.abc import Iterator
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import MissingConfigException
from omegaconf import DictConfig, OmegaConf

from trauma_exp._cli import terminal
from trauma_exp._cli.arguments import as_typed, key_of
from trauma_exp._cli.commands import COMMANDS
from trauma_exp._cli.settings import bundled_config, file_settings, usual_settings
from trauma_exp._methods.plugins.plugin import ROLES
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._support.errors import InputError, suggest
from trauma_exp._support.extras import install_command

_EXTRAS = {
    "submitit": ("slurm", "hydra-submitit-launcher"),
    "optuna": ("tuning", "hydra-optuna-sweeper"),
}


def warn_of_unselected(registry: Registry, arguments: list[str]) -> None:
    """Warn of broken plugins that are not chosen. A chosen one is its job's error."""
    typed = dict(word.split("=", 1) for word in arguments if "=" in word)
    defaults = bundled_config()["defaults"]
    chosen = {
        k: v for entry in defaults if isinstance(entry, dict) for k, v in entry.items()
    } | typed
    selected = {
        fault for (role, name), fault in registry.broken.items() if name in chosen[role].split(",")
    }
    for fault in sorted(set(registry.broken.values()) - selected):
        first, *rest = fault.splitlines()
        terminal.warn(" ".join([first, *rest[-1:]]))


def refuse_stray_words(arguments: list[str]) -> None:
    for before, word in zip(["", *arguments], arguments, strict=False):
        follows_flag = before.startswith("-") and before not in ("-m", "--multirun")
        if "=" not in word and not word.startswith(("-", "~")) and not follows_flag:
            raise InputError(
                f"{word!r} is neither a setting such as instance=jan9, nor a command "
                f"({', '.join(COMMANDS)}). Put a value with spaces in quotes. See --help."
            )


def refuse_lost_settings(config: DictConfig, overrides: list[str]) -> None:
    """Hydra lets `problem=3` replace a whole section, and `~seed` delete a setting."""
    given: Any = OmegaConf.to_container(config)
    usual = usual_settings() | {"instance": {"name": ""}, "method": ""}
    for key in (key_of(word) for word in overrides if word.startswith("~")):
        section, _, name = key.partition(".")
        if section in usual and (not name or name in (usual[section] or ())):
            raise InputError(f"{key} cannot be removed; give it a value.")
    for key, keys in usual.items():
        if isinstance(keys, dict) and not isinstance(given.get(key, {}), dict):
            name = next(iter(keys))
            raise InputError(f"{key} is a section; set one of its keys, such as {key}.{name}.")
    swept = {key_of(word) for word in overrides}  # a sweep's own config lacks the groups it sweeps
    for key in {"instance", "method"} - given.keys() - swept:
        raise InputError(
            f"The config has no {key}. Begin your own config with `defaults: [config, _self_]`."
        )


def refuse_several_values(overrides: list[str], it_is: str) -> None:
    for override in OverridesParser.create().parse_overrides(overrides):
        if override.is_sweep_override():
            raise InputError(
                f"{it_is} one job, so each setting needs a single value, and "
                f"{as_typed(override.input_line or '')} has several."
            )


def explain(error: Exception, registry: Registry) -> str:
    text = str(error).strip()
    if isinstance(error, MissingConfigException) and error.missing_cfg_file:
        group, _, name = error.missing_cfg_file.rpartition("/")
        if group in ROLES:
            return registry.explain_missing(group, name)
        if group.startswith("hydra/") and (extra := _EXTRAS.get(name.partition("_")[0])):
            return f"{group}={name} needs an extra: {install_command(*extra)}"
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
    if group == "instance" and name in file_settings():
        return f"{key} is a setting of instance=files; add that."
    if key.startswith(("hydra.launcher.", "hydra.sweeper.")):
        kind = key.split(".")[1]
        return f"The {kind} has no setting {key}. Choose one that has, with hydra/{kind}=NAME."
    owners = [n for n, plugin in registry.plugins.get(group, {}).items() if name in plugin.defaults]
    if owners:
        return f"{key} is a setting of {group}={owners[0]}, which is not the one chosen."
    return f"There is no setting {key}. {suggest(key, all_keys(registry))}"


def all_keys(registry: Registry) -> Iterator[str]:
    yield from ("instance", "method", "study", *ROLES)
    usual = usual_settings()
    for key, value in (usual | {"instance": usual["instance"] | file_settings()}).items():
        yield from (f"{key}.{name}" for name in value) if isinstance(value, dict) else [key]
    for role, plugins in registry.plugins.items():
        yield from (f"{role}.{name}" for plugin in plugins.values() for name in plugin.defaults)
