"""Tables of positions and sites are built piece by piece, each piece from the sites near it."""

from collections.abc import Sequence

import numpy as np

from trauma_exp._problem.geometry import EARTH_RADIUS_KM
from trauma_exp._problem.reach import entries_of, starts_of
from trauma_exp._support.arrays import Floats, Ints

_CELLS_AT_ONCE = 1_000_000
_MANY_SITES = 200  # past this, a piece holds positions that lie close together
_SAMPLED_PIECES, _SAMPLED_A_PIECE = 50, 4


def pieces_of(points: Floats, sites: int) -> list[Ints]:
    """Cut the points' numbers into pieces that can each be measured against all sites at once."""
    order, step = np.arange(len(points)), max(1, _CELLS_AT_ONCE // (1 + sites))
    if sites > _MANY_SITES:
        from scipy.spatial import KDTree  # slow to import, and needed only among many sites

        order = KDTree(points).indices
    return [order[first : first + step] for first in range(0, len(order), step)]


def sample_of(pieces: list[Ints]) -> list[Ints]:
    """Return a few points of some pieces, from which to foretell the size of the tables."""
    some = pieces[:: 1 + len(pieces) // _SAMPLED_PIECES]
    return [rows[:: 1 + len(rows) // _SAMPLED_A_PIECE] for rows in some]


def sites_near(points: Floats, sites: Floats, km: float, planar: bool) -> Ints:
    """Return the numbers of the sites that could be within `km` of any of the points."""
    # On the sphere a chord is shorter than its arc, so this radius misses nothing.
    radius = (km + 1e-6) / (1 if planar else EARTH_RADIUS_KM)
    outside = np.maximum(points.min(axis=0) - sites, sites - points.max(axis=0)).clip(0)
    return np.flatnonzero(np.linalg.norm(outside, axis=1) <= radius)


def joined(parts: Sequence[Sequence[np.ndarray]], pieces: list[Ints]) -> list[np.ndarray]:
    """Join each piece's counts and columns into starts and columns, in the points' own order."""
    counts = np.zeros(sum(map(len, pieces)), np.int64)
    counts[np.concatenate(pieces)] = np.concatenate([part[0] for part in parts])
    start = starts_of(counts)
    columns = [np.empty(start[-1], column.dtype) for column in parts[0][1:]]
    for part, rows in zip(parts, pieces, strict=True):
        entries = entries_of(start[rows], counts[rows])
        for column, values in zip(columns, part[1:], strict=True):
            column[entries] = values
    return [start, *columns]
