"""The search anneals in rounds, each of which cools from hot to cold.

Among many candidates, a round is cut into runs. Each run may use only a *pool*: the sites in use
and a fresh few others. Its replays then read tables as short as a small instance's.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.moves.metropolis import AnnealingState, slices
from trauma_exp._optimize.search.day_blocks import DayBlocks
from trauma_exp._optimize.search.kernels import Tallies, take_steps
from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.threads import stop_requested

_SLICE_CALLS = 2_000_000  # replayed at most, between two looks at whether to stop
_POOL_A_SITE, _SMALLEST_POOL = 3, 16  # of each kind: others for each site in use, and at least
_POOL_STEPS_A_SITE = 8


class CoolingPhase(NamedTuple):
    temperature: tuple[float, float]  # from and to, as shares of the calls per open center
    penalty: tuple[float, float]  # for a patient short of a floor
    round_steps_a_unit: int  # it cools in this many steps a center or helicopter, then reheats
    confirm: bool = False  # see `kernels._note_if_best`


class _PoolRun(NamedTuple):
    last: Ints
    best: Ints
    record: tuple[float, float]
    is_enough: bool


def anneal(
    days: DayBlocks,
    moves: AllowedMoves,
    start: Ints,
    phase: CoolingPhase,
    steps: int,
    enough: float,
    rng: np.random.Generator,
) -> Iterator[Ints]:
    """Yield the best layout of each round, until one misses no floor and loses at most `enough`."""
    rounds = max(1, steps // (phase.round_steps_a_unit * max(1, moves.units_to_place())))
    scale = days.calls / max(1, start[: moves.centers].sum())
    temperatures = np.geomspace(*phase.temperature, steps // rounds) * scale
    schedule = np.column_stack([temperatures, np.geomspace(*phase.penalty, steps // rounds)])
    for _ in range(rounds if steps else 0):
        runs: list[_PoolRun] = []
        done = 0
        while done < len(schedule) and not (runs and runs[-1].is_enough):
            if stop_requested():
                return
            pool = _pool(moves, start, rng)
            length = len(schedule) if pool.all() else _POOL_STEPS_A_SITE * pool.sum()
            piece = schedule[done : (done := done + length)]
            runs.append(_run_in_pool(days, moves, pool, start, piece, phase.confirm, enough, rng))
            start = runs[-1].last
        yield min(runs, key=lambda run: run.record).best
        if runs[-1].is_enough:
            return


def _pool(moves: AllowedMoves, layout: Ints, rng: np.random.Generator) -> Bools:
    """Mark the sites in use and some others, mostly near them; or all, if that saves little."""
    pool, in_use = layout > 0, np.flatnonzero(layout)
    pool[moves.today_sites] = True
    for near, kind in (
        (moves.near_centers, np.arange(moves.centers)),
        (moves.near_heliports, np.arange(moves.centers, len(layout))),
    ):
        used = kind[layout[kind] > 0]
        wanted = max(_SMALLEST_POOL, _POOL_A_SITE * len(used))
        if len(kind) <= 2 * wanted + len(used):
            pool[kind] = True
            continue
        pool[rng.choice(kind, wanted // 3)] = True
        if len(in_use):
            around = np.resize(used if len(used) else in_use, wanted - wanted // 3)
            pool[near[around, rng.integers(near.shape[1], size=len(around))]] = True
    return pool


def _run_in_pool(
    days: DayBlocks,
    moves: AllowedMoves,
    pool: Bools,
    start: Ints,
    schedule: Floats,
    confirm: bool,
    enough: float,
    rng: np.random.Generator,
) -> _PoolRun:
    if not pool.all():
        days, moves = days.with_sites(pool), moves.with_sites(pool)
    tallies, state, is_enough = Tallies.of(days), AnnealingState.starting_at(start[pool]), False
    for piece in slices(schedule, _SLICE_CALLS // days.calls):
        if is_enough := take_steps(days, tallies, moves, state, piece, confirm, enough, rng):
            break
    last, best = np.zeros((2, len(start)), np.int64)
    last[pool], best[pool] = state.current, state.best
    return _PoolRun(last, best, tuple(tallies.record), is_enough)
