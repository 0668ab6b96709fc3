"""The rule `fastest`: the plugin in SimPy, its compiled twin and a plain second implementation."""

from dataclasses import replace

import numpy as np
import pytest

from tests import plain_simulation
from tests.builders import (
    GOALS,
    dispatched,
    instance_of,
    random_instance,
    random_plan,
    under_fastest,
    with_operations,
)
from trauma_exp import Plan
from trauma_exp._methods.results.evaluation import simulate, trips_of
from trauma_exp._optimize.search.day_blocks import DayBlocks
from trauma_exp._problem.layout import layout_of
from trauma_exp._problem.simulation import replay
from trauma_exp._problem.simulation.trips import Outcome

BOTH = ("simpy", "compiled")


def fates(evaluation):
    trips = trips_of(evaluation)
    return [
        (Outcome(outcome).name, j if carried else None, None if h < 0 else h)
        for outcome, j, h, carried in zip(*trips[:4], strict=True)
    ]


@pytest.mark.parametrize("goal", GOALS)
def test_all_three_agree_on_every_call_and_on_the_value(goal):
    seen = set()
    for seed in range(list(GOALS).index(goal), 240, len(GOALS)):
        instance, saving = random_instance(seed, calls=30), [10, 0, 25][seed % 3]
        instance = with_operations(instance, seed) if seed % 5 else instance
        instance, plan = under_fastest(instance, seed, goal, saving), random_plan(instance, seed)
        expected = plain_simulation.simulate_fastest(instance, plan, saving)
        value = np.mean([plain_simulation.value(instance.problem, fate) for fate in expected])
        minutes = pytest.approx([np.nan if f[3] is None else f[3] for f in expected], nan_ok=True)
        both = [simulate(instance, plan, simulation) for simulation in BOTH]
        for evaluation in both:
            assert fates(evaluation) == [fate[:3] for fate in expected], seed
            assert trips_of(evaluation).trip_min.tolist() == minutes
            assert evaluation.value == pytest.approx(value)
        assert both[0].workload == pytest.approx(both[1].workload)
        assert (trips_of(both[0]).center == trips_of(both[1]).center).all()

        days = DayBlocks.of(instance, plan.fleet, np.random.default_rng(0))
        lost, weights = days.standing(layout_of(instance, plan))[1], days.tables.reach.loss
        assert weights.best - weights.scale * lost / 30 == pytest.approx(value, abs=1e-3)
        seen |= {(fate[0], fate[1] is None) for fate in expected}
    assert len(seen) == 10  # two ways in time, and four misses that are carried or not


@pytest.mark.parametrize("simulation", BOTH)
def test_a_worked_example(simulation):
    """Driving takes 20 min and 1 a km; flying takes 20 min and 1 for every 3 km, both ways."""
    calls = [(0, 15, 0), (1, 30, 0), (2, 45, 0), (100, 150, 0), (400, 300, 0)]
    instance = instance_of(calls, {"a": (0, 0)}, {"p": (0, 0)}, ground_speed_kmh=60)
    evaluation = simulate(dispatched(instance, "fastest"), Plan(["a"], {"p": 1}), simulation)
    patients = evaluation.patients()
    # The first flight would save 5 min and the second 10; the last would take 220.
    outcomes = ["ground", "air", "no_helicopter", "out_of_reach", "out_of_reach"]
    assert patients["outcome"].tolist() == outcomes
    modes = patients["mode"].astype(object).fillna("").tolist()
    assert modes == ["ground", "air", "ground", "air", ""]
    assert patients["trip_min"].fillna(0).tolist() == pytest.approx([35, 40, 65, 120, 0])
    assert (evaluation.r, evaluation.expected_r) == (0.4, 0.4)
    assert evaluation.mean_minutes == pytest.approx((35 + 40 + 65 + 120 + 180) / 5)
    assert evaluation.by_center()["patients_per_day"].tolist() == [4]


def test_the_chance_of_being_in_time_is_that_of_drawn_trips():
    instance = dispatched(instance_of([(0, 30, 0)], {"a": (0, 0)}, ground_speed_kmh=60), "fastest")
    instance = replace(instance, problem=replace(instance.problem, trip_spread=0.5))
    factor = np.random.default_rng(0).lognormal(-np.log(1.25) / 2, np.log(1.25) ** 0.5, 400_000)
    assert (factor.mean(), factor.std()) == pytest.approx((1, 0.5), abs=0.005)
    drawn = (50 * factor <= 60).mean()
    assert simulate(instance, Plan(["a"])).expected_r == pytest.approx(drawn, abs=0.003)


def test_the_papers_rule_with_a_speed_drives_to_the_time_limit():
    instance = instance_of([(0, 80, 0), (1, 80.1, 0)], {"a": (0, 0)}, ground_speed_kmh=120)
    for simulation in BOTH:
        evaluation = simulate(instance, Plan(["a"]), simulation)
        assert evaluation.patients()["trip_min"].fillna(0).tolist() == [60, 0]
        assert (evaluation.expected_r, evaluation.mean_minutes) == (0.5, None)


def test_lists_of_a_plans_own_sites_give_what_those_of_all_do(monkeypatch):
    monkeypatch.setattr(replay, "_MOST_PAIRS_KEPT", 0)
    for seed in range(20):
        instance = under_fastest(with_operations(random_instance(seed), seed), seed)
        plan = random_plan(instance, seed)
        assert fates(simulate(instance, plan, "compiled")) == fates(simulate(instance, plan))


def test_an_excerpt_of_the_sites_stands_as_the_whole_does():
    for seed in range(20):
        instance = under_fastest(with_operations(random_instance(seed), seed), seed, "minutes")
        layout = layout_of(instance, plan := random_plan(instance, seed))
        days = DayBlocks.of(instance, plan.fleet, np.random.default_rng(0))
        kept = (layout > 0) | (np.arange(len(layout)) % 2 == 0)
        assert days.with_sites(kept).standing(layout[kept]) == days.standing(layout)
