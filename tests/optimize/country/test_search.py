"""A country's search, on instances that are small enough to check."""

from dataclasses import replace

import numpy as np
import pytest

from tests.optimize.country.test_placement import scattered
from tests.optimize.search.limited import is_allowed, limited_instance, rank, ranks
from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.search.day_blocks import DayBlocks
from trauma_exp._optimize.search.districts import Districts
from trauma_exp._optimize.search.improve import improve
from trauma_exp._problem.calls import Labels
from trauma_exp._problem.layout import plan_of
from trauma_exp._problem.simulation.reference import simulate_in_simpy


@pytest.mark.usefixtures("as_country")
@pytest.mark.parametrize(
    "limits", [(), ("budget",), ("changes",), ("regions",), ("volume", "air")], ids=str
)
@pytest.mark.parametrize("seed", range(2))
def test_from_the_worst_plan_it_finds_the_best(seed, limits):
    instance = limited_instance(seed, *limits)
    known = ranks(instance, full=not limits)
    found = improve(instance, min(known, key=known.get), 20_000, np.random.default_rng(0))
    assert is_allowed(instance, found)
    assert rank(instance, found)[:2] >= max(known.values())[:2]


def spread_out(**problem):
    instance = scattered(2, 3000, 200, 100, side=1500, centers=40, helicopters=30, **problem)
    west_to_east = Labels((instance.calls.position[:, 0] // 750).astype(int), ("west", "east"))
    instance = replace(instance, calls=replace(instance.calls, region=west_to_east))
    moves, rng = AllowedMoves.of(instance), np.random.default_rng(0)
    return instance, DayBlocks.of(instance, 30, rng), moves, moves.filled(moves.lower, rng), rng


def test_districts_alone_serve_many_more_patients_in_simpy():
    instance, days, moves, start, rng = spread_out(capacity=3)
    found = Districts(instance, days, moves).improve(start, 24_000, rng)
    before, after = (
        simulate_in_simpy(instance, plan_of(instance, each)).r for each in (start, found)
    )
    assert moves.limits.allow(found)
    assert after > 1.3 * before


def test_a_district_is_short_of_a_region_s_floor_by_what_the_country_is():
    instance, days, _, layout, rng = spread_out(region_floor=0.9)
    calls, kept = np.flatnonzero(instance.calls.position[:, 1] < 400), rng.random(300) < 0.5
    district = days.district(calls, kept, layout, days.tally(layout), rng)
    assert district.calls == len(calls)
    assert district.standing(layout[kept])[0] == days.standing(layout)[0] > 0
