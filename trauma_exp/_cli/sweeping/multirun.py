"""Hydra's `multirun`, with a `Sweep` between its sweeper and its launcher."""

import logging
from functools import partial
from typing import Any, cast

from hydra._internal.callbacks import Callbacks
from hydra.core.config_loader import ConfigLoader
from hydra.core.plugins import Plugins
from hydra.core.utils import configure_log
from hydra.types import HydraContext
from omegaconf import DictConfig, ListConfig, OmegaConf, flag_override

from trauma_exp._cli import ignored
from trauma_exp._cli.arguments import key_of
from trauma_exp._cli.folders import locked
from trauma_exp._cli.launch import Launch
from trauma_exp._cli.sweeping import tuning
from trauma_exp._cli.sweeping.regions import OverRegions
from trauma_exp._cli.sweeping.sweep import Sweep
from trauma_exp._cli.sweeping.worker import run_in_sweep
from trauma_exp._cli.tracking.passwords import hide
from trauma_exp._methods.plugins.registry import Registry

_SECRET_NAMES = ("PASSWORD", "TOKEN", "SECRET", "KEY")


def run_sweep(
    launch: Launch, registry: Registry, config: DictConfig, loader: ConfigLoader, command: str
) -> int:
    """Run every job of a sweep, and return the exit code."""
    overrides = cast(list[str], OmegaConf.to_container(config.hydra.overrides.task))
    _let_the_command_win(config, overrides)
    tuning.check_direction(config)
    tuning.check_storage(config)
    configure_log(config.hydra.hydra_logging, config.hydra.verbose)
    callbacks, name = Callbacks(config), config.hydra.job.config_name
    context = HydraContext(loader, callbacks)
    sweep = Sweep(launch, registry, config, context, command)
    callbacks.on_multirun_start(config=config, config_name=name)
    sweeper = Plugins.instance().instantiate_sweeper(
        hydra_context=context, task_function=partial(run_in_sweep, launch), config=config
    )
    holder: Any = getattr(sweeper, "sweeper", sweeper)  # Optuna's, for one, wraps another
    holder.launcher = OverRegions(sweep)
    holder.validate_batch_is_legal = lambda batch: None  # the sweep does, at a part of the cost
    logging.getLogger("optuna").setLevel(logging.WARNING)
    _hide_passwords(config)
    with locked(sweep.folder, many_runs=True):
        sweep.refuse_earlier_sweep()
        sweeper.sweep(overrides)
        callbacks.on_multirun_end(config=config, config_name=name)
        ignored.warn_of_idle_plugins(overrides, sweep.outcomes())
        code = sweep.conclude()
    tuning.tell_best(config, sweep.folder)
    return code


def _let_the_command_win(config: DictConfig, overrides: list[str]) -> None:
    """Drop a study's values for a key that was typed. Hydra fails to where one key has a `+`."""
    typed = {key_of(word): word.partition("=")[0] for word in overrides}
    params: Any = config.hydra.sweeper.get("params") or {}
    for key in [key for key in params if typed.get(key_of(key), key) != key]:
        with flag_override(params, "struct", False):
            del params[key]


def _hide_passwords(node: DictConfig | ListConfig) -> None:
    """Mask the config's secrets, since the sweeper saves it and submitit pickles it."""
    as_written: Any = OmegaConf.to_container(node)
    for key, value in enumerate(as_written) if isinstance(node, ListConfig) else as_written.items():
        if isinstance(value, dict | list):
            _hide_passwords(node[key])
        elif isinstance(value, str):
            is_secret = str(key).endswith(_SECRET_NAMES)  # as in `hydra.job.env_copy`
            if (hidden := "***" if is_secret else hide(value)) != value:
                node[key] = hidden
