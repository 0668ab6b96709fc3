"""Each study against figures worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from tests.methods.studies.towns import by_ground, dark_towns, study_of, towns
from trauma_exp import InputError, Plan
from trauma_exp._methods.studies.frontier import frontier
from trauma_exp._methods.studies.next_steps import next_steps
from trauma_exp._methods.studies.operations import operations
from trauma_exp._problem.instance import with_background
from trauma_exp._problem.operations.no_fly import EVERY_HELIPORT, NoFly

FIVE_THREE_TWO = by_ground(A=5, B=3, C=2)


def tenths(stages):
    return {stage.name: round(10 * stage.result.holdout.r) for stage in stages}


def test_next_steps_take_the_largest_gain_first_and_count_against_today():
    orders, case = [], towns(FIVE_THREE_TWO, Plan(["C"]), max_changes=2)
    today, one, two = stages = next_steps(study_of(case, orders=orders))
    assert tenths(stages) == {"today": 2, "changes-1": 7, "changes-2": 10}
    assert (one.against, two.against) == ((today,), (today, one))
    assert (orders[-1].start, orders[-1].case.today) == (one.plan, Plan(["C"]))


def test_with_todays_counts_the_next_steps_are_swaps():
    case = towns(FIVE_THREE_TWO, Plan(["C"]), max_changes=2, centers=1, helicopters=0)
    assert tenths(next_steps(study_of(case))) == {"today": 2, "changes-1": 5, "changes-2": 5}


def test_the_frontier_of_money_goes_up_to_the_budget_from_what_buys_a_center():
    stages = frontier(study_of(towns(FIVE_THREE_TWO, budget=30, helicopters=0)))
    assert tenths(stages) == {"budget-12": 5, "budget-18": 5, "budget-24": 8, "budget-30": 10}


def test_counts_left_open_go_as_far_as_the_sites_allow():
    stages = frontier(study_of(towns(FIVE_THREE_TWO, helicopters=0)))
    assert tenths(stages) == {"centers-2": 8, "centers-3": 10}


def test_a_larger_budget_is_never_worse_even_if_the_method_is():
    def worse_each_time(order):
        return Plan(["A" if order.start is None else "C"])

    study = study_of(towns(FIVE_THREE_TWO), worse_each_time, centers=[1, 2], helicopters=[0, 1])
    first, *others = stages = frontier(study)
    assert set(tenths(stages).values()) == {5}
    assert [stage.run for stage in others] == [f"{stage.name}-kept" for stage in others]
    assert (first.against, set(stages[3].against)) == ((), set(stages[1:3]))


@pytest.mark.parametrize(
    ("problem", "lists", "words"),
    [
        ({"centers": 1, "helicopters": 0}, {}, "only one budget"),
        ({"budget": 30}, {"budget": [20, 30], "centers": [1, 2]}, "one or the other"),
        ({"helicopters": 0}, {"centers": [1, 9]}, "only 3 candidate"),
    ],
)
def test_a_frontier_that_cannot_be_finished_is_not_begun(problem, lists, words):
    orders = []
    with pytest.raises(InputError, match=words):
        frontier(study_of(towns(FIVE_THREE_TWO, **problem), orders=orders, **lists))
    assert orders == []


def test_operations_price_the_night_and_both_remedies():
    # Always flying, A and B get a helicopter: 3 by ground, 3 and 2 by air. A's is of no use by
    # day, so today gains 1 from another helicopter, and 3 from opening A at night.
    today = Plan(["A", "B", "C"], {"A": 1, "B": 1})
    stages = operations(study_of(dark_towns(today)))
    assert tenths(stages) == {
        "ideal": 8,
        "nights": 5,
        "replanned": 6,
        "today": 5,
        "extra-helicopter": 6,
        "night-base": 8,
    }
    assert stages[-1].plan == today
    assert stages[-1].against == (stages[-3], stages[-2])
    assert stages[1].result.holdout.evaluation.counts["not_flying"] == 3 * 4


def test_the_ideal_world_has_neither_a_heliports_own_hours_nor_the_no_fly_log():
    case = dark_towns(flying_hours="always", hours=np.array(["08:00-20:00", "", ""]))
    days = np.array(["2020-01-01", "2020-01-03"], "datetime64[us]")
    log = NoFly(days[:1], days[1:], np.array([EVERY_HELIPORT]))
    case = replace(
        case,
        instance=with_background(case.instance, no_fly_log=log),
        holdout=with_background(case.holdout, no_fly_log=log),
    )
    found = tenths(operations(study_of(case)))
    assert [found[name] for name in ("ideal", "nights", "weather")] == [8, 5, 4]


def test_operations_need_something_that_stops_flights():
    with pytest.raises(InputError, match=r"problem\.flying_hours"):
        operations(study_of(dark_towns(flying_hours="always")))
