"""A method: a plugin for each role, with its settings."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from functools import cache
from types import ModuleType
from typing import Any

import yaml

from trauma_exp._methods.plugins.plugin import ROLES, Chosen
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._problem.dispatch_rule import PAPER
from trauma_exp._support.bundled import bundled
from trauma_exp._support.errors import InputError, suggest

# A plugin's name, function or module; or a mapping of its settings, with one of those as `name`.
Choice = str | Callable[..., Any] | ModuleType | Mapping[str, Any]
DEFAULT_METHOD = "iterative"


@dataclass(frozen=True)
class Method:
    """The plugins of a run, and the name of the preset that they started from."""

    name: str
    registry: Registry
    chosen: Mapping[str, Chosen]  # without a solver, it evaluates the given plan

    @classmethod
    def of(cls, name: str, choices: Mapping[str, Choice | None], registry: Registry) -> "Method":
        """Return the preset of that name, with `choices` winning over it."""
        for keyword in choices.keys() - ROLES.keys():
            raise InputError(f"There is no keyword {keyword!r}. {suggest(keyword, ROLES)}")
        named = {}
        for role, default in preset(name).items():
            choice = choices.get(role)
            if choice is None or (isinstance(choice, str) and not choice):
                choice = {}
            given = dict(choice) if isinstance(choice, Mapping) else {"name": choice}
            named[role] = {"name": default} | given
        return cls.from_config(name, named, registry)

    @classmethod
    def from_config(cls, name: str, config: Mapping[str, Any], registry: Registry) -> "Method":
        """Return the method of a config, which has each role's `name` and settings."""
        chosen = {}
        for role in ROLES:
            # A stored config may be older than a role that every run now has.
            may_be_new = role != "solver" and not ROLES[role].asked_by_solver
            usual = {"name": preset(DEFAULT_METHOD)[role]} if may_be_new else {}
            settings = dict(config.get(role) or usual)
            if (plugin := settings.pop("name", None)) is not None:
                chosen[role] = registry.choose(role, plugin, settings)
            elif role != "solver":
                known = ", ".join(registry.plugins[role])
                raise InputError(f"{role} is unset; choose one of {known}.")
        return cls(name, registry, chosen)

    def without_solver(self) -> "Method":
        """Return the method that evaluates the given plan, with the other plugins as they are."""
        others = {role: chosen for role, chosen in self.chosen.items() if role != "solver"}
        return Method("evaluate", self.registry, others)

    def in_play(self) -> Mapping[str, Chosen]:
        """Return the plugins that may bear on a run. To evaluate a plan, only dispatch does."""
        if "solver" in self.chosen:
            return self.chosen
        dispatch = self.chosen["dispatch"]
        is_usual = dispatch.plugin.origin.name == PAPER and dispatch.plugin.origin.is_built_in
        return {} if is_usual else {"dispatch": dispatch}

    def choices(self) -> dict[str, str]:
        return {role: chosen.plugin.origin.name for role, chosen in self.in_play().items()}

    def label(self, mip: MipSettings) -> str:
        """Return the preset's name, and how the run departs from it."""
        solves, departures = "solver" in self.chosen, []
        usual = preset(self.name if self.name in preset_names() else DEFAULT_METHOD)
        for role, chosen in self.in_play().items():
            if (name := chosen.plugin.origin.name) != usual[role]:
                departures.append(f"{role}={name}")
            for key, value in chosen.about()["settings"].items():
                if value != chosen.plugin.defaults[key]:
                    departures.append(f"{role}.{key}={value}")
        for key, default in asdict(MipSettings()).items():
            if solves and getattr(mip, key) != default:
                departures.append(f"mip.{key}={getattr(mip, key)}")
        return " ".join([self.name if solves else "evaluate", *departures])


def preset_names() -> list[str]:
    return sorted(file.stem for file in (bundled("conf") / "method").glob("*.yaml"))


@cache
def preset(name: str) -> dict[str, str | None]:
    """Return the plugin for each role, from the same files that Hydra composes."""
    if name not in preset_names():
        raise InputError(f"There is no method {name!r}. {suggest(name, preset_names())}")
    plugins: dict[str, str | None] = {}
    for file in "config.yaml", f"method/{name}.yaml":
        for entry in yaml.safe_load((bundled("conf") / file).read_text("utf-8"))["defaults"]:
            if isinstance(entry, dict):
                plugins |= {key.removeprefix("override /"): value for key, value in entry.items()}
    return {role: plugins[role] for role in ROLES}
