"""Hand the command line to Hydra: compose the config, then run it once or sweep it."""

import pickle
import uuid
from argparse import Namespace
from pathlib import Path
from typing import Any

from hydra import initialize_config_dir
from hydra.core.config_search_path import ConfigSearchPath
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.errors import HydraException
from hydra.plugins.search_path_plugin import SearchPathPlugin
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from trauma_exp._cli import mistakes
from trauma_exp._cli.arguments import for_hydra
from trauma_exp._cli.flags import flag_parser
from trauma_exp._cli.groups import fill_config_store
from trauma_exp._cli.launch import Launch
from trauma_exp._methods.plugins.discovery import user_folders
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._support.bundled import bundled
from trauma_exp._support.errors import InputError


class _UsersConfigs(SearchPathPlugin):
    """`--config-dir`. Hydra makes the instance itself, so the folder is kept on the class."""

    folder: str | None = None

    def manipulate_search_path(self, search_path: ConfigSearchPath) -> None:
        if self.folder:
            if not Path(self.folder).is_dir():
                raise InputError(f"--config-dir {self.folder} is no folder.")
            search_path.append("command-line", f"file://{Path(self.folder).resolve()}")


def run_hydra(arguments: list[str]) -> int:
    """Returns the exit code."""
    mistakes.refuse_stray_words(arguments)
    flags, registry = flag_parser().parse_args(for_hydra(arguments)), Registry()
    mistakes.warn_of_unselected(registry, arguments)
    fill_config_store(registry)
    _UsersConfigs.folder = flags.config_dir
    Plugins.instance().register(_UsersConfigs)
    configs = Path(flags.config_path or bundled("conf")).resolve()
    try:
        with initialize_config_dir(str(configs), "trauma_exp", version_base="1.3"):
            return _act(GlobalHydra.instance().hydra, flags, registry, arguments)
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError(mistakes.explain(error, registry)) from None


def _act(hydra: Any, flags: Namespace, registry: Registry, arguments: list[str]) -> int:
    name, overrides = flags.config_name, flags.overrides
    launch = Launch(Path.cwd(), user_folders(), uuid.uuid4().hex[:12])
    if flags.hydra_help:
        hydra.hydra_help(name, flag_parser(), flags)
    elif flags.shell_completion:
        hydra.shell_completion(name, overrides)
    elif flags.cfg:
        hydra.show_cfg(name, overrides, flags.cfg, flags.package, flags.resolve)
    elif flags.info:
        hydra.show_info(flags.info, name, overrides)
    elif flags.experimental_rerun:
        config = pickle.loads(Path(flags.experimental_rerun).read_bytes())
        HydraConfig.instance().set_config(config)
        _run_once(launch, OmegaConf.masked_copy(config, [k for k in config if k != "hydra"]))
    elif flags.multirun or hydra.get_mode(name, overrides) == RunMode.MULTIRUN:
        from trauma_exp._cli.sweep import run_sweep

        config = hydra.compose_config(name, [*overrides, "hydra.mode=MULTIRUN"], RunMode.MULTIRUN)
        mistakes.refuse_lost_settings(config)
        return run_sweep(launch, registry, config, hydra.config_loader, arguments)
    else:
        _run_through_hydra(hydra, name, overrides, launch)
    return 0


def _run_through_hydra(hydra: Any, name: str, overrides: list[str], launch: Launch) -> None:
    def task(config: DictConfig) -> Exception | None:
        try:
            _run_once(launch, config)
        except Exception as error:
            return error  # raised below: Hydra would print a line of its own first
        return None

    if error := hydra.run(name, task, overrides).return_value:
        raise error


def _run_once(launch: Launch, config: DictConfig) -> None:
    from trauma_exp._cli.job import run_single

    mistakes.refuse_lost_settings(config)
    run_single(launch, config)
