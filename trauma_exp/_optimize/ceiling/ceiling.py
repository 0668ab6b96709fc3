"""A proved upper bound on r, over all plans within the budgets.

Whatever a plan's simulation does, it takes each patient who is in time to an open center in
reach, and no center over its capacity on any day. The LP of that assignment, with helicopters
that are never busy, is bounded here. To keep it small, days of like volume share their beds, and
calls are merged into classes that may use any center that one of their calls can. Both steps
only relax it.
"""

import math

import numpy as np
from scipy import sparse

from trauma_exp._optimize.ceiling.classes import Classes, merge, options_of
from trauma_exp._optimize.program.linear import LinearProgram, Relaxation
from trauma_exp._problem.instance import Instance, fingerprint_of
from trauma_exp._problem.reach import owners_of
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.threads import interruptibly

_DAY_GROUPS = 8
_MOST_PAIR_VISITS, _MOST_ITERATIONS = 6e7, 3000
_REMEMBERED = 64
_known: dict[tuple[object, ...], float] = {}


def ceiling(instance: Instance) -> float:
    """Remembered, since a sweep asks the same for every method and seed."""
    key = fingerprint_of(instance), instance.problem
    if key not in _known:
        if len(_known) >= _REMEMBERED:
            _known.clear()
        _known[key] = _most_in_time(instance) / len(instance.calls)
    return _known[key]


def _most_in_time(instance: Instance) -> int:
    options = options_of(instance)
    in_reach = np.diff(options.indptr) > 0
    if not in_reach.any():
        return 0
    day, position = instance.calls.day[in_reach], instance.calls.position[in_reach]
    by_day = np.bincount(day)
    beds_a_day = np.sort(instance.capacity)[-instance.problem.centers :].sum()
    group_of_day = _day_groups(by_day, _DAY_GROUPS if by_day.max() > instance.capacity.min() else 1)
    classes = merge(options[in_reach], group_of_day[day], position, instance.planar)
    linear = _assignment(instance, classes, days=np.bincount(group_of_day[by_day > 0]))
    relaxation = Relaxation(linear)
    iterations = int(min(_MOST_ITERATIONS, _MOST_PAIR_VISITS / len(linear.gain)))
    point = interruptibly(lambda: relaxation.tighten(relaxation.origin(), iterations))
    return math.floor(min(np.minimum(by_day, beds_a_day).sum(), point.bound))


def _day_groups(calls_by_day: Ints, groups: int) -> Ints:
    """Per day, its group: the days with calls are ranked by volume and cut into equal parts."""
    ranked = np.argsort(calls_by_day, kind="stable")[np.sum(calls_by_day == 0) :]
    group_of_day = np.zeros(len(calls_by_day), int)
    for group, days in enumerate(np.array_split(ranked, groups)):
        group_of_day[days] = group
    return group_of_day


def _assignment(instance: Instance, classes: Classes, days: Ints) -> LinearProgram:
    """With y_j for opening center j, and x_ij for the share of class i's f_i patients sent there:

        max  Σ f_i x_ij
        Σ_j y_j ≤ m                                 the budget
        Σ_j x_ij ≤ 1                                each patient once
        x_ij ≤ y_j                                  open centers only
        Σ_{i in g} f_i x_ij ≤ days_g c_j y_j        the beds of day group g

    The rows of a class are multiplied by its f_i, so that all but the first count patients.
    """
    options, patients, group = classes
    centers, everyone = len(instance.centers), patients.sum()
    of_pair, center = owners_of(options.indptr), options.indices
    f, pairs = patients[of_pair], np.arange(len(center))
    beds = np.minimum(np.outer(days, instance.capacity), np.bincount(group, patients)[:, None])
    bed_rows = np.arange(beds.size)

    def block(entries: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.sparray:
        return sparse.coo_array((entries, (rows, columns)), shape=shape)

    rows = sparse.block_array(
        [
            [sparse.coo_array(np.ones((1, centers))), None],
            [None, block(f, of_pair, pairs, (len(patients), len(f)))],
            [block(-f, pairs, center, (len(f), centers)), sparse.diags_array(f)],
            [
                block(-beds.ravel(), bed_rows, bed_rows % centers, (beds.size, centers)),
                block(f, group[of_pair] * centers + center, pairs, (beds.size, len(f))),
            ],
        ],
        format="csr",
    )
    weight = np.ones(rows.shape[0])
    weight[0] = everyone / instance.problem.centers / 2
    return LinearProgram(
        gain=np.append(np.zeros(centers), f),
        rows=rows,
        limit=np.concatenate([[instance.problem.centers], patients, np.zeros(len(f) + beds.size)]),
        lower=np.append(instance.centers.fixed, np.zeros(len(f))),
        upper=np.ones(centers + len(f)),
        row_weight=weight,
    )
