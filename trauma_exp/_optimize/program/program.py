"""These are the data of one integer program, free of geometry.

    maximize   Σ value[i, j] · x[i, j]            over the pairs (i, j)         (1)
    such that  Σ_j x[i, j] ≤ patients[i]          for each region               (2)
               Σ_i x[i, j] ≤ capacity[j] · y[j]   for each center               (3)

A pair's value is 1 on the ground. By air it is chance[S, k], where k of the plan's helicopters z
stand in the pair's reach set S (4 to 7). The limits on y and z (8, 9) are kept apart, in `Limits`.

Patients are counted in calls. The weights of places are scaled to the calls drawn from them, so
that no tolerance, and so no plan, depends on their unit.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.limits import Limits
from trauma_exp._problem.reach import GROUND, owners_of, starts_of
from trauma_exp._support.arrays import Bools, Floats, Ints

_BITS = 30  # of a scaled weight; the rest is where the rounding of its unit would show


class Program(NamedTuple):
    """Regions send patients to centers, along pairs. A region's pairs are in a row, with the
    ground pairs first and then ever smaller reach sets, each inside the one before."""

    patients: Floats  # f_i
    pair_start: Ints  # per region
    pair_center: Ints
    pair_set: Ints  # GROUND, or a row of the two tables below
    reach_sets: Bools  # [set, heliport]
    chance: Floats  # [set, k]: that one of k helicopters is free, times `problem.air_value`
    capacity: Floats  # c_j, over all days

    @classmethod
    def of(cls, instance: Instance, chance: Floats, members: Bools | None = None) -> "Program":
        """`members` stands in for the table of reach sets, where the chances do not need it."""
        demand = tables_of(instance).demand()
        return cls(
            in_calls(instance, demand.regions.patients),
            demand.reach.center_start,
            demand.reach.center.astype(np.int64),
            demand.pair_set,
            demand.reach_sets if members is None else members,
            chance * instance.problem.air_value,
            instance.capacity * instance.days,
        )

    @property
    def pair_region(self) -> Ints:
        return owners_of(self.pair_start)

    @property
    def is_sure(self) -> Bools:
        """Say for each pair whether it needs none of the plan's helicopters."""
        return self._per_pair(self.chance[:, 0]) > 0

    def pair_values(self, helicopters: Ints) -> Floats:
        """Return what a patient sent along each pair counts in equation 1."""
        # A product with all the columns can take gigabytes, and a table of no members has none.
        staffed = np.flatnonzero(helicopters[: self.reach_sets.shape[1]])
        in_set = self.reach_sets[:, staffed] @ helicopters[staffed]
        return self._per_pair(self._best_chance()[np.arange(len(in_set)), in_set])

    def simple_bound(self, centers: int) -> float:
        """Count everyone in reach at the best chance, or else every bed of the largest centers."""
        best = np.zeros(len(self.patients))
        np.maximum.at(best, self.pair_region, self._per_pair(self.chance.max(axis=1)))
        return float(min(self.patients @ best, np.sort(self.capacity)[-centers:].sum()))

    def merged(self) -> "Program":
        """Return a smaller program in which every plan has the same value."""
        pair_set = np.where(self._per_pair(self.chance[:, 0]) == 1, GROUND, self.pair_set)
        plain = self._replace(pair_set=pair_set, chance=self._best_chance())
        return plain._useful_pairs_in_order()._like_regions_as_one()

    def within(self, limits: Limits) -> "Program":
        """Return the merged program, less what these limits rule out or make certain.

        Each plan within them has the same value as before.
        """
        least, most = (self.reach_sets @ z[limits.centers :] for z in (limits.lower, limits.upper))
        k = np.clip(np.arange(self.chance.shape[1]), least[:, None], most[:, None])
        chance = np.take_along_axis(self._best_chance(), k.clip(max=k.shape[1] - 1), axis=1)
        capacity = np.where(limits.upper[: limits.centers], self.capacity, 0)
        return self._replace(chance=chance, capacity=capacity).merged()

    def with_endless_helicopters(self, value: float) -> "Program":
        """Every air pair that has a chance is worth `value`, whatever the plan's helicopters."""
        is_flown = self.chance.max(axis=1) > 0
        pair_set = np.append(is_flown, GROUND)[self.pair_set]  # set 0 is worthless, 1 is sure
        no_members = np.zeros((2, self.reach_sets.shape[1]), bool)
        chance = np.array([[0.0], [value]])
        return self._replace(pair_set=pair_set, reach_sets=no_members, chance=chance)

    def can_fill(self) -> Bools:
        """Say for each center whether more patients reach it than it has beds."""
        patients = self.patients[self.pair_region]
        return np.bincount(self.pair_center, patients, len(self.capacity)) > self.capacity

    def _useful_pairs_in_order(self) -> "Program":
        """Drop the pairs that no plan can use. Sort the rest by region, larger set and center."""
        useful = (self._per_pair(self.chance[:, -1]) > 0) & (self.capacity[self.pair_center] > 0)
        size, region = self._per_pair(self.reach_sets.sum(axis=1), np.inf), self.pair_region
        order = np.flatnonzero(useful)
        order = order[np.lexsort((self.pair_center[order], -size[order], region[order]))]
        start = starts_of(np.bincount(region[order], minlength=len(self.patients)))
        return Program(
            self.patients, start, self.pair_center[order], self.pair_set[order], *self[4:]
        )

    def _like_regions_as_one(self) -> "Program":
        """Regions with the same pairs pool their patients. Those with none of either go."""
        pairs = np.column_stack([self.pair_center, self.pair_set])
        pooled: Counter[bytes] = Counter()  # patients, by the bytes of their pairs
        for count, own in zip(self.patients, np.split(pairs, self.pair_start[1:-1]), strict=False):
            if count and len(own):
                pooled[own.tobytes()] += count
        center, reach_set = np.frombuffer(b"".join(pooled), np.int64).reshape(-1, 2).T.copy()
        start = starts_of(np.array([len(key) // (2 * pairs.itemsize) for key in pooled], int))
        return Program(np.array(list(pooled.values()), float), start, center, reach_set, *self[4:])

    def _per_pair(self, per_set: Floats, on_ground: float = 1) -> Floats:
        return np.append(per_set, on_ground)[self.pair_set]  # GROUND is -1, the last

    def _best_chance(self) -> Floats:
        """Equation 7 lets a pair count on fewer helicopters than stand in its set."""
        return np.maximum.accumulate(self.chance, axis=1)


def weight_of_a_call(instance: Instance) -> float:
    """Return the user's patients for one of the program's: 1, unless places have weights."""
    return tables_of(instance).demand_days / instance.days


def in_calls(instance: Instance, weights: Floats) -> Floats:
    """Scale weights to calls, so that the numbers are the same to the bit in any unit."""
    mantissa, exponent = np.frexp(weights / weight_of_a_call(instance))
    return np.ldexp(np.round(np.ldexp(mantissa, _BITS)), exponent - _BITS)
