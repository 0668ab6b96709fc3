"""Calls are merged into classes, so that the ceiling's LP stays small.

A call's *options* are the centers that some plan puts in its reach. A class may use the options
of any of its calls, so merging can only raise the ceiling.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from trauma_exp._problem.geometry import middle, project_km
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.reach import GROUND
from trauma_exp._support.arrays import Bools, Floats, Ints

_MOST_PAIRS = 100_000


class CallClasses(NamedTuple):
    """Each of these tables has a row for each class."""

    options: sparse.csr_array  # [class, center]
    patients: Floats
    day_group: Ints


def options_of(instance: Instance) -> sparse.csr_array:
    """Return each call's options, as a table of `[call, center]`."""
    reach = tables_of(instance).call_reach
    table = usable_pairs(instance), reach.center.astype(np.int32), reach.center_start.copy()
    options = sparse.csr_array(table, shape=(len(instance.calls), len(instance.centers)))
    options.eliminate_zeros()
    return options


def usable_pairs(instance: Instance) -> Bools:
    """Mark each pair of a call and a center that is in ground reach, or that could be flown.

    A reach set of size n is the call's first n heliports. So it has such a heliport if n is more
    than the number of others that come before the first.
    """
    reach = tables_of(instance).call_reach
    flying = np.append(np.flatnonzero(may_fly(instance)), len(reach.heliport))
    first = reach.heliport_start[:-1]
    before = np.minimum(flying[flying.searchsorted(first)] - first, len(instance.heliports))
    before = np.repeat(before.astype(np.int16), np.diff(reach.center_start))
    return (reach.reach_set_size == GROUND) | (reach.reach_set_size > before)


def may_fly(instance: Instance) -> Bools:
    """Mark each of the calls' heliports that is on duty, and at which a helicopter may stand."""
    reach, duty = tables_of(instance).call_reach, tables_of(instance).duty
    may_hold = (instance.heliports.max_helicopters > 0) & (instance.most_helicopters > 0)
    pattern = np.repeat(duty.pattern, np.diff(reach.heliport_start))
    return (duty.on_duty & may_hold)[pattern, reach.heliport]


def merge(
    options: sparse.csr_array, day_group: Ints, position: Floats, planar: bool
) -> CallClasses:
    """Calls of one kind and day group are a class, by the finest kind that leaves few pairs."""
    for kind in _ever_coarser_kinds(options, position, planar):
        keys = kind * (day_group.max() + 1) + day_group
        _, first_call, class_of = np.unique(keys, return_index=True, return_inverse=True)
        if np.diff(options.indptr)[first_call].sum() <= _MOST_PAIRS:
            break
    members = sparse.csr_array((np.ones(len(keys), bool), (class_of, np.arange(len(keys)))))
    return CallClasses(
        members @ options, np.bincount(class_of).astype(float), day_group[first_call]
    )


def _ever_coarser_kinds(options: sparse.csr_array, where: Floats, planar: bool) -> Iterator[Ints]:
    """Yield a number for each call: a hash of its options, then its square of 2, 4, 8 … km."""
    yield options @ np.random.default_rng(0).integers(0, 1 << 44, options.shape[1])
    east_north = project_km(where, middle(where, planar), planar)
    east_north -= east_north.min(axis=0)
    for side_km in 2.0 ** np.arange(1, 18):
        yield (east_north // side_km).astype(np.int64) @ [1 << 24, 1]
