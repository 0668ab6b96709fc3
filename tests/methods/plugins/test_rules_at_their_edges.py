"""What each update rule excludes, and when it stops."""

import pytest

from tests.builders import instance_of
from tests.methods.plugins.test_worked_examples import TOWNS, after, two_towns

EAST, WEST, BOTH = {"east": 2}, {"west": 2}, {"east": 1, "west": 1}


def reason(rule, *steps):
    return after(two_towns(1, 1, 2), rule, *steps)[0].stop_reason()


@pytest.mark.parametrize("rule", ["paper", "average", "loss_queue"])
def test_a_set_that_never_had_a_helicopter_is_excluded(rule):
    _, rho, excluded = after(two_towns(1, 1, 2), rule, (EAST, [6, 0]))
    assert (excluded, rho[1].tolist()) == ([False, True], [0, 0])


def test_the_papers_rule_adds_new_exclusions_to_the_old():
    assert after(two_towns(1, 1, 2), "paper", (BOTH, [6, 6]), (EAST, [6, 0]))[2] == [False, True]


@pytest.mark.parametrize(
    ("hours", "stop"),
    [
        ([6], None),
        ([6, 8], "converged"),  # the mean moves by one hour, the tolerance
        ([6, 9], None),
        ([0, 12, 6], "converged"),  # only the last step counts
    ],
)
def test_averaging_stops_once_no_mean_moves_by_over_an_hour(hours, stop):
    assert reason("average", *[(EAST, [each, 0]) for each in hours]) == stop


def test_averaging_goes_on_while_the_plan_changes():
    assert reason("average", (BOTH, [6, 6]), (BOTH, [6, 6]), (EAST, [6, 0])) is None


@pytest.mark.parametrize(
    ("plans", "stop"),
    [
        ([EAST, EAST], None),
        ([EAST, EAST, EAST], "converged"),
        ([WEST, EAST, EAST], None),
        ([WEST, EAST, EAST, EAST], "converged"),
    ],
)
def test_offered_load_stops_at_the_second_repeat(plans, stop):
    assert reason("offered_load", *[(plan, [1, 1]) for plan in plans]) == stop


def test_no_exclusion_tries_just_one_helicopter_in_an_empty_set():
    calls = [(0, 1045, 0), (0, 45, 0), (0, 45, 0)]  # two at once in the west
    instance = instance_of(calls, TOWNS, TOWNS, centers=2, helicopters=2)
    assert after(instance, "no_exclusion", (EAST, [6, 0]))[1][1, 0] == pytest.approx(55 / 60 / 24)


def test_offered_load_counts_a_short_window_of_duty_as_short():
    instance = instance_of([(0, 45, 0)], TOWNS, TOWNS, centers=2, flying_hours="00:00-00:30")
    erlangs = 55 / 30
    rho = after(instance, "offered_load", (EAST, [0, 0]))[1]
    assert rho[:, 0].max() == pytest.approx(erlangs / (1 + erlangs))
