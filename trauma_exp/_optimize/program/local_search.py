"""Simulated annealing over plans, with the program's exact objective."""

from functools import partial
from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.annealing.moves import Choices
from trauma_exp._optimize.annealing.walk import Walk, copy_into, least_acceptable, propose
from trauma_exp._optimize.program.program import Program
from trauma_exp._optimize.program.transport import Transport, transport
from trauma_exp._problem.reach import owners_of, starts_of
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled
from trauma_exp._support.threads import interruptibly

# Temperatures, as shares of the patients per open center.
_HOT, _COLD = 0.04, 0.004
_ROUND_STEPS_A_UNIT = (
    400  # it cools in this many steps for each center and helicopter, then reheats
)
_FREE = 1e-12
BETTER_BY = 1e-9  # of all patients; less is rounding


class _Tables(NamedTuple):
    """The program by center and by heliport, since a plan uses few of each."""

    patients: Floats
    capacity: Floats
    chance: Floats
    pair_start: Ints  # per center
    pair_region: Ints
    pair_set: Ints
    member_start: Ints  # per heliport
    member_set: Ints


class _Scratch(NamedTuple):
    counted: Ints  # the helicopters, per heliport, that the next two stand for
    in_set: Ints
    set_value: Floats  # the last is the ground's
    best: Floats  # per region
    price: Floats  # per center: the shadow prices of the current plan
    work: Transport


class LocalSearch:
    def __init__(self, program: Program, sites: Choices) -> None:
        self.sites = sites
        self.reachable = float(program.patients.sum())
        by_center = np.argsort(program.pair_center, kind="stable")
        self.tables = _Tables(
            program.patients,
            program.capacity,
            program.chance,
            starts_of(np.bincount(program.pair_center, minlength=sites.centers)),
            owners_of(program.pair_start)[by_center],
            program.pair_set[by_center] % (len(program.chance) + 1),
            starts_of(program.reach_sets.sum(axis=0)),
            np.nonzero(program.reach_sets.T)[1].copy(),
        )

    def objective(self, layout: Ints) -> float:
        return _objective(self.tables, self._scratch(), layout, layout, -np.inf)

    def anneal(self, start: Ints, steps: int, enough: float, rng: np.random.Generator) -> Ints:
        """The best layout met; `start` unless one is better. Stops at an objective of `enough`."""
        scale = self.reachable / self.sites.center_budget
        rounds = max(1, steps // (_ROUND_STEPS_A_UNIT * max(1, self.sites.freedom())))
        temperatures = np.tile(np.geomspace(_HOT, _COLD, steps // rounds) * scale, rounds)
        walk, margin = Walk.starting_at(start), BETTER_BY * self.reachable
        arguments = (
            self.tables,
            self._scratch(),
            self.sites,
            walk,
            temperatures,
            enough,
            margin,
            rng,
        )
        interruptibly(partial(_anneal, *arguments))
        return walk.best

    def _scratch(self) -> _Scratch:
        tables = self.tables
        return _Scratch(
            counted=np.zeros(len(tables.member_start) - 1, np.int64),
            in_set=np.zeros(len(tables.chance), np.int64),
            set_value=np.append(tables.chance[:, 0], 1.0),
            best=np.zeros(len(tables.patients)),
            price=np.zeros(self.sites.centers),
            work=Transport.blank(tables.patients, self.sites.center_budget),
        )


@compiled
def _anneal(
    tables: _Tables,
    scratch: _Scratch,
    sites: Choices,
    walk: Walk,
    temperatures: Floats,
    enough: float,
    margin: float,
    rng: np.random.Generator,
) -> None:
    worth = best_worth = _objective(tables, scratch, walk.current, walk.current, -np.inf)
    _keep_prices(scratch, walk.current)
    for temperature in temperatures:
        if best_worth >= enough - margin:
            break
        slot = propose(walk, sites, rng)
        floor = least_acceptable(worth, temperature, rng)
        if walk.at_most[slot] >= floor:
            walk.at_most[slot] = _objective(tables, scratch, walk.trial, walk.current, floor)
        if walk.at_most[slot] >= floor:
            worth = walk.at_most[slot]
            copy_into(walk.current, walk.trial)
            _keep_prices(scratch, walk.current)
            if worth > best_worth + margin:
                best_worth = worth
                copy_into(walk.best, walk.current)


@compiled
def _objective(
    tables: _Tables, scratch: _Scratch, trial: Ints, current: Ints, floor: float
) -> float:
    """Equation 1 for `trial`; or an upper bound, if that is under `floor`."""
    _count_helicopters(tables, scratch, trial)
    bound = _priced_bound(tables, scratch, trial, current)
    if bound < floor:
        return bound
    work, sink = scratch.work, 0
    work.value.fill(0.0)
    for j in range(len(tables.capacity)):
        if trial[j]:
            for pair in range(tables.pair_start[j], tables.pair_start[j + 1]):
                work.value[tables.pair_region[pair], sink] = scratch.set_value[
                    tables.pair_set[pair]
                ]
            sink += 1
    return transport(work, floor)


@compiled
def _count_helicopters(tables: _Tables, scratch: _Scratch, layout: Ints) -> None:
    centers, most = len(tables.capacity), tables.chance.shape[1] - 1
    for h in range(len(scratch.counted)):
        change = layout[centers + h] - scratch.counted[h]
        if change:
            scratch.counted[h] += change
            for s in tables.member_set[tables.member_start[h] : tables.member_start[h + 1]]:
                scratch.in_set[s] += change
                scratch.set_value[s] = tables.chance[s, min(scratch.in_set[s], most)]


@compiled
def _priced_bound(tables: _Tables, scratch: _Scratch, trial: Ints, current: Ints) -> float:
    """A quick upper bound: beds are sold at the current plan's shadow prices.

    A center that opens takes the price of one that closes. `scratch.work` is left with these
    prices and the capacities.
    """
    best, work = scratch.best, scratch.work
    inherited, total, sink = 0.0, 0.0, 0
    for j in range(len(tables.capacity)):
        if current[j] and not trial[j]:
            inherited = scratch.price[j]
    best.fill(0.0)
    for j in range(len(tables.capacity)):
        if trial[j]:
            price = scratch.price[j] if current[j] or tables.capacity[j] == np.inf else inherited
            work.capacity[sink], work.price[sink] = tables.capacity[j], price
            total += price * tables.capacity[j] if price else 0.0
            sink += 1
            for pair in range(tables.pair_start[j], tables.pair_start[j + 1]):
                i = tables.pair_region[pair]
                best[i] = max(best[i], scratch.set_value[tables.pair_set[pair]] - price)
    for i in range(len(best)):
        total += tables.patients[i] * best[i]
    return total


@compiled
def _keep_prices(scratch: _Scratch, layout: Ints) -> None:
    sink, prices = 0, scratch.work.price
    for j in range(len(scratch.price)):
        price = prices[sink] - prices[-1] if layout[j] else 0.0
        scratch.price[j] = price if price > _FREE else 0.0
        sink += layout[j]
