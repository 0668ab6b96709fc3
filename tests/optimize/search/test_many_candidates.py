from dataclasses import replace

import numpy as np
import pytest

import trauma_exp
from tests import brute_force
from tests.builders import case_of, instance_of, random_instance, random_plan, toolkit_of
from trauma_exp import Plan
from trauma_exp._optimize.search.day_blocks import DayBlocks
from trauma_exp._problem.calls import Places
from trauma_exp._problem.instance import with_background
from trauma_exp._problem.layout import layout_of
from trauma_exp._problem.simulation.reference import simulate_in_simpy


def missed_and_flown(days, layout):
    rest = days.standing(layout)[1]
    return int(rest), round((rest - int(rest)) / days.loss.flight_loss)


def by_simpy(instance, plan):
    trips = simulate_in_simpy(instance, plan)
    return (~trips.in_time).sum(), trips.counts()["air"]


@pytest.mark.parametrize("seed", range(20))
def test_a_track_cut_down_to_some_sites_replays_like_the_whole(seed):
    instance, rng = random_instance(seed, 80, centers=6, heliports=6), np.random.default_rng(seed)
    bases = replace(
        instance.heliports,
        own_air_speed_kmh=rng.choice([np.nan, 140, 240], 6),
        own_flying_hours=rng.choice(["", "00:00-12:00"], 6),
    )
    instance = replace(instance, heliports=bases) if seed % 2 else instance
    plan = random_plan(instance, seed)
    layout = layout_of(instance, plan)
    kept = (layout > 0) | (rng.random(12) < 0.3)
    days = DayBlocks.of(instance, plan.fleet, rng).with_sites(kept)
    assert missed_and_flown(days, layout[kept]) == by_simpy(instance, plan)


def test_a_sample_of_the_days_replays_like_a_log_of_only_those_days():
    instance = random_instance(3, calls=2400, days=6)
    plan = random_plan(instance, 1)
    sample = DayBlocks.of(instance, plan.fleet, np.random.default_rng(0)).sample(0, 2)
    those_days = replace(
        instance, calls=instance.calls[np.isin(instance.calls.day, sample.tables.day)]
    )
    assert sample.calls == len(those_days.calls) < 1500
    assert missed_and_flown(sample, layout_of(instance, plan)) == by_simpy(those_days, plan)


def test_in_pools_it_finds_the_best_of_many_candidates():
    sites = {f"c{x}_{y}": (20 * x, 20 * y) for x in range(15) for y in range(15)}
    towns = [(0, 0), (280, 0), (140, 280)]
    calls = [(0, x + dx, y) for x, y in towns for dx in (-30, 30)] + [(0, 140, 140)]
    instance = instance_of(calls, sites, centers=3, capacity=2)
    found = toolkit_of(instance).improve(Plan(["c7_7"]), 20_000)
    assert found == Plan(["c0_0", "c14_0", "c7_14"])


@pytest.mark.parametrize("seed", range(6))
def test_where_time_plays_no_part_it_covers_the_most_calls(seed):
    instance = random_instance(seed, calls=60, centers=8, heliports=0, budgets=(3, 0))
    unlimited = replace(instance.centers, own_capacity=np.full(8, np.inf))
    toolkit = toolkit_of(instance := replace(instance, centers=unlimited))
    start = next(brute_force.all_plans(instance))
    assert toolkit.simulate(toolkit.improve(start, 1000)).r == brute_force.best_r(instance)


@pytest.mark.parametrize("given", [None, Plan(["sampled"])])
def test_on_places_search_goes_by_the_exact_weights_and_improve_by_the_calls(given):
    sites = {"heavier": (0, 0), "sampled": (100, 0)}
    instance = instance_of([(0, 0, 0), (1, 100, 0), (2, 100, 0)], sites, capacity=np.inf)
    places = Places(np.array(list(sites.values()), float), np.array([51.0, 49.0]))
    instance = with_background(instance, places=places)
    solver = {"without_each_center": True}
    result = trauma_exp.solve(case_of(instance, today=given), "search", solver=solver)
    assert result.plan == Plan(["heavier"])
    assert toolkit_of(instance).improve(result.plan, 100) == Plan(["sampled"])
