"""A job's config, checked and put in the engine's terms."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from trauma_exp._cli.cases import shared_case
from trauma_exp._cli.launch import Launch
from trauma_exp._cli.tracking.record import versions
from trauma_exp._methods.method import Method
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._methods.pooling import is_current
from trauma_exp._methods.progress import Progress
from trauma_exp._methods.results.result import Result
from trauma_exp._methods.run import RunSettings
from trauma_exp._problem.case import Case
from trauma_exp._problem.instance import tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._support.settings import switch

_SWITCHES = ("draw", "resume", "overwrite")
_NOT_OF_THE_RESULT = (*_SWITCHES, "mlflow", "objective", "question", "sensitivity")


@dataclass(frozen=True)
class Request:
    """Everything that decides a job's result: its case, its settings and its start."""

    config: Mapping[str, Any]
    case: Case
    settings: RunSettings
    inputs: Mapping[str, str]  # the SHA-256 of each file that the case was read from, by its path
    start: Plan | None = None  # for the solver, in place of today's plan
    step: str = ""  # which of a study's runs it is

    @classmethod
    def of(cls, config: Mapping[str, Any], launch: Launch) -> "Request":
        for name in _SWITCHES:
            switch(name, config[name])
        method = Method.from_config(config["method"], config, Registry(launch.plugin_folders))
        others = {key: config[key] for key in ("seed", "mip", "simulation", "ceiling", "label")}
        settings = RunSettings.of(method, **others)
        case, inputs = shared_case(config, launch)
        return cls(config, case, settings, inputs)

    def checked(self) -> "Request":
        """Raise what `answer` would refuse, before anything is written."""
        self.settings.check(self.case)
        return self

    @property
    def method(self) -> Method:
        return self.settings.method

    @property
    def name(self) -> str:
        parts = self.case.name, self.settings.own_label, self.settings.label, self.step
        return " · ".join([*filter(None, parts), f"seed {self.config['seed']}"])

    def answer(self, progress: Progress, folder: Path) -> Result:
        return self.settings.run(self.case, progress, start=self.start, folder=folder)

    def key(self) -> str:
        """Return a key that is equal for jobs with the same config, data and plugin code."""
        config = {key: value for key, value in self.config.items() if key not in _NOT_OF_THE_RESULT}
        code = {role: chosen.plugin.code_hash for role, chosen in self.method.chosen.items()}
        data = [*self.inputs.values(), tables_of(self.case.instance).fingerprint]
        step = [self.step, self.start and self.start.to_dict()]
        parts = [config, code, data, step, versions()["trauma-exp"]]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:24]

    def has_same_plugins(self, result: Mapping[str, Any]) -> bool:
        """Say whether all that the stored run called, which the key cannot know, is unchanged."""
        return is_current(result, self.method.registry)

    def params(self) -> dict[str, Any]:
        problem = asdict(self.case.instance.problem) | {
            "capacity": self.config["problem"]["capacity"]
        }
        resolved = params_of({**self.config, "problem": problem, "step": self.step or None})
        return resolved | {"instance": self.case.name, "variant": self.settings.label}

    def tags(self) -> dict[str, str]:
        tags = {
            "job_key": self.key(),
            "data_fingerprint": tables_of(self.case.instance).fingerprint,
        }
        if self.case.synthetic:
            tags |= {"calls": "synthetic", "mlflow.note.content": self.case.synthetic}
        return tags


def params_of(config: Mapping[str, Any]) -> dict[str, Any]:
    """Flatten the config, with each group's choice at the top level."""
    relevant = {key: value for key, value in config.items() if key not in _NOT_OF_THE_RESULT}
    return {
        key.removesuffix(".name") if key.count(".") == 1 else key: value
        for key, value in _leaves(relevant)
    }


def _leaves(tree: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in tree.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, f"{prefix}{key}.")
        elif value is not None:
            yield f"{prefix}{key}", value
