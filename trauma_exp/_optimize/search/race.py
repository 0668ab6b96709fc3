"""The compiled walk. A trial layout is raced against the current one, block by block, and dropped
as soon as it has clearly lost."""

from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.annealing.choices import Choices
from trauma_exp._optimize.annealing.walk import Walk, accept, copy_into, least_acceptable, propose
from trauma_exp._optimize.search.goal import standing, worth_of
from trauma_exp._optimize.search.track import Track, run_calls
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled, inlined

_CONFIDENCE = 2.0  # standard errors by which a move must trail to be dropped
_PRIOR_VARIANCE = 0.02  # of a block's difference in loss, for each call in it


class Race(NamedTuple):
    """The tallies of the two layouts."""

    current: Floats  # a row per block
    trial: Floats
    current_total: Floats
    trial_total: Floats  # as far as the blocks run so far foretell it
    ahead: Floats  # trial less current, over those blocks
    record: Floats  # the standing of the walk's best layout

    @classmethod
    def of(cls, track: Track) -> "Race":
        blocks, columns = len(track.first), track.goal.columns
        by_block, totals = np.zeros((2, blocks, columns)), np.zeros((3, columns))
        return cls._make([*by_block, *totals, np.full(2, np.inf)])


@compiled
def walk_on(
    track: Track,
    race: Race,
    choices: Choices,
    walk: Walk,
    schedule: Floats,
    confirm: bool,
    enough: float,
    rng: np.random.Generator,
) -> bool:
    """A step for each (temperature, penalty). Returns whether the loss has come down to `enough`.

    A new race has no record yet, and spends its first step on the layout that it starts from.
    """
    for count in range(len(schedule)):
        temperature, penalty = schedule[count, 0], schedule[count, 1]
        slot, floor = 0, -np.inf
        if race.record[0] < np.inf:
            slot = propose(walk, choices, rng)
            worth = worth_of(track.goal, race.current_total, walk.current, penalty)
            floor = least_acceptable(worth, temperature, rng)
            if walk.at_most[slot] < floor:
                continue
        hope, finished = _race(track, race, walk, penalty, floor, rng)
        if floor > -np.inf:
            walk.at_most[slot] = hope
        if finished:
            _note_if_best(track, race, walk, confirm)
        if finished and worth_of(track.goal, race.trial_total, walk.trial, penalty) >= floor:
            _take_over(race, walk)
        if race.record[0] == 0 and race.record[1] <= enough:
            return True
    return False


@inlined
def _race(
    track: Track, race: Race, walk: Walk, penalty: float, floor: float, rng: np.random.Generator
) -> tuple[float, bool]:
    """The most that the trial may hope to be worth, and whether it ran all the blocks.

    It replays one block after another, from a random one, until its hope is under `floor`. After n
    of N blocks, its tally is foretold as the current one's plus N/n times their difference so far.
    """
    goal, blocks = track.goal, len(track.first)
    worth = worth_of(goal, race.current_total, walk.current, penalty)
    missed, behind, squares, hope = 0, 0.0, 0.0, 0.0
    race.ahead.fill(0.0)
    block = int(rng.random() * blocks)
    for run in range(1, blocks + 1):
        block = (block + 1) % blocks
        first, end = track.first[block], track.end[block]
        can_afford = int(min(-floor - missed, end - first))
        missed += run_calls(track, walk.trial, first, end, can_afford, race.trial[block])
        if -missed < floor:  # lost for certain
            return -float(missed), False
        for k in range(len(race.ahead)):
            race.ahead[k] += race.trial[block, k] - race.current[block, k]
            race.trial_total[k] = race.current_total[k] + race.ahead[k] * (blocks / run)
        hope = worth_of(goal, race.trial_total, walk.trial, penalty)
        here = (worth - hope) * run / blocks - behind  # this block's part of what is foretold
        behind, squares = behind + here, squares + here**2
        hope += _margin(behind, squares, run, blocks, end - first)
        if run < blocks and hope < floor:  # very likely lost
            return hope, False
    return hope, True


@inlined
def _margin(total: float, squares: float, run: int, blocks: int, calls: int) -> float:
    """Half a confidence interval for the sum of N differences d, of which n have been seen:

        N z s √(1/n - 1/N),   s² = (Σ (d - mean d)² + prior) / n

    The root is that of sampling without replacement. The prior, which grows with a block's `calls`,
    keeps the first few differences from looking certain.
    """
    variance = (squares - total**2 / run + _PRIOR_VARIANCE * calls) / run
    return blocks * _CONFIDENCE * np.sqrt(max(0.0, variance) * (1 / run - 1 / blocks))


@inlined
def _note_if_best(track: Track, race: Race, walk: Walk, confirm: bool) -> None:
    """Blocks start with every helicopter idle, so they flatter a layout a little. To `confirm` is
    to put the tally of an unbroken replay in place of their sum."""
    if confirm and _beats_record(track, race, walk.trial):
        calls = len(track.script.minute)
        run_calls(track, walk.trial, 0 * calls, calls, calls, race.trial_total)
    if _beats_record(track, race, walk.trial):
        race.record[0], race.record[1] = standing(track.goal, race.trial_total, walk.trial)
        copy_into(walk.best, walk.trial)


@inlined
def _beats_record(track: Track, race: Race, layout: Ints) -> bool:
    short, rest = standing(track.goal, race.trial_total, layout)
    return short < race.record[0] or (short == race.record[0] and rest < race.record[1])


@inlined
def _take_over(race: Race, walk: Walk) -> None:
    accept(walk)
    copy_into(race.current_total, race.trial_total)
    for block in range(len(race.trial)):
        copy_into(race.current[block], race.trial[block])
