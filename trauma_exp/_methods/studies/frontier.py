"""The share in time against money, or against the numbers of centers and helicopters."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from trauma_exp._methods.studies.runner import TODAY, Runner, Stage
from trauma_exp._problem.case import Case, problem_settings_of
from trauma_exp._problem.limits import Limits
from trauma_exp._problem.size_limits import MAX_HELICOPTERS
from trauma_exp._support.errors import InputError

_Ladders = dict[str, Sequence[float]]  # by problem setting, ascending

FRONTIER_SETTINGS = ("budget", "extra_budget", "centers", "helicopters")
_MONEY_STEPS = 5
# Of a count that the user left open, in tenths of the usual one.
_TENTHS = {"centers": (8, 10, 12, 14, 17), "helicopters": (0, 5, 10, 17)}


def frontier(runner: Runner) -> list[Stage]:
    """Return a stage for today's plan, if there is one, and then a stage for each budget.

    Each is compared with the budgets one rung below it, and starts from the better of their plans.
    """
    ladders = _ladders(runner)
    rungs = list(product(*(range(len(ladder)) for ladder in ladders.values())))
    budgets = [
        {key: ladders[key][n] for key, n in zip(ladders, rung, strict=True)} for rung in rungs
    ]
    cases = [runner.case.with_problem(**budget) for budget in budgets]
    runner.check(*cases)
    today = [runner.evaluate(TODAY, runner.case, runner.case.today)] if runner.case.today else []
    stages: dict[tuple[int, ...], Stage] = {}
    for rung, budget, case in zip(rungs, budgets, cases, strict=True):
        below = [(*rung[:axis], n - 1, *rung[axis + 1 :]) for axis, n in enumerate(rung) if n]
        name = "-".join(f"{key}-{value:.12g}" for key, value in budget.items())
        stages[rung] = runner.solve(name, case, *(stages[lower] for lower in below))
    return [*today, *stages.values()]


def _ladders(runner: Runner) -> _Ladders:
    """Return the values to try: the user's lists, and ours for what the user left open."""
    given = problem_settings_of(runner.case)
    money = "budget" if given.get("extra_budget") is None else "extra_budget"
    if money in runner.lists and len(runner.lists) > 1:
        raise InputError(
            f"study=frontier goes through problem.{money}, or through problem.centers and "
            "problem.helicopters. Give a single value for one or the other."
        )
    if given.get(money) is not None:
        ladders = dict(runner.lists) or {money: _sums_of_money(runner.case)}
    else:
        ladders = {
            key: runner.lists.get(key) or _counts(runner.case, key)
            for key in _TENTHS
            if key in runner.lists or given.get(key) is None
        }
    if all(len(ladder) == 1 for ladder in ladders.values()):
        raise InputError(
            "study=frontier has only one budget to try. Give a list, as in problem.centers=4,6,8 "
            "or problem.budget=50,100,150."
        )
    return {key: ladders[key] for key in FRONTIER_SETTINGS if key in ladders}


def _sums_of_money(case: Case) -> list[float]:
    """Return even steps up to the budget, starting from what every plan must pay."""
    if (extra := case.instance.problem.extra_budget) is not None:
        below = np.linspace(0, extra, _MONEY_STEPS, endpoint=False)
        return sorted({extra, *(float(f"{s:.3g}") for s in below)})
    limits, budget = Limits.of(case.instance), case.instance.problem.budget or 0
    paid = float(limits.cost @ limits.lower)
    least = paid + (0 if case.instance.centers.fixed.any() else limits.cost[: limits.centers].min())
    even = np.linspace(paid, budget, _MONEY_STEPS + 1)[1:-1]
    return sorted({budget, *(s for s in (float(f"{s:.3g}") for s in even) if least <= s < budget)})


def _counts(case: Case, key: str) -> list[int]:
    """Return counts around the usual one, as far as the sites allow."""
    centers, heliports = case.instance.centers, case.instance.heliports
    least, most = max(1, centers.fixed[~centers.external].sum()), (~centers.external).sum()
    if key == "helicopters":
        least = heliports.min_helicopters[~heliports.external].sum()
        most = min(heliports.max_helicopters[~heliports.external].sum(), MAX_HELICOPTERS)
    usual = int(np.clip(getattr(case.instance.problem, key), least, most))
    counts = {usual * tenths // 10 for tenths in _TENTHS[key]} | {usual + (usual < 5)}
    return sorted({int(np.clip(count, least, most)) for count in counts})
