"""What each hook must return. A breach is described as the end of a sentence about the plugin."""

import re
from collections.abc import Mapping
from numbers import Real
from types import ModuleType
from typing import Any

import numpy as np

from trauma_exp._problem.busy import BusyFractions
from trauma_exp._problem.floors import floors_set
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.limits import breach_of_limits
from trauma_exp._problem.plan import Plan
from trauma_exp._support.errors import InputError

_METRIC_NAME = re.compile(r"(?=.{1,200}$)[\w-]+([./ ][\w-]+)*")
# Any other name of the framework's own was once accepted, and so is kept under a prefix.
_ALWAYS_REFUSED = re.compile(
    r"r|objective|bound|(max_)?gap|(total_)?seconds|ceiling|gain|iterations|(holdout|patients)\..*"
)


def breach_of_busy(instance: Instance, busy: Any) -> str | None:
    if not isinstance(busy, BusyFractions):
        return f"{_kind(busy)}, not BusyFractions. Try BusyFractions.from_workload(instance, hours)"
    sets, helicopters = tables_of(instance).demand().sets, instance.most_helicopters
    if busy.rho.shape not in ((sets, helicopters), (sets, instance.problem.helicopters)):
        return (
            f"ρ of shape {busy.rho.shape}. It needs a row for each reach set and a column for each "
            f"number of helicopters: {(sets, helicopters)}"
        )
    for reach_set, column in np.argwhere(~((busy.rho >= 0) & (busy.rho <= 1)))[:1]:
        value = str(busy.rho[reach_set, column]).replace("nan", "NaN")
        return f"ρ = {value} for reach set {reach_set} at k = {column + 1}. ρ runs from 0 to 1"
    if busy.excluded.shape != (sets,) or (sets and busy.excluded.dtype != bool):
        return f"exclusions that are not True or False for each of the {sets} reach sets"
    return None


def breach_of_workload(instance: Instance, workload: Any) -> str | None:
    heliports = instance.heliports.ids
    try:
        hours = np.asarray(workload, dtype=float)
    except (TypeError, ValueError):
        hours = None
    if hours is None or hours.shape != (len(heliports),):
        shape = f" of shape {hours.shape}" if hours is not None and hours.ndim else ""
        return f"{_kind(workload)}{shape}, not a number for each of the {len(heliports)} heliports"
    for h in np.flatnonzero(~(np.isfinite(hours) & (hours >= 0)))[:1]:
        value = str(hours[h]).replace("nan", "NaN")
        return f"a workload of {value} for {heliports[h]!r}. Workloads are hours, 0 or more"
    return None


def breach_of_type(value: Any, kind: Any, expected: str) -> str | None:
    return None if isinstance(value, kind) else f"{_kind(value)}, not {expected}"


def breach_of_plan(instance: Instance, plan: Any) -> str | None:
    if breach := breach_of_type(plan, Plan, "a Plan"):
        return breach
    try:
        breach = breach_of_limits(instance, plan)
    except InputError as error:
        return f"a wrong plan. {str(error).rstrip('.')}"
    return breach and f"a plan that {breach}"


def breach_of_answer(instance: Instance, answer: Any) -> str | None:
    plan, reason = plan_and_reason(answer)
    return breach_of_plan(instance, plan) or breach_of_reason(instance, reason)


def plan_and_reason(answer: Any) -> tuple[Any, Any]:
    """Split a solver's answer, which may leave out its reason to stop."""
    return answer if isinstance(answer, tuple) and len(answer) == 2 else (answer, None)


def breach_of_reason(instance: Instance, reason: Any) -> str | None:
    if reason is None or (isinstance(reason, str) and reason):
        return None
    return f"{reason!r} as a reason to stop, not a word such as 'converged' or None"


def breach_of_demand(instance: Instance, drawn: Any) -> str | None:
    if breach := breach_of_type(drawn, Instance, "an Instance. Try toolkit.draw_days()"):
        return breach
    parts = "problem", "centers", "heliports", "planar"
    changed = [part for part in parts if getattr(drawn, part) != getattr(instance, part)]
    if changed:
        return f"an instance with other {changed[0]}; only the calls may differ"
    if _surroundings_of(drawn) != _surroundings_of(instance):
        return (
            "an instance that was built anew, without the run's roads, no-fly periods, time zone, "
            "dispatch rule or plan of today. Try toolkit.draw_days()"
        )
    return None


def _surroundings_of(instance: Instance) -> tuple[object, ...]:
    tables = tables_of(instance)
    has_tables = tables.roads is None, tables.no_fly_log is None
    return has_tables, tables.time_zone, tables.dispatch, tables.today


def breach_of_figures(instance: Instance, figures: Any) -> str | None:
    if breach := breach_of_type(figures, Mapping, "a dict of numbers by name"):
        return breach
    return next(filter(None, (breach_of_metric(*figure) for figure in figures.items())), None)


def breach_of_metric(name: Any, value: Any) -> str | None:
    if not (isinstance(name, str) and _METRIC_NAME.fullmatch(name)):
        return f"{name!r} as a metric's name; use letters, digits, _ and -, joined by . or /"
    if _ALWAYS_REFUSED.fullmatch(name):
        return f"{name!r} as a metric's name, which the framework logs itself; choose another"
    if not (isinstance(value, Real | np.bool_) and np.isfinite(float(value))):
        return f"{value!r} as the metric {name!r}, not a finite number"
    return None


def require(breach: str | None) -> None:
    """Raise a breach in what a plugin passed to the toolkit."""
    if breach:
        raise InputError(f"The code gave the toolkit {breach}.")


def refuse_limits_not_honored(
    instance: Instance, name: str, module: ModuleType, *, floors: bool = True
) -> None:
    """Refuse a solver that, by its own declarations, cannot keep to the problem's limits."""
    if floors and not getattr(module, "HONORS_FLOORS", False):
        for floor in floors_set(instance.problem):
            raise InputError(
                f"problem.{floor} is set, and solver={name} does not honor floors. "
                "Use method=search, or remove the floor."
            )
    if getattr(module, "CHOOSES_CENTERS_FIRST", False):
        refuse_centers_first(instance, f"solver={name}")


def refuse_centers_first(instance: Instance, who: str) -> None:
    for setting in "budget", "max_changes":
        if getattr(instance.problem, setting) is not None:
            raise InputError(
                f"problem.{setting} trades centers against helicopters, and {who} chooses the "
                "centers first. Use method=search, iterative or endogenous, or remove the limit."
            )


def _kind(value: Any) -> str:
    return "None" if value is None else f"a value of type {type(value).__name__}"
