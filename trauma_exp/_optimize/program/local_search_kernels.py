"""These are the compiled steps of the local search, which anneals on the program's objective."""

from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.moves.metropolis import (
    AnnealingState,
    accept,
    copy_into,
    least_acceptable,
    propose,
)
from trauma_exp._optimize.program.program import Program
from trauma_exp._optimize.program.transport import Transport, transport
from trauma_exp._problem.reach import starts_of
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled, inlined

_FREE = 1e-12


class PairsBySite(NamedTuple):
    """These are the program's pairs by center and its sets by heliport, since a plan uses few."""

    patients: Floats
    capacity: Floats
    chance: Floats
    pair_start: Ints  # per center
    pair_region: Ints
    pair_set: Ints
    member_start: Ints  # per heliport
    member_set: Ints

    @classmethod
    def of(cls, program: Program) -> "PairsBySite":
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


class ObjectiveMemory(NamedTuple):
    """This is the working memory of `objective`, which keeps what the last layout left in it."""

    counted: Ints  # the helicopters, per heliport, that the next two stand for
    in_set: Ints
    set_value: Floats  # the last is the ground's
    best: Floats  # per region
    price: Floats  # per center: the shadow prices of the current plan
    work: Transport

    @classmethod
    def blank(cls, tables: PairsBySite, most_centers: int) -> "ObjectiveMemory":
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
    tables: PairsBySite,
    memory: ObjectiveMemory,
    moves: AllowedMoves,
    state: AnnealingState,
    temperatures: Floats,
    best_worth: float,
    enough: float,
    margin: float,
    rng: np.random.Generator,
) -> float:
    """Make a step at each temperature, and return the worth of `state.best`.

    Only a gain of more than `margin` replaces the best layout.
    """
    worth = objective(tables, memory, state.current, state.current, -np.inf)
    _keep_prices(memory, state.current)
    for temperature in temperatures:
        if best_worth >= enough - margin:
            break
        slot = propose(state, moves, rng)
        threshold = least_acceptable(worth, temperature, rng)
        if state.at_most[slot] >= threshold:
            state.at_most[slot] = objective(
                tables, memory, state.proposed, state.current, threshold
            )
        if state.at_most[slot] >= threshold:
            worth = state.at_most[slot]
            accept(state)
            _keep_prices(memory, state.current)
            if worth > best_worth + margin:
                best_worth = worth
                copy_into(state.best, state.current)
    return best_worth


@compiled
def objective(
    tables: PairsBySite, memory: ObjectiveMemory, trial: Ints, current: Ints, threshold: float
) -> float:
    """Return equation 1 for `trial`; or an upper bound, if that is under `threshold`."""
    _count_helicopters(tables, memory, trial)
    bound = _priced_bound(tables, memory, trial, current)
    if bound < threshold:
        return bound
    work, sink = memory.work, 0
    work.value.fill(0.0)
    for j in range(len(tables.capacity)):
        if trial[j]:
            for pair in range(tables.pair_start[j], tables.pair_start[j + 1]):
                work.value[tables.pair_region[pair], sink] = memory.set_value[tables.pair_set[pair]]
            sink += 1
    return transport(work, threshold)


@inlined
def _count_helicopters(tables: PairsBySite, memory: ObjectiveMemory, layout: Ints) -> None:
    centers, most = len(tables.capacity), tables.chance.shape[1] - 1
    for h in range(len(memory.counted)):
        change = layout[centers + h] - memory.counted[h]
        if change:
            memory.counted[h] += change
            for s in tables.member_set[tables.member_start[h] : tables.member_start[h + 1]]:
                memory.in_set[s] += change
                memory.set_value[s] = tables.chance[s, min(memory.in_set[s], most)]


@inlined
def _priced_bound(
    tables: PairsBySite, memory: ObjectiveMemory, trial: Ints, current: Ints
) -> float:
    """Return a quick upper bound, in which beds are sold at the current plan's shadow prices.

    A center that opens takes the price of one that closes. `memory.work` is left with these prices
    and the capacities.
    """
    best, work = memory.best, memory.work
    inherited, total, sink = 0.0, 0.0, 0
    for j in range(len(tables.capacity)):
        if current[j] and not trial[j]:
            inherited = memory.price[j]
    best.fill(0.0)
    for j in range(len(tables.capacity)):
        if trial[j]:
            price = memory.price[j] if current[j] or tables.capacity[j] == np.inf else inherited
            work.capacity[sink], work.price[sink] = tables.capacity[j], price
            total += price * tables.capacity[j] if price else 0.0
            sink += 1
            for pair in range(tables.pair_start[j], tables.pair_start[j + 1]):
                i = tables.pair_region[pair]
                best[i] = max(best[i], memory.set_value[tables.pair_set[pair]] - price)
    for spare in range(sink, len(work.capacity)):  # with money, fewer centers may be open
        work.capacity[spare] = work.price[spare] = 0.0
    for i in range(len(best)):
        total += tables.patients[i] * best[i]
    return total


@compiled
def _keep_prices(memory: ObjectiveMemory, layout: Ints) -> None:
    sink, prices = 0, memory.work.price
    for j in range(len(memory.price)):
        price = prices[sink] - prices[-1] if layout[j] else 0.0
        memory.price[j] = price if price > _FREE else 0.0
        sink += layout[j]
