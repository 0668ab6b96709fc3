from dataclasses import replace

import numpy as np
import pytest

import trauma_exp
from tests import brute_force
from tests.builders import case_of, instance_of, random_instance
from trauma_exp._optimize.ceiling import ceiling as module
from trauma_exp._optimize.ceiling import classes
from trauma_exp._optimize.ceiling.ceiling import ceiling


@pytest.mark.parametrize("most_pairs", [100_000, 6], ids=["exact classes", "squares"])
@pytest.mark.parametrize("seed", range(10))
def test_no_plan_passes_the_ceiling(seed, most_pairs, monkeypatch):
    monkeypatch.setattr(classes, "_MOST_PAIRS", most_pairs)
    monkeypatch.setattr(module, "_known", {})
    instance = random_instance(seed, calls=30, heliports=2, days=seed + 1, budgets=(2, seed % 3))
    assert brute_force.best_r(instance, full=False) <= ceiling(instance) <= 1


def test_the_ceiling_counts_beds_day_by_day_and_center_by_center():
    # One center of 2 beds: A can take 2 + 1 of its 6 patients, and B 2 of its 4.
    calls = [(0, 0, 0)] * 5 + [(1440, 0, 0)] + [(1440, 500, 0)] * 4
    assert ceiling(instance_of(calls, {"A": (0, 0), "B": (500, 0)}, capacity=2)) == 0.3


def test_the_ceiling_holds_for_positions_that_the_grid_moves_out_of_reach():
    calls = [(0, 29, 0), (0, 37, 0), (0, 13, 0), (0, 25.5, 0)]
    instance = instance_of(calls, {"A": (0, 0)}, grid_above=1)
    result = trauma_exp.solve(case_of(instance))
    assert result.iterations[0].bound == 2
    assert result.r == result.in_sample.ceiling == 0.75


def test_heliports_that_may_hold_nothing_do_not_raise_it():
    instance = instance_of([(0, 0, 0), (0, 50, 0)], {"A": (0, 0)}, {"H": (0, 0)})
    closed = replace(instance.heliports, max_helicopters=np.array([0]))
    assert (ceiling(instance), ceiling(replace(instance, heliports=closed))) == (1, 0.5)
