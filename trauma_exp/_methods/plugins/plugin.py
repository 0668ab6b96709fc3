"""The roles, a loaded plugin, and a plugin that is chosen for a role with its settings."""

import importlib
import traceback
from collections.abc import Callable, Mapping
from dataclasses import MISSING, asdict, dataclass, fields, is_dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import pluggy

from trauma_exp._methods import contract
from trauma_exp._methods.plugins.discovery import Origin
from trauma_exp._methods.plugins.importing import own_bare_names
from trauma_exp._problem.instance import Instance
from trauma_exp._support.errors import InputError, PluginError, suggest


@dataclass(frozen=True)
class Role:
    """A part in a run that one plugin plays. Its name is a config group and a keyword of `solve`.

    Attributes:
        hook: The function of `hookspecs` that gives a module this role.
        breach: Says what is wrong with the hook's answer on an instance, or returns None.
        asked_by_solver: Whether it plays a part only where the solver asks for it; see `USES`.
    """

    hook: str
    breach: Callable[[Instance, Any], str | None]
    asked_by_solver: bool = True


ROLES = {
    "solver": Role("solve", contract.breach_of_answer, asked_by_solver=False),
    "estimator": Role("estimate_workload", contract.breach_of_workload),
    "initial_rho": Role("initial_rho", contract.breach_of_busy),
    "update_rule": Role("update_rule", contract.breach_of_busy),
    # Its answers are checked against each call, in `dispatching`.
    "dispatch": Role("dispatch", lambda instance, answer: None, asked_by_solver=False),
    "demand": Role("demand", contract.breach_of_demand, asked_by_solver=False),
}
# Every hook with the check of its answer: the roles', and those that a plugin may have besides.
HOOKS = {role.hook: role.breach for role in ROLES.values()} | {
    "stop_reason": contract.breach_of_reason,
    "figures": contract.breach_of_figures,
}
# The constants by which a module says something of itself, with their types; see `hookspecs`.
DECLARATIONS: dict[str, Any] = {
    "USES": tuple | list,
    "HONORS_FLOORS": int,
    "CHOOSES_CENTERS_FIRST": int,
    "WANTS_CLOSE_CEILING": int,
    "PAPER_NAME": str,
    "TWIN": str,
    "FOLLOWS_OBJECTIVE": int,
}


@dataclass(frozen=True)
class Plugin:
    """A module that has been loaded and checked, with its hooks and its default settings."""

    origin: Origin
    module: ModuleType
    code_hash: str
    hooks: Mapping[str, Callable[..., Any]]  # each calls this plugin alone
    defaults: Mapping[str, Any]

    @property
    def roles(self) -> list[str]:
        return [name for name, role in ROLES.items() if role.hook in self.hooks]

    @property
    def summary(self) -> str:
        return (self.module.__doc__ or "").strip().partition("\n")[0]

    @property
    def declarations(self) -> dict[str, Any]:
        """What the module declares, by the names in lower case."""
        return {
            name.lower(): [*map(str, value)] if name == "USES" else value
            for name, kind in DECLARATIONS.items()
            if isinstance(value := getattr(self.module, name, None), kind)
        }

    def choose(self, role: str, values: Mapping[str, Any]) -> "Chosen":
        return Chosen(role, self, self._settings(role, values))

    def _settings(self, role: str, values: Mapping[str, Any]) -> Any:
        from omegaconf import OmegaConf
        from omegaconf.errors import OmegaConfBaseException

        name = self.origin.name
        for key in values.keys() - self.defaults.keys():
            advice = suggest(str(key), self.defaults)
            raise InputError(f"{role}={name} has no setting {key!r}. {advice}")
        if not self.defaults:
            return None
        try:
            return OmegaConf.to_object(OmegaConf.merge(self.module.Settings, dict(values)))
        except OmegaConfBaseException as error:
            reason = str(error).partition("\n")[0]
            raise InputError(f"{role}.{error.full_key}, of {role}={name}: {reason}.") from None
        except ValueError as error:  # the plugin's own check, in __post_init__
            raise InputError(f"{role}={name}: {role}.{error}") from None


@dataclass(frozen=True)
class Chosen:
    """A plugin in one role, with the settings that the user gave it."""

    role: str
    plugin: Plugin
    settings: Any

    def call(self, hook: str, instance: Instance, **arguments: Any) -> Any:
        """Return the hook's answer. Any mistake raises a `PluginError` that names the plugin."""
        arguments |= {"instance": instance, "settings": self.settings}
        try:
            with own_bare_names():
                answer = self.plugin.hooks[hook](**arguments)
        except (PluginError, MemoryError):
            raise
        except InputError as error:
            raise self.fault(f"stopped: {error}") from error
        except (Exception, SystemExit) as error:
            raise self.fault(f"raised an exception:\n{authors_traceback(error)}") from error
        if breach := HOOKS[hook](instance, answer):
            raise self.fault(f"returned {breach}.")
        return answer

    def fault(self, what: str) -> PluginError:
        origin = self.plugin.origin
        return PluginError(f"The {self.role} {origin.name!r} ({origin.where}) {what}")

    def about(self) -> dict[str, Any]:
        """Return what a result stores of this plugin."""
        return {
            "code_hash": self.plugin.code_hash,
            "package": self.plugin.origin.package,
            "settings": asdict(self.settings) if self.settings else {},
            "declares": self.plugin.declarations,
            "algorithms": {},
        }


def authors_traceback(error: BaseException) -> str:
    """Format the traceback from the first frame of the plugin's own code on."""
    ours = (str(Path(file).parent) for file in (__file__, pluggy.__file__, importlib.__file__))
    not_theirs, entry = (*ours, "<frozen importlib"), error.__traceback__
    while entry and entry.tb_frame.f_code.co_filename.startswith(not_theirs):
        entry = entry.tb_next
    return "".join(traceback.format_exception(type(error), error, entry)).rstrip()


def defaults_of(module: ModuleType) -> dict[str, Any]:
    """Return the module's settings with their defaults, or raise ValueError if they are wrong."""
    kind = getattr(module, "Settings", None)
    if kind is None:
        return {}
    if not (isinstance(kind, type) and is_dataclass(kind)):
        raise ValueError("has a Settings that is no dataclass; mark the class with @dataclass.")
    names = [field.name for field in fields(kind)]
    for name, value in vars(kind).items():
        if name not in names and not name.startswith("_") and _is_plain(value):
            raise ValueError(f"has a setting without a type; write `{name}: float = …`.")
    for field in fields(kind):
        if field.default is MISSING and field.default_factory is MISSING:
            raise ValueError(f"has no default for its setting {field.name!r}; give it one.")
    if "name" in names:
        raise ValueError("has a setting called 'name', which is taken by its own name; rename it.")
    defaults = asdict(kind())
    for name, value in defaults.items():
        if not _is_plain(value):
            raise ValueError(
                f"has a setting {name!r} that is no number, text, truth value or list."
            )
    return defaults


def _is_plain(value: object) -> bool:
    if isinstance(value, list | tuple):
        return all(map(_is_plain, value))
    return value is None or type(value) in (bool, int, float, str)
