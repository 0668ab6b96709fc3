"""What each hook must return. A breach is described as the end of a sentence about the plugin."""

from typing import Any

import numpy as np

from trauma_exp._problem.budgets import breach_of_budgets
from trauma_exp._problem.busy import BusyFractions
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.plan import Plan
from trauma_exp._support.errors import InputError


def breach_of_busy(instance: Instance, busy: Any) -> str | None:
    if not isinstance(busy, BusyFractions):
        return f"{_kind(busy)}, not BusyFractions. Try BusyFractions.from_workload(instance, hours)"
    sets, helicopters = len(instance.reach_sets), instance.problem.helicopters
    if busy.rho.shape != (sets, helicopters):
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


def breach_of_plan(instance: Instance, plan: Any) -> str | None:
    if not isinstance(plan, Plan):
        return f"{_kind(plan)}, not a Plan"
    try:
        breach = breach_of_budgets(instance, plan)
    except InputError as error:
        return f"a wrong plan. {str(error).rstrip('.')}"
    return breach and f"a plan that {breach}"


def breach_of_reason(reason: Any) -> str | None:
    if reason is None or (isinstance(reason, str) and reason):
        return None
    return f"{reason!r} as a reason to stop, not a word such as 'converged' or None"


def _kind(value: Any) -> str:
    return "None" if value is None else f"a value of type {type(value).__name__}"
