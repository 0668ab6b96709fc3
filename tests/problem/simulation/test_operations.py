"""Flying hours, no-fly periods and mixed aircraft, in both simulations."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from tests import plain_simulation
from tests.builders import MIDNIGHT, instance_of, random_instance, random_plan, with_operations
from trauma_exp import BusyFractions, Plan
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._problem.instance import with_background
from trauma_exp._problem.operations.no_fly import EVERY_HELIPORT, NoFly

both = pytest.mark.parametrize("simulation", ["simpy", "compiled"])


def fates(instance, plan, simulation):
    table = simulate(instance, plan, simulation).patients()
    return [(o, h if h == h else None) for o, h in zip(table.outcome, table.heliport, strict=True)]


def with_bases(instance, **columns):
    columns = {f"own_{name}": np.array(values) for name, values in columns.items()}
    return replace(instance, heliports=replace(instance.heliports, **columns))


def no_fly(*periods):
    start, end, whose = np.array(periods).T
    return NoFly(*(MIDNIGHT + m.astype("timedelta64[m]") for m in (start, end)), whose)


@both
def test_a_plain_second_implementation_agrees_on_every_call(simulation):
    seen = Counter()
    for seed in range(150):
        instance = with_operations(random_instance(seed, calls=30, heliports=4), seed)
        plan = random_plan(instance, seed)
        expected = plain_simulation.simulate(instance, plan)
        assert fates(instance, plan, simulation) == expected, seed
        seen.update(outcome for outcome, _ in expected)
    assert len(seen) == 6 and min(seen.values()) > 50


@both
def test_a_window_has_its_start_and_not_its_end_and_a_mission_runs_on(simulation):
    calls = [(minute, 50, 0) for minute in (479, 480, 1199, 1200, 1440 + 480)]
    instance = instance_of(calls, {"c": (0, 0)}, {"h": (0, 0)}, flying_hours="08:00-20:00")
    evaluation = simulate(instance, Plan(["c"], {"h": 1}), simulation)
    assert list(evaluation.patients().outcome) == ["not_flying", "air", "air", "not_flying", "air"]
    assert evaluation.workload == pytest.approx([3 * (25 + 100 / 3) / 60 / 2])
    assert evaluation.by_heliport().busy_share[0] == pytest.approx(evaluation.workload[0] / 12)
    assert list(evaluation.counts)[-1] == "not_flying"


@both
def test_the_helicopter_that_arrives_soonest_flies_and_each_has_its_own_range(simulation):
    calls = [(0, 60, 0), (1, 60, 0), (600, 100, 0)]
    instance = instance_of(calls, {"c": (0, 0)}, {"far": (0, 0), "near": (50, 0)})
    # 2 + 12 minutes against 15 + 5. The third call is 8 + 6 + 15 + 25 + 50 minutes for `near`.
    instance = with_bases(instance, air_speed_kmh=[300.0, 120.0], takeoff_min=[2.0, 15.0])
    instance = replace(instance, problem=replace(instance.problem, time_limit_min=65))
    plan = Plan(["c"], {"far": 1, "near": 1})
    assert fates(instance, plan, simulation) == [("air", "far"), ("air", "near"), ("air", "far")]
    assert list(simulate(instance, plan, simulation).patients().trip_min) == [40, 64, 56]
    assert fates(instance, Plan(["c"], {"near": 1}), simulation)[2] == ("out_of_reach", None)


def test_duty_hours_are_net_of_no_fly_periods_and_set_the_busy_fraction():
    calls = [(600, 50, 0), (1440 + 1380, 50, 0)]
    instance = instance_of(calls, {"c": (0, 0)}, {"day": (0, 0), "night": (9, 0)})
    instance = with_bases(instance, flying_hours=["08:00-20:00", "always"])
    # Two hours for all, of which one is before 08:00; and four more, overlapping, for one.
    periods = (420, 540, EVERY_HELIPORT), (480, 780, 1)
    instance = with_background(instance, no_fly_log=no_fly(*periods))
    assert list(instance.duty_hours) == pytest.approx([11.5, 21])
    assert instance.reach_sets.tolist() == [[False, True], [True, True]]
    by_heliport = BusyFractions.from_workload(instance, [2.3, 4.2]).rho
    assert by_heliport == pytest.approx(np.array([[0.2, 0.1], [0.4, 0.2]]))
    by_set = BusyFractions.from_set_workload(instance, [4.2, 6.5]).rho
    assert by_set[:, 0] == pytest.approx([0.2, 6.5 / 16.25])


def test_a_set_that_is_never_on_duty_is_always_busy():
    instance = instance_of([(600, 50, 0)], {"c": (0, 0)}, {"h": (0, 0)})
    instance = with_background(instance, no_fly_log=no_fly((0, 1440, 0)))
    assert BusyFractions.from_workload(instance, [0]).rho.tolist() == [[1]]
    assert BusyFractions.from_set_workload(instance, [0]).rho.tolist() == [[1]]
