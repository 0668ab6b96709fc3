"""For each position, the centers and heliports in reach, nearest first.

Only sites in reach are stored, so the tables grow with the calls and not with the country.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._support.arrays import Floats, Ints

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
