"""The way from one plan to another, in words."""

from collections import Counter
from itertools import zip_longest

import numpy as np

from trauma_exp._problem.geometry import distances_km
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.sites import Sites
from trauma_exp._reports.wording.phrases import named
from trauma_exp._reports.wording.terms import distinct_names
from trauma_exp._support.arrays import Ints

Pair = tuple[str | None, str | None]  # the names of the site that loses and the one that gains


def changes_in_words(instance: Instance, before: Plan, after: Plan) -> list[str]:
    """Return the steps between two plans, such as "move a helicopter from Wonju to Jeju"."""
    opened = instance.open_centers(after).astype(int) - instance.open_centers(before)
    moved = instance.helicopters(after) - instance.helicopters(before)
    flights = Counter(_pairs(instance.heliports, moved, instance.planar))
    return [
        *(_of_center(*pair) for pair in _pairs(instance.centers, opened, instance.planar)),
        *(_of_helicopters(*pair, count) for pair, count in flights.items()),
    ]


def _pairs(sites: Sites, gained: Ints, planar: bool) -> list[Pair]:
    """Pair each site that loses with one that gains, the nearest first. Leftovers come last."""
    losers, gainers = (np.repeat(np.arange(len(sites)), n.clip(0)) for n in (-gained, gained))
    km, paired = distances_km(sites.position[losers], sites.position[gainers], planar), {}
    for _ in range(min(km.shape)):
        loser, gainer = divmod(int(km.argmin()), len(gainers))
        km[loser], km[:, gainer] = np.inf, np.inf
        paired[loser] = gainer

    def names(side: Ints, first: list[int]) -> list[str]:
        return [
            named(distinct_names(sites)[site]) for site in [*side[first], *np.delete(side, first)]
        ]

    return list(zip_longest(names(losers, [*paired]), names(gainers, [*paired.values()])))


def _of_center(closed: str | None, opened: str | None) -> str:
    if closed and opened:
        return f"open {opened} in place of {closed}"
    return f"open {opened}" if opened else f"close {closed}"


def _of_helicopters(source: str | None, target: str | None, count: int) -> str:
    some = "a helicopter" if count == 1 else f"{count:,} helicopters"
    if source and target:
        return f"move {some} from {source} to {target}"
    return f"add {some} at {target}" if target else f"take {some} away from {source}"
