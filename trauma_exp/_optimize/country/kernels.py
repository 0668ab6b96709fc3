"""These are the compiled steps of the annealer for a country.

A step lifts one center or helicopter, lets it try some other sites, and puts it down. Each place
keeps its nearest open center and its first few helicopters, so that a try reads the places in one
site's reach and nothing else. A site's *rank* is its position in a place's row of the reach.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.country.model import LEVELS, CountryModel
from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.moves.metropolis import AnnealingState, accept, least_acceptable, propose
from trauma_exp._problem.reach import GROUND, owners_of, starts_of
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled, inlined

_NO_RANK = 32_767
_TRIES = 12
_TO_NEAREST, _TO_OVERLAPPING = 0.4, 0.4  # shares of the tries; the rest go anywhere


class PlacesBySite(NamedTuple):
    """These are the model's tables turned around: each site owns a run of entries, one a place."""

    start: Ints  # per entry of a layout
    place: Ints
    rank: Ints
    set_size: Ints  # of the pair; only the centers' entries have this and the next
    row: Ints

    @classmethod
    def of(cls, model: CountryModel, moves: AllowedMoves) -> "PlacesBySite":
        reach = model.reach
        site = np.append(reach.center, reach.heliport.astype(np.uint16) + moves.centers)
        places, ranks = [], []
        for start in reach.center_start, reach.heliport_start:
            places.append(owners_of(start).astype(np.uint32))  # unsigned, numba reads it faster
            ranks.append((np.arange(start[-1]) - start[places[-1]]).astype(np.int16))
        order = np.argsort(site.astype(np.uint16), kind="stable")
        pairs = order[: len(reach.center)]
        return cls(
            starts_of(np.bincount(site, minlength=len(moves.lower))),
            np.concatenate(places)[order],
            np.concatenate(ranks)[order],
            reach.reach_set_size[pairs],
            model.pair_row[pairs],
        )


class PlaceStates(NamedTuple):
    """This is how a layout serves each place."""

    layout: Ints
    nearest: Ints  # the rank of the nearest open center
    set_size: Ints  # of its pair; 0 if there is none
    row: Ints
    staffed: Ints  # [place, level]: the ranks of the first helicopters' heliports, in order
    worth: Floats
    one_more: Floats  # what another helicopter in the reach set would add

    @classmethod
    def empty(cls, places: int, sites: int) -> "PlaceStates":
        return cls(
            np.zeros(sites, np.int64),
            np.full(places, _NO_RANK, np.int16),
            np.zeros(places, np.int16),
            np.zeros(places, np.int32),
            np.full((places, LEVELS), _NO_RANK, np.int16),
            np.zeros(places),
            np.zeros(places),
        )


class Placing(NamedTuple):
    """This is all that a step reads and writes."""

    model: CountryModel
    by_site: PlacesBySite
    now: PlaceStates
    centers: int  # how many entries of a layout are centers


@compiled
def relocate(
    placing: Placing,
    moves: AllowedMoves,
    units: Ints,
    temperatures: Floats,
    rng: np.random.Generator,
) -> None:
    """At each temperature, make a step for each of the `units`, which are given by their sites."""
    layout, money_left, changes_left = placing.now.layout, moves.money, moves.max_changes
    for site in range(len(layout)):
        money_left -= layout[site] * moves.cost[site]
        changes_left -= max(0, layout[site] - moves.today[site])
    for temperature in temperatures:
        for unit in range(len(units)):
            site = units[unit]
            if not changes_left and layout[site] <= moves.today[site]:
                continue
            here = -change(placing, site, -1 + 0 * site)  # a literal would be compiled apart
            money_left += moves.cost[site]
            changes_left += layout[site] >= moves.today[site]
            for _ in range(_TRIES):
                other = _another(placing, moves, site, rng)
                is_allowed = layout[other] < moves.upper[other] and moves.cost[other] <= money_left
                if is_allowed and other != site:
                    there = _gain(placing, other)
                    if there >= least_acceptable(here, temperature, rng):
                        site, here = other, there
            money_left -= moves.cost[site]
            changes_left -= layout[site] >= moves.today[site]
            change(placing, site, 1 + 0 * site)
            units[unit] = site


@compiled
def trade(
    placing: Placing,
    moves: AllowedMoves,
    state: AnnealingState,
    temperatures: Floats,
    rng: np.random.Generator,
) -> None:
    """Make one of the general steps at each temperature. They also add units and take them away."""
    for temperature in temperatures:
        propose(state, moves, rng)
        listed = state.trial.listed[: state.trial.length[0]]
        if become(placing, state.proposed, listed) >= least_acceptable(0.0, temperature, rng):
            accept(state)
        else:
            become(placing, state.current, listed)


@compiled
def become(placing: Placing, layout: Ints, sites: Ints) -> float:
    """Give these sites the layout's units, and return what that gains."""
    now, gained = placing.now.layout, 0.0
    for site in sites:
        while now[site] != layout[site]:
            gained += change(placing, site, 1 if now[site] < layout[site] else -1)
    return gained


@compiled
def change(placing: Placing, site: int, by: int) -> float:
    """Put one unit at the site, or lift one if `by` is -1, and return what that gains."""
    model, by_site, now, centers = placing
    now.layout[site] += by
    gained = 0.0
    for entry in range(by_site.start[site], by_site.start[site + 1]):
        place, rank = by_site.place[entry], by_site.rank[entry]
        if site < centers and rank <= now.nearest[place]:
            _find_center(model, now, place, rank)
        elif site >= centers and rank <= now.staffed[place, LEVELS - 1]:
            _restaff(placing, place, rank, by)
            if rank >= now.set_size[place]:
                continue
        else:
            continue
        size, row = now.set_size[place], now.row[place]
        count, before = _helicopters_within(now, place, size), now.worth[place]
        now.worth[place] = _worth(model, place, size, row, count)
        with_another = _worth(model, place, size, row, min(count + 1, LEVELS))
        now.one_more[place] = with_another - now.worth[place]
        gained += now.worth[place] - before
    return gained


@inlined
def _gain(placing: Placing, site: int) -> float:
    """Return what one more unit at the site would add."""
    model, by_site, now, centers = placing
    first, end, total = by_site.start[site], by_site.start[site + 1], 0.0
    if site >= centers:
        for entry in range(np.uint64(first), np.uint64(end)):
            place = by_site.place[entry]
            total += now.one_more[place] * (by_site.rank[entry] < now.set_size[place])
        return total
    for entry in range(np.uint64(first), np.uint64(end)):
        place = by_site.place[entry]
        if by_site.rank[entry] < now.nearest[place]:
            size = by_site.set_size[entry]
            count = _helicopters_within(now, place, size)
            total += _worth(model, place, size, by_site.row[entry], count) - now.worth[place]
    return total


@inlined
def _worth(model: CountryModel, place: int, set_size: int, row: int, helicopters: int) -> float:
    return model.patients[place] * (1.0 if set_size == GROUND else model.chance[row, helicopters])


@inlined
def _helicopters_within(now: PlaceStates, place: int, set_size: int) -> int:
    count = 0
    for level in range(LEVELS):
        count += now.staffed[place, level] < set_size
    return count


@inlined
def _find_center(model: CountryModel, now: PlaceStates, place: int, from_rank: int) -> None:
    reach = model.reach
    first, end = reach.center_start[place], reach.center_start[place + 1]
    now.nearest[place], now.set_size[place] = _NO_RANK, 0
    for pair in range(first + from_rank, end):
        if now.layout[reach.center[pair]]:
            now.nearest[place], now.set_size[place] = pair - first, reach.reach_set_size[pair]
            now.row[place] = model.pair_row[pair]
            return


@inlined
def _restaff(placing: Placing, place: int, rank: int, by: int) -> None:
    """Keep the place's list of helicopters in order, as one comes or goes at this rank."""
    staffed, reach = placing.now.staffed[place], placing.model.reach
    if by > 0:
        for level in range(LEVELS):
            staffed[level], rank = min(staffed[level], rank), max(staffed[level], rank)
    elif staffed[LEVELS - 1] == _NO_RANK:
        for level in range(LEVELS - 1):
            staffed[level] = staffed[level + (staffed[level] >= rank)]
    else:  # the list was full, so that there may be a helicopter beyond it
        first, level = reach.heliport_start[place], 0
        staffed[LEVELS - 1] = _NO_RANK
        for entry in range(first, reach.heliport_start[place + 1]):
            for _ in range(placing.now.layout[placing.centers + reach.heliport[entry]]):
                staffed[level] = entry - first
                level += 1
                if level == LEVELS:
                    return


@inlined
def _another(placing: Placing, moves: AllowedMoves, site: int, rng: np.random.Generator) -> int:
    """Draw a site of the same kind: a near one, one that reaches a place of this one, or any."""
    reach, by_site, centers = placing.model.reach, placing.by_site, placing.centers
    kind, pick, is_center = rng.random(), rng.random(), site < centers
    near = moves.near_centers if is_center else moves.near_heliports
    if kind < _TO_NEAREST:
        return near[site, int(pick * near.shape[1])]
    first, end = by_site.start[site], by_site.start[site + 1]
    if kind < _TO_NEAREST + _TO_OVERLAPPING and end > first:
        place = by_site.place[first + int(rng.random() * (end - first))]
        start = reach.center_start if is_center else reach.heliport_start
        entry = start[place] + int(pick * (start[place + 1] - start[place]))
        return reach.center[entry] if is_center else centers + reach.heliport[entry]
    return int(pick * centers) if is_center else centers + int(pick * (len(near) - centers))
