"""What all the plugins of one run share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from trauma_exp._methods.method import Method
from trauma_exp._methods.plugins.plugin import Chosen
from trauma_exp._methods.results.evaluation import Evaluation, simulate
from trauma_exp._methods.results.metrics import is_own_metric
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.plan import Plan

_SIMPY_PLANS, _SIMPY_CALLS = 25, 20_000  # past either, the compiled replay repays its loading


@dataclass(frozen=True)
class Setup:
    """A run's means, and what its plugins leave. There is no way from here to a held-out call."""

    instance: Instance
    method: Method
    mip: MipSettings
    simulation: str
    given_plan: Plan | None
    rng: np.random.Generator
    models: Path | None = None  # the folder for `mip.write`
    used: dict[str, dict[str, Any]] = field(default_factory=dict)
    metrics: dict[str, list[tuple[int, float]]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    draws: dict[Instance, dict[str, Any]] = field(default_factory=dict)  # with their arguments

    def simulator(self) -> Callable[[Plan], Evaluation]:
        """Under `auto`, a solver's first few plans run in SimPy, and the many after compiled."""
        number, few = count(), min(_SIMPY_PLANS, _SIMPY_CALLS / len(self.instance.calls))

        @lru_cache(2)
        def simulated(plan: Plan) -> Evaluation:
            turns_compiled = next(number) >= few and self.simulation == "auto"
            return simulate(self.instance, plan, "compiled" if turns_compiled else self.simulation)

        return simulated

    def about(self, chosen: Chosen) -> dict[str, Any]:
        """Note that a plugin is called, and return what the result will store of it."""
        return self.used.setdefault(f"{chosen.role}/{chosen.plugin.origin.name}", chosen.about())

    def log(self, name: str, value: float, step: int, prefix: str = "") -> None:
        """Keep a plugin's metric, apart from any of the framework's own that has its name."""
        if is_own_metric(name):
            own, name = name, f"plugin.{name}"
            if name not in self.metrics:
                self.warnings.append(
                    f"A plugin logs {own!r}, which the framework logs itself, so the plugin's is "
                    f"kept as {name!r}. Give it another name."
                )
        self.metrics.setdefault(prefix + name, []).append((step, float(value)))
