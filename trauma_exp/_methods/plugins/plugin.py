"""A loaded plugin, and one chosen for a role with its settings."""

from collections.abc import Mapping
from dataclasses import MISSING, asdict, dataclass, fields, is_dataclass
from types import ModuleType
from typing import Any

import pluggy

from trauma_exp._methods.plugins.discovery import Origin
from trauma_exp._methods.plugins.frames import authors_traceback
from trauma_exp._support.errors import InputError, PluginError, suggest

# The config groups, each with the hook that gives a module that role.
ROLES = {
    "solver": "solve",
    "estimator": "estimate_workload",
    "initial_rho": "initial_rho",
    "update_rule": "update_rule",
}


@dataclass(frozen=True)
class Plugin:
    origin: Origin
    module: ModuleType
    code_hash: str
    hooks: Mapping[str, pluggy.HookCaller]  # each calls this plugin alone
    defaults: Mapping[str, Any]

    @property
    def roles(self) -> list[str]:
        return [role for role, hook in ROLES.items() if hook in self.hooks]

    @property
    def summary(self) -> str:
        return (self.module.__doc__ or "").strip().partition("\n")[0]

    def choose(self, role: str, values: Mapping[str, Any]) -> "Chosen":
        return Chosen(role, self, self._settings(role, values))

    def _settings(self, role: str, values: Mapping[str, Any]) -> Any:
        from omegaconf import OmegaConf
        from omegaconf.errors import OmegaConfBaseException

        name = self.origin.name
        for key in values.keys() - self.defaults.keys():
            raise InputError(f"{role}={name} has no setting {key!r}. {suggest(key, self.defaults)}")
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
    role: str
    plugin: Plugin
    settings: Any

    def call(self, hook: str, **arguments: Any) -> Any:
        try:
            return self.plugin.hooks[hook](settings=self.settings, **arguments)
        except (PluginError, MemoryError):
            raise
        except InputError as error:
            raise self.fault(f"stopped: {error}") from error
        except (Exception, SystemExit) as error:
            raise self.fault(f"raised an exception:\n{authors_traceback(error)}") from error

    def fault(self, what: str) -> PluginError:
        origin = self.plugin.origin
        return PluginError(f"The {self.role} {origin.name!r} ({origin.where}) {what}")

    def about(self) -> dict[str, Any]:
        return {
            "code_hash": self.plugin.code_hash,
            "package": self.plugin.origin.package,
            "settings": asdict(self.settings) if self.settings else {},
        }


def defaults_of(module: ModuleType) -> dict[str, Any]:
    """The module's settings and their defaults. Raises ValueError if they cannot be settings."""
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
