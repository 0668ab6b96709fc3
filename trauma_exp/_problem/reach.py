"""For each position, the centers and heliports in reach, nearest first.

Only sites in reach are stored, so the tables grow with the calls and not with the country.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._support.arrays import Bools, Floats, Ints

GROUND = -1


class Reach(NamedTuple):
    """Position `i` owns the entries `start[i]:start[i + 1]` of the arrays that follow a start."""

    center_start: Ints
    center: Ints
    center_km: Floats
    # GROUND, or n: the pair's reach set is the position's first n heliports. They are in the order
    # of the range that they have left on arrival: nearest first, unless the aircraft are mixed.
    reach_set_size: Ints
    heliport_start: Ints
    heliport: Ints
    heliport_km: Floats


def starts_of(counts: Ints) -> Ints:
    """Where each of several runs, laid end to end, begins; and where the last one ends."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def owners_of(start: Ints) -> Ints:
    """For each entry, the run it belongs to."""
    return np.repeat(np.arange(len(start) - 1), np.diff(start))


def entries_of(first: Ints, lengths: Ints) -> Ints:
    """List the entries `first:first + length` of several runs, one run after another."""
    start = starts_of(lengths)
    return np.arange(start[-1]) + np.repeat(first - start[:-1], lengths)


def reach_with(reach: Reach, kept_pairs: Bools, kept_heliports: Bools) -> Reach:
    """Keep some entries of each kind. A pair goes too if nobody is left in its reach set."""
    pairs = np.flatnonzero(kept_pairs)
    # A reach set is a run of the position's heliports, and shrinks to those that are kept.
    kept_before = starts_of(kept_heliports.view(np.int8))
    first = reach.heliport_start[owners_of(pairs.searchsorted(reach.center_start))]
    size = reach.reach_set_size[pairs]
    size = np.where(size == GROUND, GROUND, kept_before[first + size] - kept_before[first])
    pairs = pairs[size != 0]
    return Reach(
        center_start=pairs.searchsorted(reach.center_start),
        center=reach.center[pairs],
        center_km=reach.center_km[pairs],
        reach_set_size=size[size != 0].astype(reach.reach_set_size.dtype),
        heliport_start=kept_before[reach.heliport_start],
        heliport=reach.heliport[kept_heliports],
        heliport_km=reach.heliport_km[kept_heliports],
    )
