"""A country's program, on instances that are small enough to enumerate."""

from dataclasses import replace

import numpy as np
import pytest

from tests import brute_force
from tests.builders import instance_of, random_instance, with_limits, with_operations
from trauma_exp import BusyFractions
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._optimize.program.steps import solve_whole
from trauma_exp._problem.limits import breach_of_limits

pytestmark = pytest.mark.usefixtures("as_country")


def solved(instance, busy):
    settings = MipSettings(search_steps=2000)
    return solve_whole(instance, busy, None, settings, np.random.default_rng(0))


@pytest.mark.parametrize("seed", range(12))
def test_the_objective_is_exact_and_no_plan_passes_the_bound(seed):
    instance, rng = random_instance(seed, 12, 3, 2, side=150), np.random.default_rng(seed)
    instance = with_operations(instance, seed) if seed % 2 else instance
    limits = {"money": seed % 3 == 1, "changes": seed % 4 == 2}
    instance = with_limits(instance, seed, **limits, air_value=rng.choice([1, 0.6]))
    shape = len(instance.reach_sets), instance.problem.helicopters
    busy = BusyFractions(rng.random(shape), rng.random(shape[0]) < 0.2)
    solution = solved(instance, busy)
    assert solution.mip_status == "not_run"
    assert not breach_of_limits(instance, solution.plan)
    assert solution.objective == pytest.approx(brute_force.objective(instance, busy, solution.plan))
    assert solution.bound >= brute_force.optimum(instance, busy) - 1e-9


@pytest.mark.parametrize("seed", range(4))
def test_with_room_for_all_and_one_busy_fraction_it_finds_the_optimum(seed):
    instance = random_instance(seed, 14, 4, 2, budgets=(2, 2), side=150)
    instance = replace(instance, centers=replace(instance.centers, own_capacity=np.full(4, np.inf)))
    busy = BusyFractions.constant(instance, 0.4)
    assert solved(instance, busy).objective == pytest.approx(brute_force.optimum(instance, busy))


def test_prices_prove_that_one_helicopter_cannot_serve_two_far_towns():
    calls = [(0, 50, 0)] * 3 + [(0, 1050, 0)] * 2
    centers, pads = {"A": (0, 0), "B": (1000, 0)}, {"a": (0, 0), "b": (1000, 0)}
    instance = instance_of(calls, centers, pads, centers=2, helicopters=1)
    solution = solved(instance, BusyFractions.constant(instance, 0.5))
    assert (solution.objective, solution.bound_by) == (1.5, "prices")
    assert solution.bound == pytest.approx(1.5, abs=0.02)
    assert solution.air_flows.patients.tolist() == [3]
