"""Layouts that spend the budgets, and random steps between them.

Opening another center in place of one, and moving a helicopter, are the same step: one unit
goes from a site above its lower limit to a site of the same kind below its upper limit.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._problem.geometry import distances_km
from trauma_exp._problem.instance import Instance
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled

_NEIGHBORS = 8
_NO_SITE = -1


class Choices(NamedTuple):
    """What a layout may be, and which sites are near. Arrays have a row per entry of a layout."""

    centers: int  # how many entries are centers
    center_budget: int
    helicopter_budget: int
    lower: Ints
    upper: Ints
    near_centers: Ints
    near_heliports: Ints

    @classmethod
    def of(cls, instance: Instance) -> "Choices":
        problem, centers, heliports = instance.problem, instance.centers, instance.heliports
        everywhere = np.concatenate([centers.position, heliports.position])

        def nearest(position: Floats) -> Ints:
            km = distances_km(everywhere, position, instance.planar)
            return np.argsort(km, axis=1, kind="stable")[:, :_NEIGHBORS].copy()

        most = np.minimum(heliports.max_helicopters, problem.helicopters)
        return cls(
            len(centers),
            int(problem.centers),
            int(problem.helicopters),
            np.concatenate([centers.fixed, heliports.min_helicopters]),
            np.concatenate([np.ones(len(centers), np.int64), most]),
            nearest(centers.position),
            nearest(heliports.position) + len(centers),
        )

    def filled(self, layout: Ints, rng: np.random.Generator) -> Ints:
        """The layout with what is left of the budgets spent at random, as far as there is room."""
        layout = np.maximum(layout, self.lower)
        kinds = slice(self.centers), slice(self.centers, None)
        for kind, budget in zip(kinds, (self.center_budget, self.helicopter_budget), strict=True):
            for _ in range(min(budget, self.upper[kind].sum()) - layout[kind].sum()):
                layout[kind][rng.choice(np.flatnonzero(layout[kind] < self.upper[kind]))] += 1
        return layout

    def freedom(self) -> int:
        """How many centers and helicopters a search has to place."""
        return int(self.center_budget + self.helicopter_budget - self.lower.sum())


@compiled
def step(choices: Choices, layout: Ints, rng: np.random.Generator) -> None:
    """Change the layout a little, in place. It stays the same only if it is boxed in."""
    first, centers, end = 0 * len(layout), choices.centers, len(layout)  # a literal compiles twice
    kind = rng.random()
    if kind < 0.55:
        closed = _donor(choices, layout, first, centers, rng)
        opened = _shift(choices, layout, closed, closed, first, centers, rng)
        if opened != _NO_SITE:
            if kind < 0.08:
                other = _donor(choices, layout, first, centers, rng)
                _shift(choices, layout, other, closed, first, centers, rng)
            elif kind < 0.25:
                # A center that moves changes where helicopters are wanted.
                donor = _donor(choices, layout, centers, end, rng)
                around = opened if rng.random() < 0.5 else closed
                _shift(choices, layout, donor, around, centers, end, rng)
            return
    donor = _donor(choices, layout, centers, end, rng)
    taker = _shift(choices, layout, donor, donor, centers, end, rng)
    if taker == _NO_SITE:
        closed = _donor(choices, layout, first, centers, rng)
        _shift(choices, layout, closed, closed, first, centers, rng)
        return
    kind = rng.random()
    if kind < 0.3:
        # A busy reach set gains nothing from a first helicopter, so some moves bring a second.
        other = donor if kind < 0.1 else _donor(choices, layout, centers, end, rng)
        _shift(choices, layout, other, taker if kind < 0.2 else donor, centers, end, rng)


@compiled
def _donor(choices: Choices, layout: Ints, first: int, end: int, rng: np.random.Generator) -> int:
    """The site of a random unit that is free to move."""
    lower, free = choices.lower, 0
    for site in range(first, end):
        free += layout[site] - lower[site]
    unit = int(rng.random() * free)
    for site in range(first, end):
        unit -= layout[site] - lower[site]
        if unit < 0:
            return site
    return _NO_SITE


@compiled
def _shift(
    choices: Choices,
    layout: Ints,
    donor: int,
    around: int,
    first: int,
    end: int,
    rng: np.random.Generator,
) -> int:
    """Move a unit from `donor` to a site in `first:end`, more likely one near `around`."""
    if donor == _NO_SITE or layout[donor] == choices.lower[donor]:
        return _NO_SITE
    near = choices.near_centers if first == 0 else choices.near_heliports
    for _ in range(32):
        if rng.random() < 0.6:
            taker = near[around, int(rng.random() ** 2 * near.shape[1])]
        else:
            taker = first + int(rng.random() * (end - first))
        if taker != donor and layout[taker] < choices.upper[taker]:
            layout[donor] -= 1
            layout[taker] += 1
            return taker
    return _NO_SITE
