"""Calls merged into classes, so that the ceiling's LP stays small.

A call's *options* are the centers that some plan puts in its reach. A class may use the options
of any of its calls, so merging can only raise the ceiling.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from trauma_exp._problem.geometry import middle, project_km
from trauma_exp._problem.instance import Instance, call_reach_of
from trauma_exp._problem.reach import GROUND, Reach
from trauma_exp._support.arrays import Bools, Floats, Ints

_MOST_PAIRS = 100_000


class Classes(NamedTuple):
    """A row per class."""

    options: sparse.csr_array  # [class, center]
    patients: Floats
    day_group: Ints


def options_of(instance: Instance) -> sparse.csr_array:
    """`[call, center]`: in ground reach, or a heliport of the reach set may hold a helicopter.

    A reach set of size n is the call's n nearest heliports. So it has such a heliport if n is more
    than the number of closed ones that come before the first.
    """
    reach, calls = call_reach_of(instance), len(instance.calls)
    may_fly = (instance.heliports.max_helicopters > 0) & (instance.problem.helicopters > 0)
    closed = np.repeat(_closed_heliports_first(reach, may_fly), np.diff(reach.center_start))
    usable = (reach.reach_set_size == GROUND) | (reach.reach_set_size > closed)
    table = usable, reach.center.astype(np.int32), reach.center_start.copy()
    options = sparse.csr_array(table, shape=(calls, len(instance.centers)))
    options.eliminate_zeros()
    return options


def _closed_heliports_first(reach: Reach, may_fly: Bools) -> Ints:
    """Per call, how many heliports come before the first that may fly; all or more if none may."""
    flying = np.append(np.flatnonzero(may_fly[reach.heliport]), len(reach.heliport))
    nearest = reach.heliport_start[:-1]
    return np.minimum(flying[flying.searchsorted(nearest)] - nearest, len(may_fly)).astype(np.int16)


def merge(options: sparse.csr_array, day_group: Ints, position: Floats, planar: bool) -> Classes:
    """Calls of one kind and day group are a class, by the finest kind that leaves few pairs."""
    for kind in _ever_coarser_kinds(options, position, planar):
        keys = kind * (day_group.max() + 1) + day_group
        _, first_call, class_of = np.unique(keys, return_index=True, return_inverse=True)
        if np.diff(options.indptr)[first_call].sum() <= _MOST_PAIRS:
            break
    members = sparse.csr_array((np.ones(len(keys), bool), (class_of, np.arange(len(keys)))))
    return Classes(members @ options, np.bincount(class_of).astype(float), day_group[first_call])


def _ever_coarser_kinds(options: sparse.csr_array, where: Floats, planar: bool) -> Iterator[Ints]:
    """A number per call: first a hash of its options, then its square of side 2, 4, 8 … km."""
    yield options @ np.random.default_rng(0).integers(0, 1 << 44, options.shape[1])
    east_north = project_km(where, middle(where, planar), planar)
    east_north -= east_north.min(axis=0)
    for side_km in 2.0 ** np.arange(1, 18):
        yield (east_north // side_km).astype(np.int64) @ [1 << 24, 1]
