"""The integer program sees the patients as demand cells, and their pairs with centers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trauma_exp._problem.reach import GROUND, Reach, entries_of, owners_of
from trauma_exp._problem.regions import Regions
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.arrays import Bools, Floats, Ints

_SMALL_TABLE, _LARGE_TABLE = 2e7, 2e8  # cells of the table of sets and heliports


@dataclass(frozen=True, eq=False)
class Demand:
    """A pair is a region and a center in its reach. Pairs are in the order of `reach.center`.

    The distinct reach sets H_ij are numbered, and each is a run of `reach.heliport`.
    """

    regions: Regions
    reach: Reach
    pair_region: Ints
    pair_set: Ints  # GROUND, or the number of a reach set
    set_first: Ints  # per set, where its run begins
    set_size: Ints
    heliports: int

    @property
    def sets(self) -> int:
        return len(self.set_size)

    @cached_property
    def reach_sets(self) -> Bools:
        """The table of `[set, heliport]`, which is true for a member."""
        require_memory(
            12 * self.sets * self.heliports,  # what a product with it takes
            f"The reach sets of {len(self.regions.patients):,} demand cells",
            "Use method=search, fewer places, a coarser problem.grid_km or fewer heliports.",
        )
        return self.members(np.arange(self.sets))

    def members(self, sets: Ints) -> Bools:
        """Return some rows of `reach_sets`, without making the whole of it."""
        table, size = np.zeros((len(sets), self.heliports), bool), self.set_size[sets]
        heliport = self.reach.heliport[entries_of(self.set_first[sets], size)]
        table[np.repeat(np.arange(len(sets)), size), heliport] = True
        table.setflags(write=False)
        return table

    def set_sums(self, per_heliport: Floats | Ints) -> np.ndarray:
        """Return `reach_sets @ per_heliport`, without making a table that is too large."""
        if self.sets * self.heliports <= _SMALL_TABLE:
            return self.reach_sets @ per_heliport
        before = np.append(0, np.cumsum(per_heliport[self.reach.heliport]))
        return before[self.set_first + self.set_size] - before[self.set_first]


def build_demand(regions: Regions, reach: Reach, heliports: int) -> Demand:
    pair_region = owners_of(reach.center_start)
    by_air = reach.reach_set_size != GROUND
    first = reach.heliport_start[pair_region[by_air]]
    size = reach.reach_set_size[by_air].astype(np.int64)
    # A set is known by the sum of its members' random numbers, which wraps around at 2^64.
    number = np.random.default_rng(0).integers(0, 1 << 64, heliports, dtype=np.uint64)
    before = np.append(np.uint64(0), np.cumsum(number[reach.heliport]))
    _, kept, set_of = np.unique(
        before[first + size] - before[first], return_index=True, return_inverse=True
    )
    pair_set = np.full(len(pair_region), GROUND)
    if 0 < len(kept) * heliports <= _LARGE_TABLE:  # where it is cheap, the rows are sorted
        found = Demand(regions, reach, pair_region, pair_set, first[kept], size[kept], heliports)
        rows = np.packbits(found.members(np.arange(len(kept))), axis=1)
        _, order, row_of = np.unique(rows, axis=0, return_index=True, return_inverse=True)
        kept, set_of = kept[order], row_of[set_of]
    pair_set[by_air] = set_of
    return Demand(regions, reach, pair_region, pair_set, first[kept], size[kept], heliports)
