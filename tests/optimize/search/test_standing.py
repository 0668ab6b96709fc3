"""The search's compiled standing is the twin of `Evaluation.rank`."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from tests.builders import random_plan, with_operations
from tests.optimize.search.limited import limited_instance
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._optimize.search.day_blocks import DayBlocks
from trauma_exp._problem.layout import layout_of


@pytest.mark.parametrize("floors", [(), ("regions",), ("volume",), ("regions", "volume")], ids=str)
@pytest.mark.parametrize("air_value", [1, 0.5, 0.3, 0])
@pytest.mark.parametrize("seed", range(3))
def test_any_two_plans_stand_in_the_order_of_their_ranks(seed, air_value, floors):
    instance = limited_instance(seed, *floors)
    instance = replace(instance, problem=replace(instance.problem, air_value=air_value))
    instance = with_operations(instance, seed) if seed % 2 else instance
    plans = {random_plan(instance, 100 * seed + n) for n in range(20)}
    days = DayBlocks.of(instance, max(plan.fleet for plan in plans), np.random.default_rng(0))
    both = [
        (simulate(instance, plan, "simpy").rank, days.standing(layout_of(instance, plan)))
        for plan in plans
    ]
    assert len({rank for rank, _ in both}) > 3
    for rank, (short, _) in both:
        assert short == -rank.over_floors
    for (rank, standing), (other_rank, other_standing) in combinations(both, 2):
        assert (rank > other_rank, rank == other_rank) == (
            standing < other_standing,
            standing == other_standing,
        )
