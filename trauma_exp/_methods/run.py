"""From a case and a method to a result."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from trauma_exp._inputs.load import GivenPlan, plan_on
from trauma_exp._methods.contract import refuse_limits_not_honored
from trauma_exp._methods.dispatching import about_the_twin, under_rule
from trauma_exp._methods.drawn import OnTheRealCalls, about_the_draw
from trauma_exp._methods.method import DEFAULT_METHOD, Choice, Method
from trauma_exp._methods.plugins.plugin import ROLES
from trauma_exp._methods.plugins.registry import Registry, built_in_registry
from trauma_exp._methods.progress import Progress
from trauma_exp._methods.results.evaluation import SIMULATIONS
from trauma_exp._methods.results.result import Result, evaluations_of
from trauma_exp._methods.scoring import AUTO, Yardstick, alternative_to, scored
from trauma_exp._methods.setup import Setup
from trauma_exp._methods.toolkit import Toolkit
from trauma_exp._optimize.ceiling.ceiling import KINDS, REACH
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._problem.case import Case, sized_to
from trauma_exp._problem.contradictions import refuse_contradictions
from trauma_exp._problem.dispatch_rule import TWINS
from trauma_exp._problem.instance import tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._support.errors import InputError
from trauma_exp._support.settings import Number, check_type, one_of, settings_from

MODELS_FOLDER = "models"


def solve(
    case: Case,
    method: str = DEFAULT_METHOD,
    *,
    seed: int = 0,
    solver: Choice | None = None,
    estimator: Choice | None = None,
    initial_rho: Choice | None = None,
    update_rule: Choice | None = None,
    dispatch: Choice | None = None,
    demand: Choice | None = None,
    mip: Mapping[str, Any] | None = None,
    ceiling: str = AUTO,
    label: str | None = None,
) -> Result:
    """Find a plan with a method's preset, and score it.

    A role wins over the preset. It takes a plugin's name, a function or a module; or settings, with
    one of those as their name: `{"name": "mine", "weight": 0.3}`. A function takes its hook's
    arguments by name. `mip` holds the command line's `mip.*`, and `ceiling` is its setting.
    `label` names the method in a comparison.
    """
    return RunSettings.for_case(**locals()).run(case)


def evaluate(
    case: Case, plan: GivenPlan, *, dispatch: Choice | None = None, label: str | None = None
) -> Result:
    """Score a plan as it is, whatever the budgets say. It may be anything that `plan=` takes."""
    settings = RunSettings.for_case(case, "evaluate", dispatch=dispatch, label=label)
    return settings.evaluate(*plan_on(case, plan))


def toolkit_for(case: Case, seed: int = 0, **keywords: Any) -> Toolkit:
    """Return the `Toolkit` that a run on this case gives its plugins, to call a hook in a test.

    The keywords are those of `solve`, such as `method`, `update_rule` or `mip`.
    """
    return RunSettings.for_case(case, seed=seed, **keywords).toolkit(case)


def _check_case(case: Case) -> None:
    check_type("case", case, Case, "a Case, as load returns")


@dataclass(frozen=True)
class RunSettings:
    """All that decides a run besides its case. Python, the command line and studies run by this."""

    method: Method
    mip: MipSettings
    seed: int
    simulation: str
    ceiling: str
    own_label: str | None = None  # from `label=`

    @classmethod
    def of(
        cls,
        method: str | Method = DEFAULT_METHOD,
        *,
        seed: int = 0,
        mip: Mapping[str, Any] | None = None,
        ceiling: str = AUTO,
        simulation: str = AUTO,
        label: str | None = None,
        registry: Registry | None = None,
        **roles: Choice | None,
    ) -> "RunSettings":
        """Check the keywords of `solve`, and load the plugins that they choose."""
        check_type("method", method, (str, Method), "a method's name, such as 'search'")
        program = settings_from(MipSettings, "mip", {} if mip is None else mip)
        seed = Number(most=math.inf, whole=True)("seed", seed)  # NumPy takes seeds of any size
        simulation = one_of(*SIMULATIONS)("simulation", simulation)
        ceiling = one_of(AUTO, *KINDS)("ceiling", ceiling)
        if not isinstance(method, Method):
            method = Method.of(method, roles, registry or Registry())
        check_type("label", label, str | None, "a name for the method, as text")
        return cls(
            method, program, seed, simulation, ceiling, " ".join((label or "").split()) or None
        )

    @classmethod
    def for_case(
        cls, case: Case, method: str = DEFAULT_METHOD, dispatch: Choice | None = None, **others: Any
    ) -> "RunSettings":
        """Do as `of` does, with the dispatch rule of the case's world unless one is named."""
        _check_case(case)
        usual = tables_of(case.instance).world.dispatch
        name = dispatch
        if dispatch is None or isinstance(dispatch, Mapping):
            dispatch = {"name": usual, **(dispatch or {})}
            name = dispatch["name"]
        # `evaluate` may be called in a loop, and looking for plugins takes longer than simulating.
        are_names = isinstance(method, str) and isinstance(name, str)
        if are_names and method == "evaluate" and name in TWINS and ROLES.keys().isdisjoint(others):
            others["registry"] = built_in_registry()
        return cls.of(method, dispatch=dispatch, **others)

    def posed(self, case: Case) -> Case:
        """Return the case under the run's dispatch rule."""
        return under_rule(case, self.method.chosen["dispatch"])

    @property
    def label(self) -> str:
        return self.method.label(self.mip)

    def check(self, case: Case) -> None:
        """Raise whatever can be refused of this case before any solving."""
        _check_case(case)
        self.posed(case)
        if solver := self.method.chosen.get("solver"):
            from trauma_exp._optimize.program.backend import new_model  # `evaluate` needs none

            plugin = solver.plugin
            refuse_limits_not_honored(case.instance, plugin.origin.name, plugin.module)
            refuse_contradictions(case.instance)
            new_model(self.mip.backend)
        elif case.today is None:
            raise InputError(f"method={self.method.name} needs a plan to evaluate; give plan=FILE.")

    def toolkit(
        self,
        case: Case,
        progress: Progress | None = None,
        start: Plan | None = None,
        folder: Path | None = None,
    ) -> Toolkit:
        """Return the solver's toolkit, on the calls of the run's demand and no held-out one."""
        rng, models = np.random.default_rng(self.seed), folder and folder / MODELS_FOLDER
        case, given = self.posed(case), start or case.today
        setup = Setup(case.instance, self.method, self.mip, self.simulation, given, rng, models)
        return Toolkit(setup, progress or Progress())._on_the_demand()

    def run(
        self,
        case: Case,
        progress: Progress | None = None,
        *,
        start: Plan | None = None,
        folder: Path | None = None,
    ) -> Result:
        """Solve and score. The solver gets `start` for today's plan; `mip.write` uses `folder`."""
        self.check(case)
        if not (solver := self.method.chosen.get("solver")):
            assert case.today is not None
            return self.evaluate(case, case.today, progress)
        case, progress, started = self.posed(case), progress or Progress(), time.perf_counter()
        toolkit = self.toolkit(case, progress, start, folder)
        setup, seen = toolkit._setup, toolkit.instance
        told = OnTheRealCalls(case.instance, seen, self.simulation, progress)
        toolkit = Toolkit(setup, told)
        plan, reason = toolkit._solve_with(solver)
        seconds = time.perf_counter() - started
        progress.working("scoring the plan")
        thorough = getattr(solver.plugin.module, "WANTS_CLOSE_CEILING", False)
        yardstick = Yardstick(self.simulation, self.ceiling, thorough)
        result = scored(case, plan, yardstick, self.seed, progress)
        solved = any(iteration.objective is not None for iteration in told.iterations)
        draw = setup.draws.get(seen, {})
        result = replace(
            result,
            label=self.own_label,
            stop_reason=reason,
            iterations=tuple(told.iterations),
            seconds=seconds,
            alternatives=tuple(alternative_to(result, *offer) for offer in toolkit._offers),
            drawn=None if seen is case.instance else about_the_draw(seen, draw, solved),
        )
        return _with_plugins_traces(result, setup)

    def evaluate(self, case: Case, plan: Plan, progress: Progress | None = None) -> Result:
        """Score the plan as it is, against the ceiling of plans of its own size."""
        case = self.posed(case)
        yardstick = Yardstick(self.simulation, REACH if self.ceiling == AUTO else self.ceiling)
        rng, method = np.random.default_rng(self.seed), self.method.without_solver()
        setup = Setup(case.instance, method, self.mip, self.simulation, plan, rng)
        result = scored(sized_to(case, plan), plan, yardstick, self.seed, progress)
        return _with_plugins_traces(replace(result, label=self.own_label), setup)


def _with_plugins_traces(result: Result, setup: Setup) -> Result:
    """Ask each chosen plugin for its `figures`, and add all that the plugins left to the result."""
    method, rule = setup.method, tables_of(setup.instance).dispatch
    if "dispatch" in method.in_play():
        setup.about(method.chosen["dispatch"])
    if not rule.is_built_in and any("search" in each["algorithms"] for each in setup.used.values()):
        setup.warnings.append(about_the_twin(rule))
    step = max(0, len(result.iterations) - 1)
    for chosen in {c.plugin.code_hash: c for c in setup.method.chosen.values()}.values():
        if "figures" in chosen.plugin.hooks:
            for prefix, each in zip(("", "holdout."), evaluations_of(result), strict=False):
                for name, value in chosen.call("figures", each.instance, evaluation=each).items():
                    setup.log(name, value, step, prefix)
    case = replace(result.case, warnings=(*result.case.warnings, *setup.warnings))
    result = replace(result, method=method.label(setup.mip), choices=method.choices())
    return replace(result, case=case, plugins=setup.used, metrics=setup.metrics)
