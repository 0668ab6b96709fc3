"""The data of one integer program, free of geometry."""

from typing import NamedTuple

import numpy as np

from trauma_exp._problem.instance import Instance, demand_days_of, demand_of
from trauma_exp._problem.reach import GROUND, owners_of, starts_of
from trauma_exp._support.arrays import Bools, Floats, Ints


class Program(NamedTuple):
    """Regions send patients to centers, along pairs. A region's pairs are in a row, with the
    ground pairs first and then ever smaller reach sets, each inside the one before."""

    patients: Floats  # f_i
    pair_start: Ints  # per region
    pair_center: Ints
    pair_set: Ints  # GROUND, or a row of the two tables below
    reach_sets: Bools  # [set, heliport]
    chance: Floats  # [set, k]: that one of k helicopters is free
    capacity: Floats  # c_j, over all days

    @classmethod
    def of(cls, instance: Instance, chance: Floats) -> "Program":
        demand = demand_of(instance)
        return cls(
            np.array(demand.regions.patients),
            demand.reach.center_start,
            demand.reach.center.astype(np.int64),
            demand.pair_set,
            demand.reach_sets,
            chance,
            instance.capacity * demand_days_of(instance),
        )

    @property
    def pair_region(self) -> Ints:
        return owners_of(self.pair_start)

    @property
    def is_sure(self) -> Bools:
        """Per pair: it needs none of the plan's helicopters."""
        return np.append(self.chance[:, 0], 1)[self.pair_set] == 1

    def pair_values(self, helicopters: Ints) -> Floats:
        """What a patient sent along each pair counts in equation 1."""
        by_set = self._best_chance()[np.arange(len(self.chance)), self.reach_sets @ helicopters]
        return np.append(by_set, 1.0)[self.pair_set]  # GROUND is -1, the last

    def merged(self) -> "Program":
        """The same optimum with no worthless pairs, and regions with the same options as one."""
        chance, pair_set = self._best_chance(), np.where(self.is_sure, GROUND, self.pair_set)
        useful = np.append(chance[:, -1], 1)[pair_set] > 0
        useful &= self.capacity[self.pair_center] > 0
        size = np.append(self.reach_sets.sum(axis=1), np.inf)[pair_set]
        region = self.pair_region
        order = np.lexsort((self.pair_center, -size, region))
        order = order[useful[order]]
        options = np.column_stack([self.pair_center, pair_set])[order]
        start = starts_of(np.bincount(region[order], minlength=len(self.patients))).tolist()

        patients: dict[bytes, float] = {}
        for i, count in enumerate(self.patients.tolist()):
            if count and (key := options[start[i] : start[i + 1]].tobytes()):
                patients[key] = patients.get(key, 0) + count
        pairs = np.frombuffer(b"".join(patients), dtype=np.int64).reshape(-1, 2)
        return self._replace(
            patients=np.array(list(patients.values()), dtype=float),
            pair_start=starts_of(np.array([len(key) // 16 for key in patients], dtype=int)),
            pair_center=pairs[:, 0].copy(),
            pair_set=pairs[:, 1].copy(),
            chance=chance,
        )

    def simple_bound(self, centers: int) -> float:
        """Everyone in reach at the best chance, or every bed of the largest centers."""
        best = np.zeros(len(self.patients))
        np.maximum.at(best, self.pair_region, np.append(self.chance.max(axis=1), 1)[self.pair_set])
        return float(min(self.patients @ best, np.sort(self.capacity)[-centers:].sum()))

    def _best_chance(self) -> Floats:
        """Equation 7 lets a pair count on fewer helicopters than stand in its set."""
        return np.maximum.accumulate(self.chance, axis=1)
