"""The integer program's view of the patients: demand regions, and their pairs with centers."""

from dataclasses import dataclass

import numpy as np

from trauma_exp._problem.reach import GROUND, Reach, owners_of
from trauma_exp._problem.regions import Regions
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.arrays import Bools, Ints, read_only


@dataclass(frozen=True, eq=False)
class Demand:
    """A pair is a region and a center in its reach. Pairs are in the order of `reach.center`."""

    regions: Regions
    reach: Reach
    pair_region: Ints
    pair_set: Ints  # GROUND, or a row of `reach_sets`
    reach_sets: Bools  # the distinct H_ij: a row per set, a column per heliport


def build_demand(regions: Regions, reach: Reach, heliports: int) -> Demand:
    pair_region = owners_of(reach.center_start)
    by_air = reach.reach_set_size != GROUND
    # A reach set is a region's first heliports, so it is named by the entry of its last one.
    last = reach.heliport_start[pair_region[by_air]] + reach.reach_set_size[by_air] - 1
    last, of_pair = np.unique(last, return_inverse=True)
    require_memory(
        12 * len(last) * heliports,
        f"The reach sets of {len(regions.patients):,} demand regions",
        "Use fewer places, a coarser problem.grid_km or fewer heliports.",
    )
    members = np.zeros((len(last), heliports), dtype=bool)
    first = reach.heliport_start[owners_of(reach.heliport_start)[last]]
    for rank in range(int((last - first).max(initial=-1)) + 1):
        rows = np.flatnonzero(first + rank <= last)
        members[rows, reach.heliport[first[rows] + rank]] = True
    _, kept, set_of = np.unique(
        np.packbits(members, axis=1), axis=0, return_index=True, return_inverse=True
    )
    pair_set = np.full(len(pair_region), GROUND)
    pair_set[by_air] = set_of[of_pair]
    return Demand(regions, reach, pair_region, pair_set, read_only(members[kept]))
