"""The built-in solvers that have rules of their own."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import trauma_exp
from tests import brute_force
from tests.builders import (
    case_of,
    instance_of,
    random_instance,
    toolkit_of,
    with_limits,
    with_operations,
)
from tests.plain_simulation import can_fly, ground_trip
from trauma_exp import InputError, Plan
from trauma_exp._problem.simulation.reference import simulate_in_simpy


def covered_and_driven(instance, centers, flies):
    """By an LP, with endless helicopters or none. The bonus is too small to cost a patient."""
    bases = np.flatnonzero(instance.heliports.max_helicopters) if flies else []
    value = np.array(
        [
            [
                1.001
                if ground_trip(instance, i, j) is not None
                else any(can_fly(instance, i, j, h) for h in bases)
                for j in centers
            ]
            for i in range(len(instance.calls))
        ],
        float,
    )
    beds = np.minimum(instance.capacity[list(centers)] * instance.days, len(value))
    return divmod(round(1000 * brute_force.best_transport(value, np.ones(len(value)), beds)), 1000)


@pytest.mark.parametrize("flies", [True, False], ids=["cMCLP", "by ground"])
@pytest.mark.parametrize("seed", range(10))
def test_the_centers_cover_the_most_and_of_those_drive_the_most(seed, flies):
    instance = random_instance(seed, calls=20, centers=6, side=140)
    fixed = set(np.flatnonzero(instance.centers.fixed))
    best = max(
        covered_and_driven(instance, centers, flies)
        for centers in combinations(range(6), 2)
        if fixed <= set(centers)
    )
    chosen = toolkit_of(instance, seed).choose_centers(ground_only=not flies)
    centers = np.flatnonzero(instance.open_centers(chosen.plan))
    assert covered_and_driven(instance, centers, flies) == best
    assert chosen.objective == pytest.approx(best[0])


@pytest.mark.parametrize("seed", range(6))
def test_ground_first_adds_each_helicopter_where_r_rises_most(seed):
    instance = with_operations(random_instance(seed, calls=40), seed)
    plan, bases = trauma_exp.solve(case_of(instance), "ground_first").plan, instance.heliports
    stationed = dict(zip(bases.ids, bases.min_helicopters.tolist(), strict=True))
    while sum(stationed.values()) < min(3, bases.max_helicopters.sum()):
        r = {
            h: simulate_in_simpy(instance, Plan(plan.centers, stationed | {h: stationed[h] + 1})).r
            for h, most in zip(bases.ids, bases.max_helicopters, strict=True)
            if stationed[h] < most
        }
        stationed[min(h for h in r if r[h] == max(r.values()))] += 1
    assert plan == Plan(plan.centers, stationed)


@pytest.mark.parametrize("method", ["ground_first", "two_step", "two_step_mclp"])
def test_a_baseline_that_chooses_centers_first_refuses_money(method):
    with pytest.raises(InputError, match=r"problem\.budget.*chooses the centers first"):
        trauma_exp.solve(case_of(with_limits(random_instance(0), 0, money=True)), method)


def two_towns(busy_calls, quiet_calls, helicopters):
    """Each town is an hour's mission from its own pad, and out of the other's reach."""
    calls = [
        (1440 * n / count, x, 0)
        for x, count in ((52.5, busy_calls), (-52.5, quiet_calls))
        for n in range(count)
    ]
    pads = {"busy": (52.5, 0), "quiet": (-52.5, 0)}
    return instance_of(calls, {"A": (0, 0)}, pads, helicopters=helicopters, capacity=np.inf)


@pytest.mark.parametrize(("quiet_calls", "at_busy"), [(2, 2), (12, 1)])
def test_endogenous_weighs_a_second_helicopter_by_erlangs_formula(quiet_calls, at_busy):
    """At 1 erlang, one helicopter serves 12 of 24 patients and two serve 19.2: a gain of 7.2.
    Of 2 patients in the other town one would serve 1.8, and of 12 it would serve 8."""
    case = case_of(two_towns(24, quiet_calls, helicopters=2))
    result = trauma_exp.solve(case, "endogenous", solver={"backup": 0})
    assert result.plan.helicopters["busy"] == at_busy
    assert result.iterations[-1].objective == pytest.approx(19.2 if at_busy == 2 else 20, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_endogenous_keeps_to_the_limits_under_operations(seed):
    instance = with_limits(
        with_operations(random_instance(seed), seed), seed, money=seed % 2, changes=seed > 1
    )
    result = trauma_exp.solve(case_of(instance), "endogenous")
    assert result.plan in set(brute_force.all_plans(instance, full=False))
    assert result.iterations[-1].mip_status == "optimal"


def test_endogenous_needs_no_heliports():
    instance = instance_of([(0, 0, 0), (1, 99, 0), (2, 99, 1)], {"A": (0, 0), "B": (99, 0)})
    case = case_of(replace(instance, problem=replace(instance.problem, helicopters=0)))
    assert trauma_exp.solve(case, "endogenous").plan == Plan(["B"])
