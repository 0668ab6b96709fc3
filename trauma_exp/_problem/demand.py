"""The integer program's view of the patients: demand regions, and their pairs with centers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trauma_exp._problem.calls import Calls, Places
from trauma_exp._problem.geometry import mean_positions, middle, project_km
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.reach import GROUND, Reach, owners_of
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.arrays import Bools, Floats, Ints, read_only


class Regions(NamedTuple):
    position: Floats
    patients: Floats  # f in the paper
    place: Ints | None = None  # the row of the road table
    on_grid: bool = False


@dataclass(frozen=True, eq=False)
class Demand:
    """A pair is a region and a center in its reach. Pairs are in the order of `reach.center`."""

    regions: Regions
    reach: Reach
    pair_region: Ints
    pair_set: Ints  # GROUND, or a row of `reach_sets`
    reach_sets: Bools  # the distinct H_ij: a row per set, a column per heliport


def regions_of_places(places: Places, by_road: bool) -> Regions:
    place = places.place.codes if by_road and places.place else None
    return Regions(places.position, places.weight, place)


def regions_of_calls(calls: Calls, problem: Problem, planar: bool, by_road: bool) -> Regions:
    """The road table's places; else the distinct positions, or a grid if they are too many."""
    group: Ints
    if by_road and calls.place:
        place, group = np.unique(calls.place.codes, return_inverse=True)
        return Regions(mean_positions(calls.position, group, planar), _sizes(group), place)
    position, group = _distinct_rows(calls.position)
    if len(position) <= problem.grid_above or not problem.grid_km:
        return Regions(position, _sizes(group))
    east_north = project_km(calls.position, middle(calls.position, planar), planar)
    _, group = _distinct_rows(np.floor(east_north / problem.grid_km))
    return Regions(mean_positions(calls.position, group, planar), _sizes(group), on_grid=True)


def build_demand(regions: Regions, reach: Reach, heliports: int) -> Demand:
    pair_region = owners_of(reach.center_start)
    by_air = reach.reach_set_size != GROUND
    # A reach set is a region's nearest heliports, so it is named by the entry of its last one.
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


def _distinct_rows(pairs: Floats) -> tuple[Floats, Ints]:
    # As complex numbers, rows sort many times faster than with `axis=0`.
    distinct, group = np.unique(pairs[:, 0] + 1j * pairs[:, 1], return_inverse=True)
    return np.column_stack([distinct.real, distinct.imag]), group


def _sizes(group: Ints) -> Floats:
    return np.bincount(group).astype(float)
