"""These are the compiled steps of the search.

A trial layout is compared with the current one block by block, and is dropped as soon as it has
clearly lost.
"""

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
from trauma_exp._optimize.search.day_blocks import DayBlocks, run_calls
from trauma_exp._optimize.search.loss import standing, worth_of
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled, inlined

_CONFIDENCE = 2.0  # standard errors by which a move must trail to be dropped
_PRIOR_VARIANCE = 0.02  # of a block's difference in loss, for each call in it


class Tallies(NamedTuple):
    """These are the tallies of the current layout and of the trial, by block and in total."""

    current: Floats  # a row per block
    trial: Floats
    current_total: Floats
    trial_total: Floats  # as far as the blocks run so far foretell it
    ahead: Floats  # trial less current, over those blocks
    record: Floats  # the standing of the best layout

    @classmethod
    def of(cls, days: DayBlocks) -> "Tallies":
        blocks, columns = len(days.first), days.loss.columns
        by_block, totals = np.zeros((2, blocks, columns)), np.zeros((3, columns))
        return cls._make([*by_block, *totals, np.full(2, np.inf)])


@compiled
def take_steps(
    days: DayBlocks,
    tallies: Tallies,
    moves: AllowedMoves,
    state: AnnealingState,
    schedule: Floats,
    confirm: bool,
    enough: float,
    rng: np.random.Generator,
) -> bool:
    """Make a step for each (temperature, penalty), and say whether the loss is down to `enough`.

    New tallies have no record yet, so the first step is spent on the layout that it starts from.
    """
    for count in range(len(schedule)):
        temperature, penalty = schedule[count, 0], schedule[count, 1]
        slot, threshold = 0, -np.inf
        if tallies.record[0] < np.inf:
            slot = propose(state, moves, rng)
            worth = worth_of(days.loss, tallies.current_total, state.current, penalty)
            threshold = least_acceptable(worth, temperature, rng)
            if state.at_most[slot] < threshold:
                continue
        optimistic, finished = _replay_until_lost(days, tallies, state, penalty, threshold, rng)
        if threshold > -np.inf:
            state.at_most[slot] = optimistic
        if finished:
            _note_if_best(days, tallies, state, confirm)
            if worth_of(days.loss, tallies.trial_total, state.proposed, penalty) >= threshold:
                _accept_trial(tallies, state)
        if tallies.record[0] == 0 and tallies.record[1] <= enough:
            return True
    return False


@inlined
def _replay_until_lost(
    days: DayBlocks,
    tallies: Tallies,
    state: AnnealingState,
    penalty: float,
    threshold: float,
    rng: np.random.Generator,
) -> tuple[float, bool]:
    """Return the most that the trial is likely to be worth, and whether it ran all the blocks.

    It replays one block after another, from a random one, until that is under `threshold`. After n
    of N blocks, its tally is foretold as the current one's plus N/n times their difference so far.
    """
    loss, blocks = days.loss, len(days.first)
    worth = worth_of(loss, tallies.current_total, state.current, penalty)
    missed, behind, squares, optimistic = 0.0, 0.0, 0.0, 0.0
    tallies.ahead.fill(0.0)
    block = int(rng.random() * blocks)
    for run in range(1, blocks + 1):
        block = (block + 1) % blocks
        first, end = days.first[block], days.end[block]
        can_afford = -threshold - missed
        missed += run_calls(days, state.proposed, first, end, can_afford, tallies.trial[block])
        if -missed < threshold:  # lost for certain
            return -missed, False
        for k in range(len(tallies.ahead)):
            tallies.ahead[k] += tallies.trial[block, k] - tallies.current[block, k]
            tallies.trial_total[k] = tallies.current_total[k] + tallies.ahead[k] * (blocks / run)
        optimistic = worth_of(loss, tallies.trial_total, state.proposed, penalty)
        here = (worth - optimistic) * run / blocks - behind  # this block's part of what is foretold
        behind, squares = behind + here, squares + here**2
        optimistic += _margin(behind, squares, run, blocks, end - first)
        if run < blocks and optimistic < threshold:  # very likely lost
            return optimistic, False
    return optimistic, True


@inlined
def _margin(total: float, squares: float, run: int, blocks: int, calls: int) -> float:
    """Return half a confidence interval for the sum of N differences d, of which n are known.

        N z s √(1/n - 1/N),   s² = (Σ (d - mean d)² + prior) / n

    The root is that of sampling without replacement. The prior, which grows with a block's `calls`,
    keeps the first few differences from looking certain.
    """
    variance = (squares - total**2 / run + _PRIOR_VARIANCE * calls) / run
    return blocks * _CONFIDENCE * np.sqrt(max(0.0, variance) * (1 / run - 1 / blocks))


@inlined
def _note_if_best(days: DayBlocks, tallies: Tallies, state: AnnealingState, confirm: bool) -> None:
    """Keep the trial if it is the best so far.

    Blocks start with every helicopter idle, so they flatter a layout a little. To `confirm` is to
    put the tally of an unbroken replay in place of their sum.
    """
    if confirm and _beats_record(days, tallies, state.proposed):
        calls = len(days.tables.minute)
        run_calls(days, state.proposed, 0 * calls, calls, np.inf, tallies.trial_total)
    if _beats_record(days, tallies, state.proposed):
        tallies.record[0], tallies.record[1] = standing(
            days.loss, tallies.trial_total, state.proposed
        )
        copy_into(state.best, state.proposed)


@inlined
def _beats_record(days: DayBlocks, tallies: Tallies, layout: Ints) -> bool:
    short, rest = standing(days.loss, tallies.trial_total, layout)
    return short < tallies.record[0] or (short == tallies.record[0] and rest < tallies.record[1])


@inlined
def _accept_trial(tallies: Tallies, state: AnnealingState) -> None:
    accept(state)
    copy_into(tallies.current_total, tallies.trial_total)
    for block in range(len(tallies.trial)):
        copy_into(tallies.current[block], tallies.trial[block])
