"""Hand the command line to Hydra: compose the config, then run it once or sweep it."""

import pickle
from argparse import Namespace
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from typing import Any

import yaml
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

from trauma_exp._cli import PROGRAM, ignored, mistakes
from trauma_exp._cli.arguments import as_list, for_hydra, key_of, spelled_out
from trauma_exp._cli.case_file import with_case_file
from trauma_exp._cli.completion import complete, config_dir_typed
from trauma_exp._cli.flags import flag_parser
from trauma_exp._cli.groups import fill_config_store
from trauma_exp._cli.launch import Launch
from trauma_exp._cli.tracking import helper
from trauma_exp._cli.tracking.passwords import hide, without_secrets
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._support import shell
from trauma_exp._support.bundled import bundled
from trauma_exp._support.errors import InputError

_SWEEP = RunMode.MULTIRUN


class _UsersConfigs(SearchPathPlugin):
    """Adds `--config-dir` to the search. Hydra makes the instance, so the class has the folder."""

    folder: str | None = None

    def manipulate_search_path(self, search_path: ConfigSearchPath) -> None:
        if self.folder:
            if not Path(self.folder).is_dir():
                raise InputError(f"--config-dir {self.folder} is no folder.")
            search_path.append("command-line", f"file://{Path(self.folder).resolve()}")


def run_hydra(arguments: list[str]) -> int:
    """Run a job, a sweep or a study, and return the exit code."""
    arguments = with_case_file(spelled_out(arguments))
    mistakes.refuse_stray_words(arguments)
    flags, registry = flag_parser().parse_args(for_hydra(arguments)), Registry()
    mistakes.warn_of_unselected(registry, arguments)
    fill_config_store(registry)
    _UsersConfigs.folder = config_dir_typed() if flags.shell_completion else flags.config_dir
    Plugins.instance().register(_UsersConfigs)
    configs = Path(flags.config_path or bundled("conf")).resolve()
    try:
        with initialize_config_dir(str(configs), "trauma_exp", version_base="1.3"):
            if flags.config_dir and not flags.config_path:
                ignored.warn_of_hidden_files(Path(flags.config_dir))
            hydra = GlobalHydra.instance().hydra
            if flags.hydra_help or flags.shell_completion or flags.cfg or flags.info:
                _show(hydra, flags, registry)
                return 0
            with helper.running():
                return _run(hydra, flags, registry, arguments)
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError(mistakes.explain(error, registry)) from None
    except yaml.YAMLError as error:
        raise InputError(" ".join(["A config file is no YAML:", *str(error).split()])) from None


def _show(hydra: Any, flags: Namespace, registry: Registry) -> None:
    name, overrides = flags.config_name, flags.overrides
    if flags.hydra_help:
        hydra.hydra_help(name, flag_parser(), flags)
    elif flags.shell_completion:
        complete(overrides, hydra.config_loader, registry)
    elif flags.cfg:
        mistakes.refuse_several_values(overrides, "--cfg shows")
        with redirect_stdout(StringIO()) as text:
            hydra.show_cfg(name, overrides, flags.cfg, flags.package, flags.resolve)
        print(without_secrets(text.getvalue()), end="")
    else:
        mistakes.refuse_several_values(overrides, "--info shows")
        hydra.show_info(flags.info, name, overrides)


def _run(hydra: Any, flags: Namespace, registry: Registry, arguments: list[str]) -> int:
    launch = Launch.new(Path.cwd(), _where_configs_are(flags))
    if flags.experimental_rerun:
        config = pickle.loads(Path(flags.experimental_rerun).read_bytes())
        HydraConfig.instance().set_config(config)
        _run_once(launch, OmegaConf.masked_copy(config, [k for k in config if k != "hydra"]))
    elif (files := _by_groups(hydra, flags, arguments)).get("question"):
        # One job, with or without -m: a list of budgets is its steps.
        flags.overrides = [as_list(word, "problem.", "sensitivity.") for word in flags.overrides]
        mistakes.refuse_several_values(flags.overrides, f"study={files.question} is")
        _run_through_hydra(hydra, flags, launch)
    elif flags.multirun or files.hydra.mode == _SWEEP:
        from trauma_exp._cli.sweeping.multirun import run_sweep

        overrides = [*_overrides(arguments, sweep=True), "hydra.mode=MULTIRUN"]
        config = hydra.compose_config(flags.config_name, overrides, _SWEEP)
        mistakes.refuse_lost_settings(config, overrides)
        command = shell.join([*PROGRAM.split(), *map(hide, arguments)])
        return run_sweep(launch, registry, config, hydra.config_loader, command)
    else:
        _run_through_hydra(hydra, flags, launch)
    return 0


def _overrides(arguments: list[str], sweep: bool) -> list[str]:
    return flag_parser().parse_args(for_hydra(arguments, sweep)).overrides


def _by_groups(hydra: Any, flags: Namespace, arguments: list[str]) -> DictConfig:
    """Compose just enough of the config to tell whether it asks for a sweep or a study."""
    deciding = [
        word
        for word in _overrides(arguments, sweep=True)
        if "." not in key_of(word) or key_of(word) in ("hydra.mode", "hydra.searchpath")
    ]
    return hydra.compose_config(flags.config_name, deciding, _SWEEP)


def _where_configs_are(flags: Namespace) -> tuple[str, ...]:
    """Return the words that a job's recorded command needs besides its own overrides."""
    given = {"-cd": flags.config_dir, "-cp": flags.config_path}
    given["-cn"] = flags.config_name if flags.config_name != "config" else None
    paths = [word for word in flags.overrides if key_of(word) == "hydra.searchpath"]
    return (*(word for flag, value in given.items() if value for word in (flag, value)), *paths)


def _run_through_hydra(hydra: Any, flags: Namespace, launch: Launch) -> None:
    def task(config: DictConfig) -> Exception | None:
        try:
            _run_once(launch, config)
        except Exception as error:
            return error  # raised below: Hydra would print a line of its own first
        return None

    ignored.warn_of_single_run(flags.overrides)
    if error := hydra.run(flags.config_name, task, flags.overrides).return_value:
        raise error


def _run_once(launch: Launch, config: DictConfig) -> None:
    from trauma_exp._cli.job import Job

    overrides: Any = OmegaConf.to_container(HydraConfig.get().overrides.task)
    mistakes.refuse_lost_settings(config, overrides)
    ignored.warn_of_keys(config, launch.id)
    if config.get("question"):
        from trauma_exp._cli.questions import run_question

        run_question(launch, config)
    else:
        job = Job.of(launch, config)
        ignored.warn_of_idle_plugins(overrides, [job.run_alone(job.request())])
