"""An annealer must keep to the limits on a layout, and prefers steps between nearby sites."""

import math
from typing import Literal, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from trauma_exp._problem.geometry import points_of
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.limits import ANY_NUMBER, Limits
from trauma_exp._support.arrays import Bools, Floats, Ints

_FEWEST_NEIGHBORS, _MOST_NEIGHBORS = 8, 24


class AllowedMoves(NamedTuple):
    """The fields of `Limits` come first, and then what an annealer needs to draw a step.

    Each array has a row for each entry of a layout.
    """

    centers: int
    center_budget: int
    helicopter_budget: int
    lower: Ints
    upper: Ints
    cost: Floats
    money: float
    today: Ints
    max_changes: int
    # A layout need not use the whole of the two counts. None stands for False, since numba then
    # does not compile the steps that add and take away.
    may_leave_unused: Literal[True] | None
    today_sites: Ints  # those that a change can give back to
    unchanged: Ints  # units up to these cannot be undone as changes
    points: Floats
    near_centers: Ints  # nearest first
    near_heliports: Ints

    @classmethod
    def of(cls, instance: Instance) -> "AllowedMoves":
        position = np.concatenate([instance.centers.position, instance.heliports.position])
        return cls.within(Limits.of(instance), points_of(position, instance.planar))

    @classmethod
    def within(cls, limits: Limits, points: Floats) -> "AllowedMoves":
        centers, heliports = np.split(points, [limits.centers])
        near = _nearest(points, centers), _nearest(points, heliports) + limits.centers
        today_sites = np.flatnonzero(limits.today * (limits.max_changes != ANY_NUMBER))
        unchanged = np.maximum(limits.lower, limits.today)
        may_leave_unused: Literal[True] | None = None if limits.only_counts else True
        return cls(*limits, may_leave_unused, today_sites, unchanged, points, *near)

    @property
    def limits(self) -> Limits:
        return Limits._make(self[: len(Limits._fields)])

    def with_sites(self, kept: Bools) -> "AllowedMoves":
        """Return the same limits for shorter layouts, which have only the `kept` entries."""
        arrays = {name: a[kept] for name, a in self.limits._asdict().items() if np.ndim(a)}
        limits = self.limits._replace(centers=int(kept[: self.centers].sum()), **arrays)
        return self.within(limits, self.points[kept])._replace(
            may_leave_unused=self.may_leave_unused
        )

    def filled(self, layout: Ints, rng: np.random.Generator) -> Ints:
        """Spend what the layout leaves of the limits, on today's sites first and then at random.

        A layout that is over the limits loses random units first.
        """
        layout, site = np.clip(layout, self.lower, self.upper), np.arange(len(layout))
        while not self.limits.allow(layout) and (layout > self.lower).any():
            layout[rng.choice(np.flatnonzero(layout > self.lower))] -= 1
        while (room := self.room(layout)).any():
            missing = np.isin(site, self.today_sites) & (layout < self.today)
            for preferred in missing, site < self.centers:
                room = room & preferred if (room & preferred).any() else room
            layout[rng.choice(np.flatnonzero(room))] += 1
        return layout

    def room(self, layout: Ints) -> Bools:
        """Say for each site whether the limits allow one more unit there."""
        room = (layout < self.upper) & (self.cost @ layout + self.cost <= self.money)
        room[: self.centers] &= layout[: self.centers].sum() < self.center_budget
        room[self.centers :] &= layout[self.centers :].sum() < self.helicopter_budget
        return room & ((layout < self.today) | (self.limits.changes(layout) < self.max_changes))

    def units_to_place(self) -> int:
        """Count the centers and helicopters whose sites a search is free to choose."""
        units = self.center_budget + self.helicopter_budget - self.lower.sum()
        return int(min(units, 2 * self.max_changes + self.today.sum()))


def _nearest(points: Floats, targets: Floats) -> Ints:
    """List the nearest targets of each point. Where targets are many, a useful step spans more."""
    wanted = np.clip(math.isqrt(len(targets)), _FEWEST_NEIGHBORS, _MOST_NEIGHBORS)
    if not len(targets):
        return np.zeros((len(points), 0), np.int64)
    ranks = np.arange(min(wanted, len(targets))) + 1
    return KDTree(targets).query(points, ranks)[1].astype(np.int64)
