"""How a plan differs from today's."""

from dataclasses import dataclass
from itertools import compress

from trauma_exp._problem.instance import Instance
from trauma_exp._problem.plan import Plan


@dataclass(frozen=True)
class Changes:
    """The sites at which a plan differs from today's, by their ids."""

    opened: tuple[str, ...]
    closed: tuple[str, ...]
    helicopters: dict[str, int]  # more (+) or fewer (−), where the count differs


def changes(instance: Instance, plan: Plan, today: Plan | None) -> Changes | None:
    """Compare the plan with today's. Without one, the fixed centers count as today's."""
    if today is None:
        if not (fixed := list(compress(instance.centers.ids, instance.centers.fixed))):
            return None
        today = Plan(fixed, plan.helicopters)
    moved = instance.helicopters(plan) - instance.helicopters(today)
    return Changes(
        opened=tuple(site for site in plan.centers if site not in today.centers),
        closed=tuple(site for site in today.centers if site not in plan.centers),
        helicopters={h: int(n) for h, n in zip(instance.heliports.ids, moved, strict=True) if n},
    )
