"""Whether the budgets can be met, and whether a plan meets them."""

import numpy as np

from trauma_exp._problem.instance import Instance
from trauma_exp._problem.plan import Plan
from trauma_exp._support.errors import InputError


def check_budgets(instance: Instance) -> None:
    problem, centers, heliports = instance.problem, instance.centers, instance.heliports
    if problem.centers > len(centers):
        raise InputError(
            f"problem.centers is {problem.centers}, but there are only {len(centers)} candidate "
            f"centers. Set problem.centers={len(centers)} or less."
        )
    if (fixed := int(centers.fixed.sum())) > problem.centers:
        raise InputError(
            f"{fixed} centers are fixed, but problem.centers is {problem.centers}. "
            f"Set problem.centers={fixed} or more, or clear some of the 'fixed' column."
        )
    if problem.helicopters and not len(heliports):
        raise InputError(
            f"problem.helicopters is {problem.helicopters}, but there are no heliports. "
            "Give instance.heliports=FILE, or set problem.helicopters=0."
        )
    if (least := int(heliports.min_helicopters.sum())) > problem.helicopters:
        raise InputError(
            f"The heliports' min_helicopters add up to {least}, but problem.helicopters is "
            f"{problem.helicopters}. Set problem.helicopters={least} or more, or lower them."
        )


def breach_of_budgets(instance: Instance, plan: Plan) -> str | None:
    """What the plan does that the instance forbids, if anything."""
    problem, centers, heliports = instance.problem, instance.centers, instance.heliports
    is_open, stationed = instance.open_centers(plan), instance.helicopters(plan)
    if len(plan.centers) > problem.centers:
        return f"opens {len(plan.centers)} centers, over the budget of {problem.centers}"
    if plan.fleet > problem.helicopters:
        return f"has {plan.fleet} helicopters, over the budget of {problem.helicopters}"
    for j in np.flatnonzero(centers.fixed & ~is_open):
        return f"closes the fixed center {centers.ids[j]!r}"
    least, most = heliports.min_helicopters, heliports.max_helicopters
    for h in np.flatnonzero((stationed < least) | (stationed > most)):
        limit = f"at least {least[h]}" if stationed[h] < least[h] else f"at most {most[h]}"
        return f"has {stationed[h]} helicopters at {heliports.ids[h]!r}, which takes {limit}"
    return None
