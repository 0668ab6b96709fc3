"""Downtime takes each heliport out on its own, on top of the weather."""

import numpy as np
import pytest

from tests.builders import instance_of
from trauma_exp import Plan
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._problem.instance import tables_of, with_background

CALLS = [(120 * n, 45, 0) for n in range(4000)]


def year(pads="pq", **problem):
    return instance_of(CALLS, {"a": (0, 0)}, dict.fromkeys(pads, (0, 0)), **problem)


def on_duty(instance):
    duty = tables_of(instance).duty
    return duty.on_duty[duty.pattern]


def test_each_heliport_is_out_for_its_share_and_on_its_own():
    instance = year(downtime_share=0.3)
    assert instance.duty_hours == pytest.approx([0.7 * 24] * 2, abs=0.6)
    one, both = (simulate(instance, Plan(["a"], dict.fromkeys(pads, 1))) for pads in ("p", "pq"))
    assert (one.r, both.r) == pytest.approx((0.7, 1 - 0.3**2), abs=0.03)
    assert one.counts["not_flying"] + one.counts["air"] == len(CALLS)


def test_it_adds_to_the_weather():
    down, weather = on_duty(year(downtime_share=0.3)), on_duty(year(no_fly_share=0.2))
    assert (on_duty(year(downtime_share=0.3, no_fly_share=0.2)) == down & weather).all()


def test_a_heliports_periods_follow_its_id_and_the_instances_seed():
    instance = year(downtime_share=0.3)
    assert (on_duty(year("aq", downtime_share=0.3))[:, 1] == on_duty(instance)[:, 1]).all()
    assert not np.array_equal(on_duty(with_background(instance, seed=1)), on_duty(instance))
