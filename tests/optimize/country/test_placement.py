"""The annealer's running figures, against a count from positions alone."""

import numpy as np
import pytest

from tests.builders import instance_of, random_instance, with_limits
from trauma_exp._optimize.country.model import LEVELS, CountryModel
from trauma_exp._optimize.country.placement import COLD, HOT, Placement
from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._problem.instance import tables_of


def scattered(seed, calls=300, candidates=30, heliports=20, side=400, **problem):
    rng = np.random.default_rng(seed)
    table = np.column_stack([rng.random(calls) * 14_400, rng.random((calls, 2)) * side])
    sites = [
        {f"{kind}{n:03}": rng.random(2) * side for n in range(count)}
        for kind, count in (("c", candidates), ("h", heliports))
    ]
    return instance_of(table, *sites, **problem)


def placement_of(instance, rng):
    moves, reach = AllowedMoves.of(instance), tables_of(instance).call_reach
    model = CountryModel.with_one_busy_fraction(reach, np.ones(len(instance.calls)), 0.7, 0.9)
    return Placement(model, moves, moves.filled(moves.lower, rng))


def worth_by_hand(instance, layout):
    is_open, stationed = np.split(layout, [len(instance.centers)])
    total = 0
    for call in instance.calls.position:
        km = np.linalg.norm(instance.centers.position[is_open > 0] - call, axis=1).min()
        in_reach = np.linalg.norm(instance.heliports.position - call, axis=1) + km <= 120
        total += 1 if km <= 30 else 0.9 * (1 - 0.7 ** min(LEVELS, stationed[in_reach].sum()))
    return total


@pytest.mark.parametrize("helicopters", [0, 6, 80], ids=["none", "few", "more than the levels"])
def test_the_worth_stays_true_through_thousands_of_steps_and_rises(helicopters):
    instance, rng = scattered(1, centers=6, helicopters=helicopters), np.random.default_rng(0)
    placement = placement_of(instance, rng)
    placement.cool(10, 10, 2000, rng)
    at_random = placement.worth
    assert at_random == pytest.approx(worth_by_hand(instance, placement.layout))
    placement.cool(HOT, COLD, 3000, rng)
    assert placement.worth == pytest.approx(worth_by_hand(instance, placement.layout))
    assert placement.worth > at_random


@pytest.mark.parametrize("seed", range(12))
def test_every_layout_keeps_to_the_limits(seed):
    instance = random_instance(seed, calls=40, centers=6, heliports=5, budgets=(3, 4))
    instance = with_limits(instance, seed, money=seed % 2 == 1, changes=seed % 4 > 1)
    rng, limits = np.random.default_rng(seed), AllowedMoves.of(instance).limits
    placement, met = placement_of(instance, rng), set()
    for _ in range(20):
        placement.cool(1, 1, 10, rng)
        assert limits.allow(placement.layout)
        met.add(tuple(placement.layout))
    assert len(met) > 1 or limits.max_changes <= 1
