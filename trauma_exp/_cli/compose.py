"""Hand the command line to Hydra."""

import os
import sys
import uuid
from pathlib import Path
from typing import Any
from unittest.mock import patch

import hydra
from hydra.core.plugins import Plugins
from hydra.errors import HydraException
from omegaconf import DictConfig
from omegaconf.errors import OmegaConfBaseException

from trauma_exp._cli.arguments import for_hydra
from trauma_exp._cli.groups import fill_config_store
from trauma_exp._cli.launch import Launch
from trauma_exp._cli.mistakes import (
    explain,
    refuse_lost_settings,
    refuse_stray_words,
    warn_of_unselected,
)
from trauma_exp._methods.plugins.discovery import user_folders
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._support.bundled import bundled
from trauma_exp._support.errors import InputError


def run_hydra(arguments: list[str]) -> int:
    """Returns the exit code."""
    refuse_stray_words(arguments)
    registry = Registry()
    warn_of_unselected(registry, arguments)
    fill_config_store(registry)
    launch, sweeps = Launch(Path.cwd(), user_folders(), uuid.uuid4().hex[:12]), []
    errors: list[Exception] = []
    instantiate = Plugins.instantiate_launcher

    def supervised(plugins: Plugins, hydra_context: Any, task_function: Any, config: Any) -> Any:
        from trauma_exp._cli.sweep import Sweep

        def launcher_for(task: Any) -> Any:
            return instantiate(plugins, hydra_context, task, config)

        refuse_lost_settings(config)
        sweeps.append(Sweep(launch, registry, config, launcher_for, arguments))
        return sweeps[-1]

    @hydra.main(str(bundled("conf")), "config", version_base="1.3")
    def single(config: DictConfig) -> None:
        from trauma_exp._cli.job import run_single

        try:
            refuse_lost_settings(config)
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
            raise InputError(explain(error, registry)) from None
    return sweeps[0].conclude() if sweeps else 0
