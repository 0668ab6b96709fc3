"""`instance=random`: a made-up country on a plane, so that a sweep over seeds samples countries.

Towns whose sizes follow Zipf's law stand on a thin rural spread, and the sites are in the towns.
As in `synthetic`, only uniform numbers are drawn, so a seed is the same country everywhere.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from trauma_exp._inputs.synthetic import daily_counts, draw_calls
from trauma_exp._problem.calls import Places
from trauma_exp._problem.case import Case
from trauma_exp._problem.geometry import distances_km
from trauma_exp._problem.instance import Instance, with_background
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.sites import Centers, Heliports
from trauma_exp._support.arrays import Floats

RANDOM = "random"

_DAYS = 28  # planned for, and as many again are held out
_FIRST_DAY = np.datetime64("2001-01-01")
_HOMES = 2000  # points of equal weight, about which the calls fall
_HOME_SIDE_KM = 3
_CENTERS = 4, 10  # the fewest and the most that may open
_SHARE_FLOWN = 0.625  # about, of those in reach by air only; exact in binary, so that sums are too


def _block(unit: Floats) -> Floats:
    return unit * [1.25, 0.8]


def _strip(unit: Floats) -> Floats:
    return unit * [3, 1 / 3]


def _ring(unit: Floats) -> Floats:
    angle, radius = 2 * np.pi * unit[:, :1], np.sqrt((1 + unit[:, 1:]) / np.pi)
    return radius * np.hstack([np.cos(angle), np.sin(angle)])


def _islands(unit: Floats) -> Floats:
    return unit + np.floor(unit * [3, 2]) / 4


# Each takes the unit square to a land of area 1.
_SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "a block": _block,
    "a long strip": _strip,
    "a ring around empty land": _ring,
    "six islands": _islands,
}


@lru_cache(maxsize=4)  # so that the jobs of a sweep share the calls and their tables
def random_case(seed: int) -> Case:
    """Draw the shape, the towns, the sites, the load and the budgets, and then the calls."""
    rng = np.random.default_rng([seed, 2])
    shape, area = list(_SHAPES)[int(rng.uniform(0, len(_SHAPES)))], rng.uniform(20_000, 100_000)

    def anywhere(count: int) -> Floats:
        return math.sqrt(area) * _SHAPES[shape](rng.random((count, 2)))

    towns, spread_km = anywhere(int(rng.uniform(20, 60))), rng.uniform(6, 14)
    size: Floats = np.arange(1.0, len(towns) + 1) ** -rng.uniform(0.7, 1.2)

    def in_towns(count: int, weight: Floats) -> Floats:
        town = np.searchsorted(np.cumsum(weight), rng.random(count) * weight.sum())
        bell = 2 * (rng.random((3, count, 2)).sum(axis=0) - 1.5)
        return (towns[town] + spread_km * bell).round(2)

    rural = int(_HOMES * rng.uniform(0.1, 0.35))
    homes = np.vstack([in_towns(_HOMES - rural, size), anywhere(rural).round(2)])
    hospitals = in_towns(int(rng.uniform(24, 45)), size**0.7)
    bases = in_towns(int(rng.uniform(10, 19)), np.ones(len(towns)))
    budgets, per_day = _budgets_and_load(homes, hospitals, bases, rng)

    def instance(first_day: np.datetime64) -> Instance:
        by_day, places = daily_counts(per_day * _DAYS, _DAYS, rng), Places(homes, np.ones(_HOMES))
        drawn = Instance(
            problem=Problem(),
            centers=Centers.of(numbered("c", len(hospitals)), hospitals),
            heliports=Heliports.of(numbered("h", len(bases)), bases),
            calls=draw_calls(places, by_day, str(first_day), rng, _HOME_SIDE_KM),
            days=_DAYS,
            planar=True,
        )
        return with_background(drawn, dates=first_day + np.arange(_DAYS), built_in=True)

    return Case(
        name=RANDOM,
        instance=instance(_FIRST_DAY),
        holdout=instance(_FIRST_DAY + _DAYS),
        synthetic="instance=random is made up: its land, its sites and its calls are synthetic.",
        notes=(f"It is {shape}, of {round(area, -3):,.0f} km², with {len(towns)} towns.",),
        _usual_problem=budgets,
    )


def numbered(prefix: str, count: int) -> list[str]:
    """Make ids that sort as their numbers do."""
    return [f"{prefix}{number:0{len(str(count))}}" for number in range(1, count + 1)]


def _budgets_and_load(
    homes: Floats, hospitals: Floats, bases: Floats, rng: np.random.Generator
) -> tuple[dict[str, int], int]:
    """Return budgets, and calls a day, under which centers, beds and helicopters are all scarce.

    Centers are added greedily until they could serve most people. The calls fill much of their
    beds, and the fleet is sized for those who must be flown.
    """
    usual, to_center = Problem(), distances_km(homes, hospitals, planar=True)
    flight_km = distances_km(homes, bases, planar=True).min(axis=1, keepdims=True) + to_center
    by_air = _SHARE_FLOWN * (flight_km <= usual.air_range_km)
    chance = np.where(to_center <= usual.ground_radius_km, 1, by_air)  # [home, center]
    wanted, served, centers = rng.uniform(0.7, 0.92), np.zeros(len(homes)), 0
    while centers < _CENTERS[0] or (centers < _CENTERS[1] and served.mean() < wanted):
        with_each = np.maximum(served[:, None], chance)
        served, centers = with_each[:, with_each.sum(axis=0).argmax()], centers + 1
    per_day = int(centers * usual.capacity * rng.uniform(0.4, 0.9))
    always_busy = per_day * (served == _SHARE_FLOWN).mean() / 24  # a mission takes about an hour
    helicopters = round(centers / 2 + always_busy * rng.uniform(0.5, 1.5))
    return {"centers": centers, "helicopters": helicopters}, per_day
