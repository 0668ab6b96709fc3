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

from trauma_exp._optimize.program.linear import LinearProgram, Relaxation
from trauma_exp._problem.geometry import middle, project_km
from trauma_exp._problem.instance import Instance, call_reach_of, fingerprint_of
from trauma_exp._problem.reach import GROUND, owners_of
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.threads import interruptibly

_DAY_GROUPS = 8
_MOST_PAIRS = 100_000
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
    options = _options(instance)
    in_reach = np.diff(options.indptr) > 0
    if not in_reach.any():
        return 0
    day, position = instance.calls.day[in_reach], instance.calls.position[in_reach]
    by_day = np.bincount(day)
    beds_a_day = np.sort(instance.capacity)[-instance.problem.centers :].sum()
    simple_bound = np.minimum(by_day, beds_a_day).sum()

    by_volume = np.flatnonzero(by_day)[np.argsort(by_day[by_day > 0], kind="stable")]
    can_fill = by_day.max() > instance.capacity.min()
    groups = np.array_split(by_volume, min(len(by_volume), _DAY_GROUPS if can_fill else 1))
    group_of_day = np.zeros(len(by_day), int)
    for group, days in enumerate(groups):
        group_of_day[days] = group
    classes = _merge(options[in_reach], group_of_day[day], position, instance.planar)
    linear = _assignment(instance, *classes, np.array([len(days) for days in groups]))
    relaxation = Relaxation(linear)
    iterations = int(min(_MOST_ITERATIONS, _MOST_PAIR_VISITS / len(linear.gain)))
    point = interruptibly(lambda: relaxation.tighten(relaxation.origin(), iterations))
    return math.floor(min(simple_bound, point.bound))


def _options(instance: Instance) -> sparse.csr_array:
    """`[call, center]`: in reach under some plan."""
    reach, calls = call_reach_of(instance), len(instance.calls)
    may_fly = (instance.heliports.max_helicopters > 0) & (instance.problem.helicopters > 0)
    flying = np.append(np.flatnonzero(may_fly[reach.heliport]), np.iinfo(np.int64).max)
    first = reach.heliport_start[:-1]
    # For each call, the rank among its heliports of the nearest one that may fly.
    rank = np.minimum(flying[np.searchsorted(flying, first)] - first, len(may_fly)).astype(np.int16)
    size = reach.reach_set_size
    usable = (size == GROUND) | (size > np.repeat(rank, np.diff(reach.center_start)))
    table = usable, reach.center.astype(np.int32), reach.center_start.copy()
    options = sparse.csr_array(table, shape=(calls, len(instance.centers)))
    options.eliminate_zeros()
    return options


def _merge(
    options: sparse.csr_array, group: Ints, position: Floats, planar: bool
) -> tuple[sparse.csr_array, Floats, Ints]:
    """Each class's options, patients and day group.

    Calls with the same options are one class. If that leaves too many, so are the calls in a
    square, the smallest that will do.
    """
    salt = np.random.default_rng(0).integers(0, 1 << 44, options.shape[1])
    kind, side_km = options @ salt, 1.0
    east_north = None
    while True:
        keys = kind * _DAY_GROUPS + group
        _, first, of_call = np.unique(keys, return_index=True, return_inverse=True)
        if np.diff(options.indptr)[first].sum() <= _MOST_PAIRS or side_km > 1e5:
            break
        if east_north is None:
            east_north = project_km(position, middle(position, planar), planar)
            east_north -= east_north.min(axis=0)
        side_km *= 2
        kind = (east_north // side_km).astype(np.int64) @ [1 << 24, 1]
    members = sparse.csr_array((np.ones(len(keys), bool), (of_call, np.arange(len(keys)))))
    return members @ options, np.bincount(of_call).astype(float), group[first]


def _assignment(
    instance: Instance, options: sparse.csr_array, patients: Floats, group: Ints, days: Ints
) -> LinearProgram:
    """Variables: y for each center, then the share of a class that goes to each of its options."""
    centers, everyone = len(instance.centers), patients.sum()
    of_pair, center = owners_of(options.indptr), options.indices
    f, pairs = patients[of_pair], np.arange(len(center))
    beds = np.minimum(np.outer(days, instance.capacity), np.bincount(group, patients)[:, None])
    bed_rows = np.arange(beds.size)

    def block(entries: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.sparray:
        return sparse.coo_array((entries, (rows, columns)), shape=shape)

    rows = sparse.block_array(
        [
            [sparse.coo_array(np.ones((1, centers))), None],  # the budget
            [None, block(f, of_pair, pairs, (len(patients), len(f)))],  # each patient once
            [block(-f, pairs, center, (len(f), centers)), sparse.diags_array(f)],  # open centers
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
