"""The changes between two plans, put in the order in which to make them."""

from typing import NamedTuple

from trauma_exp._methods.results.changes import SiteChange, single_changes
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._methods.results.result import Result
from trauma_exp._methods.scoring import simulated


class Step(NamedTuple):
    """One change, and the plans before and after it."""

    change: SiteChange
    before: Result
    after: Result


def steps_between(start: Result, end: Result) -> list[Step]:
    """List the changes that `problem.max_changes` counts, each the best of those that are left.

    What `end` only closes or takes away counts as no change. It comes before the first step, since
    it is what pays for the steps.
    """
    instance, steps, plan = end.case.instance, [], start.plan
    changes = single_changes(instance, start.plan, end.plan)
    left = [change for change in changes if change.target]
    for closing in (change for change in changes if not change.target):
        plan = closing.applied_to(plan)
    now = start if plan == start.plan else simulated(end.case, plan)
    while left:
        best = max(left, key=lambda c: simulate(instance, c.applied_to(now.plan), "compiled").rank)
        left.remove(best)
        steps.append(Step(best, now, simulated(end.case, best.applied_to(now.plan))))
        now = steps[-1].after
    return steps
