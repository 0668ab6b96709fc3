"""What a batch of jobs chooses, by its overrides or by the files that they name."""

from collections.abc import Callable, Sequence

from hydra.core.config_loader import ConfigLoader
from omegaconf import DictConfig, OmegaConf

from trauma_exp._cli import terminal
from trauma_exp._cli.arguments import is_plugins_setting, key_of
from trauma_exp._methods.plugins.plugin import ROLES
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._support.errors import InputError, suggest

Overrides = Sequence[str]
Choices = Callable[[Overrides], DictConfig]


def choices_by(loader: ConfigLoader, sweep: DictConfig) -> Choices:
    """Return a function that gives a job the config of the first job with the same groups.

    Composing is slow. The first raises what Hydra would refuse: the rest differ only in values.
    """
    composed: dict[tuple[str, ...], DictConfig] = {}

    def is_group(key: str) -> bool:
        return "." not in key.partition("@")[0] and key != "seed"

    def config_like(job: Overrides) -> DictConfig:
        groups = tuple(word for word in job if is_group(key_of(word)))
        if groups not in composed:
            composed[groups] = loader.load_sweep_config(sweep, list(job))
        return composed[groups]

    return config_like


def fit_settings_to_plugins(
    jobs: Sequence[Overrides], registry: Registry, choices_of: Choices
) -> list[tuple[str, ...]]:
    """Drop from each job the settings that its plugins lack.

    So `update_rule=paper,mine update_rule.weight=0.3,0.5` is three distinct jobs. A setting that
    no job's plugin has is a mistake.
    """
    fitted, offered, dropped = [], set(), set()
    for job in jobs:
        typed = {key for key in map(key_of, job) if is_plugins_setting(key)}
        has = _settings_of(choices_of(job), registry, typed) if typed else set()
        offered |= has
        dropped |= typed - has
        fitted.append(tuple(word for word in job if key_of(word) not in typed - has))
    for key in sorted(dropped - offered):
        raise InputError(f"No plugin in this sweep has the setting {key}. {suggest(key, offered)}")
    return fitted


def launcher_named_by(configs: Sequence[DictConfig], sweep: DictConfig) -> DictConfig:
    """Return the launcher that the swept files agree on. Hydra itself reads none of theirs."""
    hydras = [config.hydra for config in {id(config): config for config in configs}.values()]
    listed = {key_of(key) for hydra in hydras for key in hydra.sweeper.get("params") or ()}
    read = [*(sweep.hydra.sweeper.get("params") or ()), *sweep.hydra.overrides.task]
    if listed - set(map(key_of, read)):
        terminal.warn(
            "The hydra.sweeper.params of a file that is itself swept are not read. "
            "Run each such file by its own command."
        )
    if len({OmegaConf.to_yaml(hydra.launcher) for hydra in hydras}) == 1:
        return hydras[0].launcher
    terminal.warn(
        "The swept files name different launchers, and a sweep has one, so none of them is used. "
        "Choose with hydra/launcher=NAME."
    )
    return sweep.hydra.launcher


def _settings_of(config: DictConfig, registry: Registry, typed: set[str]) -> set[str]:
    has = set()
    for role in (role for role in ROLES if config.get(role)):
        if plugin := registry.plugins[role].get(config[role].get("name")):
            has |= {f"{role}.{key}" for key in plugin.defaults}
        else:  # a broken one keeps its settings, and reports itself
            has |= {key for key in typed if key.startswith(f"{role}.")}
    return has
