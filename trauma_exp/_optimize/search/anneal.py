"""Annealing on a track, in rounds that each cool from hot to cold.

Among many candidates, a round goes in legs. Each leg may use only a *pool*: the sites in use and a
fresh few others. Its replays then read tables as short as a small instance's.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.annealing.choices import Choices
from trauma_exp._optimize.annealing.walk import Walk, slices
from trauma_exp._optimize.search.race import Race, walk_on
from trauma_exp._optimize.search.track import Track
from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.threads import stop_requested

_SLICE_CALLS = 2_000_000  # replayed at most, between two looks at whether to stop
_POOL_A_SITE, _SMALLEST_POOL = 3, 16  # of each kind: others for each site in use, and at least
_LEG_STEPS_A_SITE = 8


class Phase(NamedTuple):
    temperature: tuple[float, float]  # from and to, as shares of the calls per open center
    penalty: tuple[float, float]  # for a patient short of a floor
    round_steps_a_unit: int  # it cools in this many steps a center or helicopter, then reheats
    confirm: bool = False  # see `race`


class _Leg(NamedTuple):
    last: Ints
    best: Ints
    record: tuple[float, float]
    is_enough: bool


def anneal(
    track: Track,
    choices: Choices,
    start: Ints,
    phase: Phase,
    steps: int,
    enough: float,
    rng: np.random.Generator,
) -> Iterator[Ints]:
    """The best layout of each round. It ends at a loss of `enough`, with no floor missed."""
    rounds = max(1, steps // (phase.round_steps_a_unit * max(1, choices.freedom())))
    scale = track.calls / max(1, start[: choices.centers].sum())
    temperatures = np.geomspace(*phase.temperature, steps // rounds) * scale
    schedule = np.column_stack([temperatures, np.geomspace(*phase.penalty, steps // rounds)])
    for _ in range(rounds if steps else 0):
        legs: list[_Leg] = []
        done = 0
        while done < len(schedule) and not (legs and legs[-1].is_enough):
            if stop_requested():
                return
            pool = _pool(choices, start, rng)
            length = len(schedule) if pool.all() else _LEG_STEPS_A_SITE * pool.sum()
            piece = schedule[done : (done := done + length)]
            legs.append(_leg(track, choices, pool, start, piece, phase.confirm, enough, rng))
            start = legs[-1].last
        yield min(legs, key=lambda leg: leg.record).best
        if legs[-1].is_enough:
            return


def _pool(choices: Choices, layout: Ints, rng: np.random.Generator) -> Bools:
    """Per site. Most of the others are near one in use. Where that would save little, it is all."""
    pool, in_use = layout > 0, np.flatnonzero(layout)
    pool[choices.today_sites] = True
    for near, kind in (
        (choices.near_centers, np.arange(choices.centers)),
        (choices.near_heliports, np.arange(choices.centers, len(layout))),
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


def _leg(
    track: Track,
    choices: Choices,
    pool: Bools,
    start: Ints,
    schedule: Floats,
    confirm: bool,
    enough: float,
    rng: np.random.Generator,
) -> _Leg:
    if not pool.all():
        track, choices = track.with_sites(pool), choices.with_sites(pool)
    race, walk, is_enough = Race.of(track), Walk.starting_at(start[pool]), False
    for piece in slices(schedule, _SLICE_CALLS // track.calls):
        if is_enough := walk_on(track, race, choices, walk, piece, confirm, enough, rng):
            break
    last, best = np.zeros((2, len(start)), np.int64)
    last[pool], best[pool] = walk.current, walk.best
    return _Leg(last, best, tuple(race.record), is_enough)
