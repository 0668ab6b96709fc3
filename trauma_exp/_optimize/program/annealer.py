"""The kernels of the local search: annealing over plans, with the program's exact objective."""

from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.annealing.choices import Choices
from trauma_exp._optimize.annealing.walk import Walk, accept, copy_into, least_acceptable, propose
from trauma_exp._optimize.program.program import Program
from trauma_exp._optimize.program.transport import Transport, transport
from trauma_exp._problem.reach import starts_of
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled, inlined

_FREE = 1e-12


class Tables(NamedTuple):
    """The program by center and by heliport, since a plan uses few of each."""

    patients: Floats
    capacity: Floats
    chance: Floats
    pair_start: Ints  # per center
    pair_region: Ints
    pair_set: Ints
    member_start: Ints  # per heliport
    member_set: Ints

    @classmethod
    def of(cls, program: Program) -> "Tables":
        by_center = np.argsort(program.pair_center, kind="stable")
        return cls(
            program.patients,
            program.capacity,
            program.chance,
            starts_of(np.bincount(program.pair_center, minlength=len(program.capacity))),
            program.pair_region[by_center],
            program.pair_set[by_center] % (len(program.chance) + 1),
            starts_of(program.reach_sets.sum(axis=0)),
            np.nonzero(program.reach_sets.T)[1].copy(),
        )


class Workspace(NamedTuple):
    counted: Ints  # the helicopters, per heliport, that the next two stand for
    in_set: Ints
    set_value: Floats  # the last is the ground's
    best: Floats  # per region
    price: Floats  # per center: the shadow prices of the current plan
    work: Transport

    @classmethod
    def blank(cls, tables: Tables, most_centers: int) -> "Workspace":
        return cls(
            counted=np.zeros(len(tables.member_start) - 1, np.int64),
            in_set=np.zeros(len(tables.chance), np.int64),
            set_value=np.append(tables.chance[:, 0], 1.0),
            best=np.zeros(len(tables.patients)),
            price=np.zeros(len(tables.capacity)),
            work=Transport.blank(tables.patients, most_centers),
        )


@compiled
def anneal(
    tables: Tables,
    space: Workspace,
    choices: Choices,
    walk: Walk,
    temperatures: Floats,
    best_worth: float,
    enough: float,
    margin: float,
    rng: np.random.Generator,
) -> float:
    """Walk on. Returns the worth of `walk.best`, which only a gain of `margin` replaces."""
    worth = objective(tables, space, walk.current, walk.current, -np.inf)
    _keep_prices(space, walk.current)
    for temperature in temperatures:
        if best_worth >= enough - margin:
            break
        slot = propose(walk, choices, rng)
        floor = least_acceptable(worth, temperature, rng)
        if walk.at_most[slot] >= floor:
            walk.at_most[slot] = objective(tables, space, walk.trial, walk.current, floor)
        if walk.at_most[slot] >= floor:
            worth = walk.at_most[slot]
            accept(walk)
            _keep_prices(space, walk.current)
            if worth > best_worth + margin:
                best_worth = worth
                copy_into(walk.best, walk.current)
    return best_worth


@compiled
def objective(tables: Tables, space: Workspace, trial: Ints, current: Ints, floor: float) -> float:
    """Equation 1 for `trial`; or an upper bound, if that is under `floor`."""
    _count_helicopters(tables, space, trial)
    bound = _priced_bound(tables, space, trial, current)
    if bound < floor:
        return bound
    work, sink = space.work, 0
    work.value.fill(0.0)
    for j in range(len(tables.capacity)):
        if trial[j]:
            for pair in range(tables.pair_start[j], tables.pair_start[j + 1]):
                work.value[tables.pair_region[pair], sink] = space.set_value[tables.pair_set[pair]]
            sink += 1
    return transport(work, floor)


@inlined
def _count_helicopters(tables: Tables, space: Workspace, layout: Ints) -> None:
    centers, most = len(tables.capacity), tables.chance.shape[1] - 1
    for h in range(len(space.counted)):
        change = layout[centers + h] - space.counted[h]
        if change:
            space.counted[h] += change
            for s in tables.member_set[tables.member_start[h] : tables.member_start[h + 1]]:
                space.in_set[s] += change
                space.set_value[s] = tables.chance[s, min(space.in_set[s], most)]


@inlined
def _priced_bound(tables: Tables, space: Workspace, trial: Ints, current: Ints) -> float:
    """A quick upper bound: beds are sold at the current plan's shadow prices.

    A center that opens takes the price of one that closes. `space.work` is left with these
    prices and the capacities.
    """
    best, work = space.best, space.work
    inherited, total, sink = 0.0, 0.0, 0
    for j in range(len(tables.capacity)):
        if current[j] and not trial[j]:
            inherited = space.price[j]
    best.fill(0.0)
    for j in range(len(tables.capacity)):
        if trial[j]:
            price = space.price[j] if current[j] or tables.capacity[j] == np.inf else inherited
            work.capacity[sink], work.price[sink] = tables.capacity[j], price
            total += price * tables.capacity[j] if price else 0.0
            sink += 1
            for pair in range(tables.pair_start[j], tables.pair_start[j + 1]):
                i = tables.pair_region[pair]
                best[i] = max(best[i], space.set_value[tables.pair_set[pair]] - price)
    for spare in range(sink, len(work.capacity)):  # with money, fewer centers may be open
        work.capacity[spare] = work.price[spare] = 0.0
    for i in range(len(best)):
        total += tables.patients[i] * best[i]
    return total


@compiled
def _keep_prices(space: Workspace, layout: Ints) -> None:
    sink, prices = 0, space.work.price
    for j in range(len(space.price)):
        price = prices[sink] - prices[-1] if layout[j] else 0.0
        space.price[j] = price if price > _FREE else 0.0
        sink += layout[j]
