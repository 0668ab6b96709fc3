"""What a plan may be: the one place for the limits that need no simulation.

The searches read them as arrays, the programs as rows, and a plugin's plan is checked against them.
The limits on what a plan achieves are in `floors`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trauma_exp._problem.instance import Instance, own_counts, tables_of
from trauma_exp._problem.layout import layout_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.sites import own_or
from trauma_exp._support.arrays import Floats, Ints

ANY_NUMBER = 1 << 40  # of changes
_ROUNDING = 1e-9  # of the budget, so that 0.1 + 0.2 is within 0.3


class Rows(NamedTuple):
    """`matrix @ x ≤ limit`, where x is a layout and then `extra` continuous variables.

    The first two rows count the centers and the helicopters. Each extra variable, from 0 to its
    `extra_upper`, is at least what a heliport gets beyond today's helicopters.
    """

    matrix: Floats
    limit: Floats
    extra_site: Ints  # its entry of the layout
    extra_upper: Floats


class Limits(NamedTuple):
    """Each array has a row for each entry of a layout."""

    centers: int  # how many entries are centers
    center_budget: int  # this and the next take in the external sites, which every plan has
    helicopter_budget: int
    lower: Ints
    upper: Ints
    cost: Floats  # of a unit; 0 without a budget
    money: float  # inf without a budget
    today: Ints
    max_changes: int  # or ANY_NUMBER

    @classmethod
    def of(cls, instance: Instance) -> "Limits":
        problem, centers, heliports = instance.problem, instance.centers, instance.heliports
        most = np.minimum(heliports.max_helicopters, problem.helicopters)
        most[heliports.external] = heliports.max_helicopters[heliports.external]
        may_open = centers.fixed | ~centers.external
        lower = np.concatenate([centers.fixed, heliports.min_helicopters], dtype=np.int64)
        today = tables_of(instance).today
        return cls(
            len(centers),
            int(instance.most_centers),
            int(instance.most_helicopters),
            lower,
            np.concatenate([may_open, most], dtype=np.int64),
            np.zeros(len(lower)) if problem.budget is None else unit_costs(instance),
            np.inf if problem.budget is None else problem.budget * (1 + _ROUNDING),
            layout_of(instance, today) if today else 0 * lower,
            ANY_NUMBER if problem.max_changes is None else int(problem.max_changes),
        )

    @property
    def only_counts(self) -> bool:
        """With neither money nor changes limited, every plan can be filled up to the counts."""
        return self.money == np.inf and self.max_changes == ANY_NUMBER

    def changes(self, layout: Ints) -> int:
        """Count the newly opened centers and newly stationed helicopters. A move is one change."""
        return int(np.maximum(layout - self.today, 0).sum())

    def allow(self, layout: Ints) -> bool:
        return bool(
            ((self.lower <= layout) & (layout <= self.upper)).all()
            and layout[: self.centers].sum() <= self.center_budget
            and layout[self.centers :].sum() <= self.helicopter_budget
            and self.cost @ layout <= self.money
            and self.changes(layout) <= self.max_changes
        )

    def rows(self) -> Rows:
        """Return the limits as rows of a program, in which `lower` and `upper` are bounds."""
        is_center = np.arange(len(self.lower)) < self.centers
        counts_changes = self.max_changes != ANY_NUMBER
        growing = np.flatnonzero(counts_changes & (self.today > 0) & (self.upper > self.today))
        no_extra = np.zeros(len(growing))
        rows = [
            (np.append(is_center, no_extra), float(self.center_budget)),
            (np.append(~is_center, no_extra), float(self.helicopter_budget)),
        ]
        if self.money < np.inf:
            # In units of the dearest site, so that the back ends' tolerances mean the same in won.
            unit = self.cost.max() or 1.0
            rows.append((np.append(self.cost / unit, no_extra), self.money / unit))
        if counts_changes:
            rows.append((np.append(self.today == 0, no_extra + 1), float(self.max_changes)))
        for extra, site in enumerate(growing, len(self.lower)):
            beyond_today = np.zeros(len(rows[0][0]))
            beyond_today[site], beyond_today[extra] = 1, -1
            rows.append((beyond_today, float(self.today[site])))
        matrix, limit = (np.array(column, float) for column in zip(*rows, strict=True))
        return Rows(matrix, limit, growing, (self.upper - self.today)[growing].astype(float))


def unit_costs(instance: Instance) -> Floats:
    """Return the cost of a unit for each entry of a layout, or NaN; a neighbor's is free."""
    problem = instance.problem
    of_centers = own_or(instance.centers.own_cost, problem.center_cost)
    costs = np.append(of_centers, own_or(instance.heliports.own_cost, problem.helicopter_cost))
    return np.where(np.append(instance.centers.external, instance.heliports.external), 0, costs)


def cost_of(instance: Instance, plan: Plan) -> float | None:
    """Return the plan's cost in the user's unit, or None without a budget."""
    if instance.problem.budget is None:
        return None
    return float(unit_costs(instance) @ layout_of(instance, plan))


def breaches_of_limits(instance: Instance, plan: Plan) -> Iterator[str]:
    """Yield what the plan does that is forbidden, each phrased to follow the words "the plan"."""
    limits, layout, problem = Limits.of(instance), layout_of(instance, plan), instance.problem
    centers, heliports = instance.centers, instance.heliports
    is_open, stationed = np.split(layout, [limits.centers])
    opened, fleet = own_counts(instance, plan)
    if opened > problem.centers:
        yield f"opens {opened} centers, over the budget of {problem.centers}"
    if fleet > problem.helicopters:
        yield f"has {fleet} helicopters, over the budget of {problem.helicopters}"
    for j in np.flatnonzero((centers.fixed | centers.external) > is_open):
        kind = "external" if centers.external[j] else "fixed"
        yield f"closes the {kind} center {centers.ids[j]!r}"
    least, most = heliports.min_helicopters, heliports.max_helicopters
    for h in np.flatnonzero((stationed < least) | (stationed > most)):
        limit = f"at least {least[h]}" if stationed[h] < least[h] else f"at most {most[h]}"
        yield f"has {stationed[h]} helicopters at {heliports.ids[h]!r}, which takes {limit}"
    if (cost := limits.cost @ layout) > limits.money:
        yield f"costs {cost:,.12g}, over problem.budget={problem.budget:.12g}"
    if (changes := limits.changes(layout)) > limits.max_changes:
        yield f"makes {changes} changes, over problem.max_changes={problem.max_changes}"


def breach_of_limits(instance: Instance, plan: Plan) -> str | None:
    return next(breaches_of_limits(instance, plan), None)
