"""Simulated annealing on the number of patients that the simulation misses.

The calls are cut into blocks of whole days. A move is raced against the current plan block by
block, and dropped as soon as it has clearly lost. With many blocks, the search first runs on a
sample of them, and then on all; there a new best plan is confirmed by one unbroken replay.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.annealing.moves import Choices
from trauma_exp._optimize.annealing.walk import Walk, copy_into, least_acceptable, propose
from trauma_exp._optimize.ceiling.ceiling import ceiling
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.layout import layout_of, plan_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.simulation.replay import Scratch, Script, replay, simulate_compiled
from trauma_exp._problem.simulation.trips import Trips
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled
from trauma_exp._support.threads import side_by_side

_CHAINS = 2  # fixed, so that the plan does not depend on the machine's cores
_BLOCK_CALLS = 300
_SAMPLE_CALLS, _SAMPLE_BLOCKS = 12_000, 4
_CONFIDENCE = 2.0  # standard errors by which a move must trail to be dropped
_PRIOR_VARIANCE = 0.02  # of a block's difference in misses, for each call in it


class _Stage(NamedTuple):
    hot: float  # temperatures, as shares of the calls per open center
    cold: float
    round_steps_a_unit: int  # it cools in this many steps a center or helicopter, then reheats


_FEW_CALLS = _Stage(0.035, 0.008, 2000)
_MANY_CALLS = _Stage(0.025, 0.002, 400)
_FINISH = _Stage(0.003, 0.0002, 100)


class _Race(NamedTuple):
    """The blocks of calls on which a trial layout runs against the current one."""

    script: Script
    scratch: Scratch
    no_trips: Trips
    first: Ints  # from here on, per block
    end: Ints
    current_missed: Ints
    trial_missed: Ints


def improve(instance: Instance, start: Plan, steps: int, rng: np.random.Generator) -> Plan:
    """A plan with a higher simulated r than `start`, or else `start`."""

    def r_of(plan: Plan) -> float:
        return simulate_compiled(instance, plan).r

    if r_of(start) >= ceiling(instance):
        return start
    choices, script = Choices.of(instance), Script.of(instance)
    blocks = rng.permutation(_blocks(instance.calls.day))
    layout = choices.filled(layout_of(instance, start), rng)

    def chain(rng: np.random.Generator) -> Plan:
        anneal = partial(_run_stage, instance, script, choices, rng=rng)
        if len(blocks) == 1:
            return plan_of(instance, anneal(blocks, layout, _FEW_CALLS, steps))
        sampled = np.cumsum(np.diff(blocks)).searchsorted(_SAMPLE_CALLS)
        sample = blocks[: max(_SAMPLE_BLOCKS, sampled)]
        # A step on many days costs more, so that fewer of them make the same effort.
        screened = anneal(sample, layout, _MANY_CALLS, steps // 4)
        return plan_of(instance, anneal(blocks, screened, _FINISH, steps // 60))

    found = side_by_side(*(partial(chain, stream) for stream in rng.spawn(_CHAINS)))
    return max([start, *found], key=r_of)


def _blocks(day: Ints) -> Ints:
    """Rows of (first, end), cut at midnights."""
    cuts = [0]
    for midnight in np.flatnonzero(np.diff(np.maximum.accumulate(day))) + 1:
        if min(midnight - cuts[-1], len(day) - midnight) >= _BLOCK_CALLS:
            cuts.append(int(midnight))
    return np.column_stack([cuts, [*cuts[1:], len(day)]])


def _run_stage(
    instance: Instance,
    script: Script,
    choices: Choices,
    blocks: Ints,
    start: Ints,
    stage: _Stage,
    steps: int,
    rng: np.random.Generator,
) -> Ints:
    first, end = blocks.T.copy()
    scratch = Scratch.of(instance, choices.helicopter_budget)
    race = _Race(script, scratch, Trips.blank(0), first, end, 0 * first, 0 * first)
    rounds = max(1, steps // (stage.round_steps_a_unit * max(1, choices.freedom())))
    scale = (end - first).sum() / choices.center_budget
    temperatures = np.geomspace(stage.hot, stage.cold, steps // rounds) * scale
    walk = Walk.starting_at(start)
    # The ceiling tells nothing about a sample of the days.
    fewest_missed = 0 if stage is _MANY_CALLS else round((1 - ceiling(instance)) * end.max())
    _anneal(race, choices, walk, temperatures, rounds, stage is _FINISH, fewest_missed, rng)
    return walk.best


@compiled
def _anneal(
    race: _Race,
    choices: Choices,
    walk: Walk,
    temperatures: Floats,
    rounds: int,
    confirm: bool,
    fewest_missed: int,
    rng: np.random.Generator,
) -> None:
    """Leaves the best layout met in `walk.best`. A layout's worth is minus its misses."""
    worth = _race(race, walk.current, -np.inf, rng)
    copy_into(race.current_missed, race.trial_missed)
    best_worth = _unbroken(race, walk.current) if confirm else worth
    for count in range(rounds * len(temperatures)):
        if best_worth >= -fewest_missed:
            break
        slot = propose(walk, choices, rng)
        floor = least_acceptable(worth, temperatures[count % len(temperatures)], rng)
        if walk.at_most[slot] >= floor:
            walk.at_most[slot] = _race(race, walk.trial, floor, rng)
        if walk.at_most[slot] >= floor:
            worth = walk.at_most[slot]
            copy_into(walk.current, walk.trial)
            copy_into(race.current_missed, race.trial_missed)
            # Blocks start with every helicopter idle, so they flatter a plan a little.
            proved = _unbroken(race, walk.current) if confirm and worth > best_worth else worth
            if proved > best_worth:
                best_worth = proved
                copy_into(walk.best, walk.current)


@compiled
def _race(race: _Race, layout: Ints, floor: float, rng: np.random.Generator) -> float:
    """The layout's worth; or a hopeful estimate of it, as soon as that is under `floor`.

    It replays one block after another, from a random one, and notes by how many misses it is
    `behind` the current layout on the same blocks.
    """
    blocks, current_total = len(race.first), race.current_missed.sum()
    missed, behind, squares = 0, 0.0, 0.0
    block = int(rng.random() * blocks)
    for run in range(1, blocks + 1):
        block = (block + 1) % blocks
        first, end = race.first[block], race.end[block]
        can_afford = int(min(-floor - missed, end - first))
        here = replay(race.script, layout, race.scratch, first, end, can_afford, race.no_trips)
        race.trial_missed[block] = here
        missed += here
        if -missed < floor:  # lost for certain
            break
        behind += here - race.current_missed[block]
        squares += (here - race.current_missed[block]) ** 2
        hope = -current_total - _least_behind(behind, squares, run, blocks, end - first)
        if run < blocks and hope < floor:  # very likely lost
            return hope
    return -float(missed)


@compiled
def _least_behind(total: float, squares: float, run: int, blocks: int, calls: int) -> float:
    """A lower confidence limit for the sum of N differences d, of which n have been seen:

        N (mean d - z s √(1/n - 1/N)),   s² = (Σ (d - mean d)² + prior) / n

    The root is that of sampling without replacement. The prior, which grows with a block's `calls`,
    keeps the first few differences from looking certain.
    """
    variance = (squares - total**2 / run + _PRIOR_VARIANCE * calls) / run
    error = np.sqrt(max(0.0, variance) * (1 / run - 1 / blocks))
    return blocks * (total / run - _CONFIDENCE * error)


@compiled
def _unbroken(race: _Race, layout: Ints) -> float:
    """The layout's worth in one replay of all calls, as the simulation counts it."""
    calls = len(race.script.minute)
    return -float(replay(race.script, layout, race.scratch, 0 * calls, calls, calls, race.no_trips))
