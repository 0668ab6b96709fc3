"""`Routes` and `PlanModel`, which a plugin writes its own model with."""

from itertools import product

import mip
import numpy as np
import pytest

from tests import brute_force
from tests.builders import instance_of, random_instance, toolkit_of, with_limits, with_operations
from tests.plain_simulation import can_fly, ground_trip, is_on_duty
from trauma_exp import InputError, Plan


def test_routes_of_a_worked_example():
    instance = instance_of(
        [(0, 0, 10), (5, 60, 0), (1500, 60, 0), (1600, 900, 0)],
        {"A": (0, 0)},
        {"far": (60, 45), "near": (60, 0), "too far": (60, 61)},
    )
    routes = toolkit_of(instance).routes()
    patients = dict(zip(map(tuple, routes.position.tolist()), routes.per_day, strict=True))
    assert (patients, routes.days) == ({(0, 10): 0.5, (60, 0): 1, (900, 0): 0.5}, 2)
    assert routes.position[routes.region].tolist() == [[0, 10], [60, 0], [60, 0]]
    assert routes.heliport.tolist() == [-1, 1, 0]
    # 25 minutes on the ground, and a third of a minute for each km of the round trip.
    assert routes.mission_min == pytest.approx([0, 25 + 120 / 3, 25 + (45 + 60 + 75) / 3])


@pytest.mark.parametrize("seed", range(8))
def test_routes_carry_as_many_patients_as_there_are_ways_for_the_calls(seed):
    instance = with_operations(random_instance(seed), seed)
    expected = np.zeros((4, 4))  # [center, heliport], and last the ground
    for i, j in product(range(len(instance.calls)), range(4)):
        if ground_trip(instance, i, j) is not None:
            expected[j, -1] += 1
        else:
            expected[j, :3] += [
                can_fly(instance, i, j, h) and is_on_duty(instance, i, h, False) for h in range(3)
            ]
    routes, found = toolkit_of(instance).routes(), np.zeros((4, 4))
    np.add.at(found, (routes.center, routes.heliport), routes.per_day[routes.region] * routes.days)
    assert found == pytest.approx(expected)


def test_larger_cells_make_fewer_regions_of_the_same_patients():
    toolkit = toolkit_of(random_instance(1, calls=300))
    fine, coarse = toolkit.routes(0), toolkit.routes(80)
    assert len(coarse.per_day) <= 16 < len(fine.per_day)
    assert coarse.per_day.sum() == pytest.approx(fine.per_day.sum())
    with pytest.raises(InputError, match="cell_km is -1"):
        toolkit.routes(-1)


@pytest.mark.parametrize("back_end", ["cbc", "highs"])
@pytest.mark.parametrize("seed", range(8))
def test_a_new_model_allows_just_the_plans_within_the_limits(seed, back_end):
    instance = with_limits(random_instance(seed), seed, money=seed % 2, changes=seed % 4 > 1)
    worth = np.random.default_rng(seed).uniform(1, 2, 7)

    def worth_of(plan):
        return worth @ np.append(instance.open_centers(plan), instance.helicopters(plan))

    model = toolkit_of(instance, mip={"backend": back_end}).new_model()
    model.mip.objective = mip.maximize(mip.LinExpr(model.open + model.helicopters, list(worth)))
    plans = sorted(brute_force.all_plans(instance, full=False), key=worth_of)
    solution = model.solve(plans[0], gap=0, days=2)
    assert solution.plan == plans[-1]
    assert solution.objective == solution.bound == pytest.approx(2 * worth_of(plans[-1]))


def test_what_is_kept_stays_and_proves_nothing():
    instance = instance_of([(0, 0, 0)], {"A": (0, 0), "B": (9, 0), "C": (9, 9)}, centers=2)
    toolkit = toolkit_of(instance)
    model = toolkit.new_model()
    model.mip.objective = mip.maximize(mip.LinExpr(model.open, [1, 2, 3]))
    kept = toolkit.record(model.solve(keep=Plan(["A"])))
    assert (kept.plan, kept.objective, kept.bound) == (Plan(["A", "C"]), 4, None)
    assert model.solve().plan == Plan(["B", "C"])
    model.mip.objective = mip.minimize(model.open[0])
    with pytest.raises(InputError, match="minimizes"):
        model.solve()
