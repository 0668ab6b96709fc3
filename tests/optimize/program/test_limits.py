import mip.highs
import numpy as np
import pytest

import trauma_exp
from tests.builders import case_of, instance_of, random_instance, toolkit_of
from trauma_exp import BusyFractions, InputError
from trauma_exp._optimize.program import solve


@pytest.fixture(scope="module")
def hard():
    """A second iteration's program on a real day, and a good objective for it."""
    instance = trauma_exp.load("jan9").instance
    busy = BusyFractions.from_workload(instance, np.full(16, 10.0))
    return instance, busy, toolkit_of(instance).solve_program(busy)


def test_the_default_solve_certifies_its_gap(hard):
    assert hard[2].status == "within_gap"
    assert 0 < hard[2].gap <= 0.03


@pytest.mark.parametrize("back_end", ["cbc", "highs"])
def test_a_time_limit_is_reported_as_that_with_a_true_bound(hard, back_end, capfd):
    instance, busy, good = hard
    settings = {"backend": back_end, "gap": 0, "search_steps": 5, "max_seconds": 1}
    solution = toolkit_of(instance, mip=settings).solve_program(busy)
    assert solution.status == "time_limit"
    assert solution.bound >= good.objective
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("passed", ["_LARGE", "_LARGE _HUGE"])
def test_a_program_too_large_to_prove_says_so(hard, monkeypatch, passed):
    for threshold in passed.split():
        monkeypatch.setattr(solve, threshold, 10)
    instance, busy, good = hard
    solution = toolkit_of(instance, mip={"gap": 0.001, "search_steps": 100}).solve_program(busy)
    assert solution.status == "size_limit"
    # A model that is built may reach a lower bound than the default solve's.
    assert solution.bound >= (good.bound if "_HUGE" in passed else good.objective)


def test_the_start_is_kept_only_if_nothing_is_better():
    instance = instance_of(
        [(0, 0, 0)] * 100 + [(0, 500, 0)] * 101,
        {"A": (0, 0), "B": (500, 0), "twin": (500, 0)},
        capacity=np.inf,
    )
    toolkit, busy = toolkit_of(instance), BusyFractions.constant(instance, 0)
    assert toolkit.solve_program(busy, trauma_exp.Plan(["A"])).objective == 101  # A is within 1%
    assert toolkit.solve_program(busy, trauma_exp.Plan(["twin"])).plan.centers == ("twin",)


def test_a_back_end_that_is_not_installed_is_named_before_solving(monkeypatch):
    monkeypatch.setattr(mip.highs, "has_highs", False)
    with pytest.raises(InputError, match=r"mip.backend=highs is not installed.*mip.backend=cbc"):
        trauma_exp.solve(case_of(random_instance(0)))
