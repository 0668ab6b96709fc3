"""All plugins, by role and name. A broken one is kept as its error, for whoever selects it."""

import inspect
import re
import threading
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import pluggy

from trauma_exp import hookspecs
from trauma_exp._methods.plugins import discovery
from trauma_exp._methods.plugins.discovery import FOLDERS_VARIABLE, USER_FOLDER, Origin
from trauma_exp._methods.plugins.plugin import (
    HOOKS,
    ROLES,
    Chosen,
    Plugin,
    authors_traceback,
    defaults_of,
)
from trauma_exp._support.errors import InputError, PluginError, suggest
from trauma_exp._support.settings import wrong

# Plugins older than these hooks may have helpers of the same names.
_ALSO_HELPERS_NAMES = {"dispatch", "demand", "figures"}
_LOADING = threading.RLock()  # a registry drops the modules that another may be importing


class Registry:
    """The plugins at hand. Each job builds its own, since launchers carry no loaded modules."""

    def __init__(self, folders: tuple[Path, ...] | None = None) -> None:
        self.plugins: dict[str, dict[str, Plugin]] = {role: {} for role in ROLES}
        self.broken: dict[tuple[str, str], str] = {}  # by role and name
        with _LOADING:
            for origin in discovery.discover(
                discovery.user_folders() if folders is None else folders
            ):
                self._add(origin)

    @property
    def has_users_plugins(self) -> bool:
        return not all(p.origin.is_built_in for of in self.plugins.values() for p in of.values())

    def _add(self, origin: Origin) -> None:
        try:
            plugin = load_plugin(origin)
        except PluginError as error:
            self.broken |= {(role, origin.name): str(error) for role in ROLES}
            return
        for role in plugin.roles:
            first = self.plugins[role].setdefault(origin.name, plugin)
            if first is not plugin:
                self.broken[role, origin.name] = (
                    f"The {role} {origin.name!r} ({origin.where}) takes a name that is already "
                    f"taken, by {first.origin.where}. Rename it."
                )

    def choose(self, role: str, name: Any, settings: Mapping[str, Any]) -> Chosen:
        """Choose a plugin by its name, or take a module or a function in its place."""
        if not isinstance(name, str):
            return self._given(role, name).choose(role, settings)
        if (role, name) in self.broken:
            raise PluginError(self.broken[role, name])
        if name not in self.plugins[role]:
            raise InputError(self.explain_missing(role, name))
        return self.plugins[role][name].choose(role, settings)

    def _given(self, role: str, code: Any) -> Plugin:
        hook = ROLES[role].hook
        if isinstance(code, ModuleType):
            plugin = load_plugin(discovery.module_origin(code))
        elif callable(code) and not isinstance(code, type):
            plugin = load_plugin(discovery.function_origin(code, hook))
        else:
            raise wrong(role, code, "a plugin's name, a function, a module, or a dict of settings")
        origin = plugin.origin
        if role not in plugin.roles:
            raise PluginError(
                f"The plugin {origin.name!r} ({origin.where}) is no {role}: it has no hook {hook}."
            )
        if self.plugins[role].get(origin.name, plugin).code_hash != plugin.code_hash:
            # Its runs must not pass for those of the plugin that has the name.
            origin = replace(origin, name=f"{origin.name}_{plugin.code_hash[:6]}")
        return replace(plugin, origin=origin)

    def explain_missing(self, role: str, name: str) -> str:
        for other in ROLES:
            if name in self.plugins[other]:
                return f"{name!r} is no {role}; choose it with {other}={name}."
        return (
            f"There is no {role} {name!r}. {suggest(name, self.plugins[role])} Your own plugins go "
            f"in ./{USER_FOLDER}/, or in a folder named by {FOLDERS_VARIABLE}."
        )


@cache
def built_in_registry() -> Registry:
    """Return the plugins that are in no user's folder, which are loaded once for the process."""
    return Registry(folders=())


def load_plugin(origin: Origin) -> Plugin:
    """Import and check a plugin. Whatever is wrong with it raises a `PluginError` that names it."""

    def fault(what: str) -> PluginError:
        return PluginError(f"The plugin {origin.name!r} ({origin.where}) {what}")

    is_a_word = re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", origin.name)
    is_a_value = origin.name.lower() in ("null", "true", "false", "inf", "nan")
    if not origin.function and (is_a_value or not is_a_word):
        raise fault("has a name that a command line cannot take; use letters, digits and _.")
    try:
        module = origin.load()
    except (Exception, SystemExit) as error:
        if origin.function:
            raise fault(str(error)) from None
        raise fault(f"failed to import:\n{authors_traceback(error)}") from error
    if not isinstance(module, ModuleType):
        raise fault("is no module; let the entry point name a module, with no colon.")
    try:
        if origin.function:
            hooks = {name: call for name, call in vars(module).items() if name in HOOKS}
        else:
            hooks = _hooks_of(module)
        return Plugin(
            origin, module, discovery.code_hash(origin, module), hooks, defaults_of(module)
        )
    except Exception as error:
        raise fault(str(error)) from error


def _hooks_of(module: ModuleType) -> dict[str, pluggy.HookCaller]:
    """Each plugin has a manager of its own, since a run calls the chosen one and no other."""
    manager = pluggy.PluginManager("trauma_exp")
    manager.add_hookspecs(hookspecs)
    functions = inspect.getmembers(module, inspect.isfunction)
    marks_any = any(manager.parse_hookimpl_opts(module, name) for name, _ in functions)
    hook_names = HOOKS.keys() - (_ALSO_HELPERS_NAMES if marks_any else set())
    for name, function in functions:
        marks = manager.parse_hookimpl_opts(module, name)
        if marks is not None:
            _check_signature(marks.get("specname") or name, function)
        elif name in hook_names and function.__module__ == module.__name__:
            raise ValueError(f"defines {name} without marking it; put @hookimpl above it.")
    manager.register(module)
    hooks = {caller.name: caller for caller in manager.get_hookcallers(module) or []}
    of_roles = [role.hook for role in ROLES.values()]
    if not hooks.keys() & of_roles:
        raise ValueError(
            f"has none of the hooks {', '.join(of_roles)}. Mark one with @hookimpl; "
            "or, if the file is no plugin, start its name with _."
        )
    return hooks


def _check_signature(hook: str, function: Any) -> None:
    if hook not in HOOKS:
        raise ValueError(f"marks {hook!r}, which is no hook. {suggest(hook, HOOKS)}")
    offered = inspect.signature(getattr(hookspecs, hook)).parameters
    for name, parameter in inspect.signature(function).parameters.items():
        # pluggy would quietly never pass these.
        if parameter.default is not parameter.empty or parameter.kind > parameter.VAR_POSITIONAL:
            raise ValueError(
                f"gives {hook} the keyword argument {name!r}. Hooks take plain arguments; "
                "settings go in a dataclass called Settings."
            )
        if name not in offered:
            raise ValueError(f"asks {hook} for {name!r}, which it lacks. {suggest(name, offered)}")
