"""How a plan differs from today's, and the single changes that lead from one to the other."""

from collections import Counter
from dataclasses import dataclass
from itertools import compress, zip_longest
from typing import Literal, NamedTuple

import numpy as np

from trauma_exp._problem.geometry import distances_km
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.sites import Sites
from trauma_exp._support.arrays import Ints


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


class SiteChange(NamedTuple):
    """One center or one helicopter that is added, moved or taken away."""

    kind: Literal["center", "heliport"]
    source: str | None  # the id of the site that loses it; None if it is new
    target: str | None  # the id of the site that gains it; None if it is taken away

    def applied_to(self, plan: Plan) -> Plan:
        """Return the plan with this change made."""
        units = Counter(plan.centers if self.kind == "center" else plan.helicopters)
        units.update(filter(None, [self.target]))
        units.subtract(filter(None, [self.source]))
        if self.kind == "center":
            return Plan(+units, plan.helicopters)
        return Plan(plan.centers, +units)


def single_changes(instance: Instance, before: Plan, after: Plan) -> list[SiteChange]:
    """List the changes from one plan to the other: those of centers, then those of helicopters."""
    opened = instance.open_centers(after).astype(int) - instance.open_centers(before)
    moved = instance.helicopters(after) - instance.helicopters(before)
    planar = instance.planar
    return [
        *(SiteChange("center", *ids) for ids in _pairs(instance.centers, opened, planar)),
        *(SiteChange("heliport", *ids) for ids in _pairs(instance.heliports, moved, planar)),
    ]


def _pairs(sites: Sites, gained: Ints, planar: bool) -> list[tuple[str | None, str | None]]:
    """Pair each loss with a gain, the nearest pair first. Those left over are paired with None."""
    losers, gainers = (np.repeat(np.arange(len(sites)), n.clip(0)) for n in (-gained, gained))
    km, paired = distances_km(sites.position[losers], sites.position[gainers], planar), {}
    for _ in range(min(km.shape)):
        loser, gainer = divmod(int(km.argmin()), len(gainers))
        km[loser], km[:, gainer] = np.inf, np.inf
        paired[loser] = gainer

    def ids(side: Ints, first: list[int]) -> list[str]:
        return [sites.ids[site] for site in [*side[first], *np.delete(side, first)]]

    return list(zip_longest(ids(losers, [*paired]), ids(gainers, [*paired.values()])))
