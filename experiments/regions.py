"""Synthetic regions of other shapes and sizes than Korea."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trauma_exp import Case, Instance
from trauma_exp._inputs.synthetic import daily_counts, draw_calls
from trauma_exp._problem.calls import Places
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.sites import Centers, Heliports
from trauma_exp._support.arrays import Floats


def _strip(unit: Floats) -> Floats:
    return unit * [1200, 90]


def _square(unit: Floats) -> Floats:
    return unit * 450


def _ring(unit: Floats) -> Floats:
    angle, radius = 2 * np.pi * unit[:, :1], 130 + 60 * unit[:, 1:]
    return radius * np.hstack([np.cos(angle), np.sin(angle)])


def _islands(unit: Floats) -> Floats:
    return unit * 100 + np.floor(unit * [3, 2]) * 110


class Region(NamedTuple):
    shape: Callable[[Floats], Floats]  # from the unit square to km
    candidates: int
    heliports: int
    problem: Problem
    calls_per_day: int
    days: int


REGIONS = {
    "islands": Region(_islands, 20, 8, Problem(centers=5, helicopters=6), 200, 1),
    "square": Region(_square, 80, 30, Problem(centers=18, helicopters=25), 800, 1),
    "ring": Region(_ring, 30, 12, Problem(centers=7, helicopters=4, capacity=5), 25, 120),
    "strip": Region(_strip, 60, 24, Problem(centers=14, helicopters=18), 600, 7),
}


def region_case(name: str) -> Case:
    """Towns whose sizes follow Zipf's law, over a thin rural spread; sites are in the towns."""
    region, rng = REGIONS[name], np.random.default_rng(sorted(REGIONS).index(name))
    towns, size = region.shape(rng.random((40, 2))), 1 / np.arange(1, 41)

    def in_towns(count: int, weight: Floats) -> Floats:
        return rng.choice(towns, count, p=weight / weight.sum()) + rng.normal(0, 10, (count, 2))

    homes = np.vstack([in_towns(3000, size), region.shape(rng.random((1000, 2)))])
    by_day = daily_counts(region.calls_per_day * region.days, region.days, rng)
    instance = Instance(
        problem=region.problem,
        centers=Centers.of(ids("c", region.candidates), in_towns(region.candidates, size**0.5)),
        heliports=Heliports.of(ids("h", region.heliports), in_towns(region.heliports, size**0)),
        calls=draw_calls(Places(homes, np.ones(len(homes))), by_day, "2001-01-01", rng),
        days=region.days,
        planar=True,
    )
    return Case(name=name, instance=instance, synthetic="The region and its calls are synthetic.")


def ids(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number:04}" for number in range(count)]
