"""From a case and a method to a result."""

import os
import time
from collections.abc import Mapping
from dataclasses import fields, replace
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from trauma_exp._inputs.reading.plan_file import read_plan
from trauma_exp._methods.contract import refuse_limits_not_honored
from trauma_exp._methods.method import Choice, Method
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._methods.progress import Progress
from trauma_exp._methods.results.evaluation import check_simulation
from trauma_exp._methods.results.result import Result
from trauma_exp._methods.scoring import AUTO, Yardstick, alternative_to, check_ceiling, scored
from trauma_exp._methods.toolkit import Setup, Toolkit
from trauma_exp._optimize.ceiling.ceiling import REACH
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._problem.case import Case
from trauma_exp._problem.contradictions import refuse_contradictions
from trauma_exp._problem.instance import with_budgets_of
from trauma_exp._problem.plan import Plan
from trauma_exp._support.errors import InputError, suggest

MODELS_FOLDER = "models"


def solve(
    case: Case,
    method: str = "iterative",
    *,
    seed: int = 0,
    solver: Choice | None = None,
    estimator: Choice | None = None,
    initial_rho: Choice | None = None,
    update_rule: Choice | None = None,
    mip: Mapping[str, Any] | None = None,
    ceiling: str = AUTO,
) -> Result:
    """Find a plan with a method's preset, and score it.

    A role takes a plugin's name, or its settings as in `{"name": "mine", "weight": 0.3}`, and
    wins over the preset. `mip` holds the command line's `mip.*`, and `ceiling` is its setting.
    """
    choices = {
        "solver": solver,
        "estimator": estimator,
        "initial_rho": initial_rho,
        "update_rule": update_rule,
    }
    chosen = Method.of(method, choices, Registry())
    return run(case, chosen, mip_settings(mip or {}), seed, ceiling=ceiling)


def evaluate(case: Case, plan: Plan | str | os.PathLike[str]) -> Result:
    """Score a plan, or a plan's file, as it is, whatever the budgets say."""
    plan = plan if isinstance(plan, Plan) else read_plan(os.fspath(plan))
    return _evaluated(case, plan, Yardstick(ceiling=REACH), seed=0)


def mip_settings(values: Mapping[str, Any]) -> MipSettings:
    known = [field.name for field in fields(MipSettings)]
    for name in values.keys() - known:
        raise InputError(f"There is no setting mip.{name}. {suggest(name, known)}")
    return MipSettings(**values)


def check_ready(
    case: Case, method: Method, mip: MipSettings, seed: int, simulation: str, ceiling: str = AUTO
) -> None:
    """All that can be refused before any solving."""
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed is {seed!r}; give a whole number of 0 or more.")
    check_simulation(simulation)
    check_ceiling(ceiling)
    if "solver" in method.chosen:
        from trauma_exp._optimize.program.backend import new_model  # `evaluate` needs no solver

        refuse_limits_not_honored(case.instance, method.chosen["solver"])
        refuse_contradictions(case.instance)
        new_model(mip.backend)
    elif case.today is None:
        raise InputError(f"method={method.name} needs a plan to evaluate; give plan=FILE.")


def run(
    case: Case,
    method: Method,
    mip: MipSettings,
    seed: int,
    simulation: str = "auto",
    progress: Progress | None = None,
    *,
    start: Plan | None = None,
    folder: Path | None = None,
    ceiling: str = AUTO,
) -> Result:
    """`start` is the solver's `given_plan` in place of today's. `mip.write` saves in `folder`."""
    check_ready(case, method, mip, seed, simulation, ceiling)
    if "solver" not in method.chosen:
        assert case.today is not None
        yardstick = Yardstick(simulation, REACH if ceiling == AUTO else ceiling)
        return _evaluated(case, case.today, yardstick, int(seed))
    progress, started = progress or Progress(), time.perf_counter()
    rng, models = np.random.default_rng(seed), folder and folder / MODELS_FOLDER
    setup = Setup(case.instance, method, mip, simulation, start or case.today, rng, models)
    toolkit = Toolkit(setup, progress)
    plan, reason = toolkit._solve_with(method.chosen["solver"])
    seconds = time.perf_counter() - started
    progress.working("scoring the plan")
    thorough = getattr(method.chosen["solver"].plugin.module, "WANTS_CLOSE_CEILING", False)
    result = scored(case, plan, Yardstick(simulation, ceiling, thorough), int(seed))
    return replace(
        result,
        method=method.label(mip),
        choices=method.choices(),
        stop_reason=reason,
        iterations=toolkit.history,
        plugins=setup.used,
        seconds=seconds,
        alternatives=tuple(alternative_to(result, *offer) for offer in toolkit._offers),
        metrics=setup.metrics,
    )


def _evaluated(case: Case, plan: Plan, yardstick: Yardstick, seed: int) -> Result:
    case = replace(
        case,
        instance=with_budgets_of(case.instance, plan),
        holdout=case.holdout and with_budgets_of(case.holdout, plan),
        today=None if case.today == plan else case.today,
    )
    return scored(case, plan, yardstick, seed)
