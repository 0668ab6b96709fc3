"""The tight model has the same optimum as equations 1 to 9, and a far better LP bound.

y[j], z[h]  as in the paper; the first variables, in the order of a layout
n[S]        the helicopters in reach set S
w[S, k]     binary: n[S] ≥ k; shared by all pairs with that set
t[i, S, k]  the share of region i flown through set S at level k (or, on the ground, driven)
x[i, j]     the share of region i taken to center j; only for centers that can fill up
"""

from array import array
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from trauma_exp._optimize.program.deadline import NEVER, Deadline
from trauma_exp._optimize.program.linear import LinearProgram
from trauma_exp._optimize.program.program import Program
from trauma_exp._problem.limits import Limits
from trauma_exp._problem.reach import GROUND
from trauma_exp._support.arrays import Floats, Ints


class _PairGroup(NamedTuple):
    """These are the pairs of one region that share a reach set."""

    reach_set: int
    pairs: list[int]
    t: dict[int, int]  # by level


def levels_of(chance: Floats, negligible: float) -> dict[int, float]:
    """Map each number of helicopters that raises one set's chance to that chance.

    Top levels that add a negligible gain are dropped, and the last one kept is credited with
    their gain. That can only raise the optimum, so bounds stay true.
    """
    levels = {0: float(chance[0])} if chance[0] else {}
    for k in (np.flatnonzero(np.diff(chance) > 0) + 1).tolist():
        if chance[-1] - chance[k] <= negligible:
            return levels | {k: float(chance[-1])}
        levels[k] = float(chance[k])
    return levels


def flow_variables(program: Program, negligible: float) -> int:
    """Estimate how large the model would be, without building it."""
    short_of_best = program.chance[:, -1:] - program.chance[:, :-1] > negligible
    levels = (short_of_best & (np.diff(program.chance) > 0)).sum(axis=1)
    new_group = np.diff(program.pair_set, prepend=GROUND) != 0
    return len(program.pair_set) + int(np.append(levels, 0)[program.pair_set[new_group]].sum())


class TightModel:
    """Variables are numbers: their columns in `linear`. The program must be `merged`."""

    def __init__(
        self, program: Program, limits: Limits, negligible: float, deadline: Deadline = NEVER
    ) -> None:
        self.program, self.limits, self._limit_rows = program, limits, limits.rows()
        self.n: dict[int, int] = {}
        self.w: dict[tuple[int, int], int] = {}
        self._x: dict[int, int] = {}  # by pair
        self._groups: list[_PairGroup] = []
        self._levels = {GROUND: {0: 1.0}}
        self._center, self._set = program.pair_center.tolist(), program.pair_set.tolist()
        self._pair_patients = program.patients[program.pair_region]
        self._can_fill = program.can_fill().tolist()
        self._upper = [*limits.upper.tolist(), *self._limit_rows.extra_upper.tolist()]
        self._gain = [0.0] * len(self._upper)
        self._row_start, self._column, self._entry = [0], array("q"), array("d")
        self._limit: list[float] = []

        self._keep_to_limits()
        for reach_set in sorted(set(self._set) - {GROUND}):
            self._levels[reach_set] = levels_of(program.chance[reach_set], negligible)
            self._count_helicopters(reach_set)
            deadline.check()
        rows_in_sites = len(self._limit)
        starts = pairwise(program.pair_start.tolist())
        for patients, (first, end) in zip(program.patients.tolist(), starts, strict=True):
            self._add_region(patients, range(first, end))
            deadline.check()
        self._keep_to_capacities()
        self.linear = self._assemble(rows_in_sites)

    @property
    def integers(self) -> list[int]:
        return [*range(len(self.limits.upper)), *self.w.values()]

    @property
    def driven(self) -> list[int]:
        """These are the variables t of the patients who go by ground."""
        return [group.t[0] for group in self._groups if group.reach_set == GROUND]

    def values_for(self, layout: Ints, pair_flow: Floats) -> Floats:
        """Return the value of every variable, given a plan and the patients on each pair."""
        values, share = np.zeros(len(self._gain)), pair_flow / self._pair_patients
        in_set = self.program.reach_sets @ layout[self.limits.centers :]
        beyond_today = np.maximum(layout - self.limits.today, 0)[self._limit_rows.extra_site]
        values[: len(layout) + len(beyond_today)] = np.append(layout, beyond_today)
        values[list(self.n.values())] = in_set[list(self.n)]
        values[list(self.w.values())] = [in_set[reach_set] >= k for reach_set, k in self.w]
        values[list(self._x.values())] = share[list(self._x)]
        for group in self._groups:
            if flow := share[group.pairs].sum():
                level = max(k for k in group.t if k == 0 or k <= in_set[group.reach_set])
                values[group.t[level]] = flow
        return values

    def _keep_to_limits(self) -> None:
        """Add equations 8 and 9, and the limits on money and on changes."""
        for row, limit in zip(self._limit_rows.matrix, self._limit_rows.limit, strict=True):
            self._row({column: row[column] for column in np.flatnonzero(row).tolist()}, limit)

    def _count_helicopters(self, reach_set: int) -> None:
        """Add equation 7, for levels that may skip numbers."""
        levels = [k for k in self._levels[reach_set] if k]
        if not levels:
            return
        z = (self.limits.centers + np.flatnonzero(self.program.reach_sets[reach_set])).tolist()
        n = self.n[reach_set] = self._variable(upper=self.limits.helicopter_budget)
        self._row(dict.fromkeys(z, -1) | {n: 1})
        self._row(dict.fromkeys(z, 1) | {n: -1})
        counted = {}
        for below, k in pairwise([0, *levels]):
            w = self.w[reach_set, k] = self._variable()
            counted[w] = k - below
            if below:
                self._row({w: 1, self.w[reach_set, below]: -1})
        self._row(counted | {n: -1})

    def _add_region(self, patients: float, pairs: range) -> None:
        groups = []
        for reach_set, members in groupby(pairs, self._set.__getitem__):
            levels = self._levels[reach_set].items()
            t = {k: self._variable(gain=patients * chance) for k, chance in levels}  # equation 1
            groups.append(_PairGroup(reach_set, list(members), t))
            self._link_to_centers(patients, groups[-1])
        self._link_to_helicopters(patients, [g for g in groups if g.reach_set != GROUND])
        if len(flows := [t for group in groups for t in group.t.values()]) > 1:
            self._row(dict.fromkeys(flows, patients), patients)  # equation 2
        self._groups += groups

    def _link_to_centers(self, patients: float, group: _PairGroup) -> None:
        """Each pair carries at most f · y."""
        terms = dict.fromkeys(group.t.values(), patients)
        for pair in group.pairs:
            y = self._center[pair]
            if self._can_fill[y]:
                x = self._x[pair] = self._variable()
                self._row({x: patients, y: -patients})
            terms[self._x.get(pair, y)] = -patients
        self._row(terms)

    def _link_to_helicopters(self, patients: float, nested: list[_PairGroup]) -> None:
        """Flow at level k or more, through a set and its subsets, is at most f · w[S, k]."""
        for outer, group in enumerate(nested):
            for k in filter(None, group.t):
                flows = [t for inner in nested[outer:] for at, t in inner.t.items() if at >= k]
                self._row(dict.fromkeys(flows, patients) | {self.w[group.reach_set, k]: -patients})

    def _keep_to_capacities(self) -> None:
        """Add equation 3."""
        arrivals: dict[int, dict[int, float]] = {}
        for pair, x in self._x.items():
            arrivals.setdefault(self._center[pair], {})[x] = self._pair_patients[pair]
        for y, terms in arrivals.items():
            self._row(terms | {y: -self.program.capacity[y]})

    def _variable(self, gain: float = 0, upper: float = 1) -> int:
        self._gain.append(gain)
        self._upper.append(upper)
        return len(self._gain) - 1

    def _row(self, terms: dict[int, float] | dict[int, int], limit: float = 0) -> None:
        self._column.extend(terms)
        self._entry.extend(terms.values())
        self._row_start.append(len(self._column))
        self._limit.append(limit)

    def _assemble(self, rows_in_sites: int) -> LinearProgram:
        shape = len(self._limit), len(self._gain)
        lower, weight = np.zeros(shape[1]), np.ones(shape[0])
        lower[: len(self.limits.lower)] = self.limits.lower
        patients_a_center = self.program.patients.sum() / self.limits.center_budget
        weight[:rows_in_sites] = patients_a_center / 30
        weight[: len(self._limit_rows.limit)] = patients_a_center / 2
        return LinearProgram(
            gain=np.array(self._gain),
            rows=csr_array((self._entry, self._column, self._row_start), shape),
            limit=np.array(self._limit, float),
            lower=lower,
            upper=np.array(self._upper, float),
            row_weight=weight,
        )
