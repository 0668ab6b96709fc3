"""A failure after solving never costs the plan, and a floor that cannot be met is named."""

import pandas as pd
import pytest

import trauma_exp as te
from trauma_exp._methods import scoring

CENTERS = pd.DataFrame({"id": ["a", "b"], "x_km": [0, 200], "y_km": 0})
HELIPORTS = pd.DataFrame({"id": ["h"], "x_km": [0], "y_km": 0})


def calls(*x_km, day="2020-01-01"):
    return pd.DataFrame({"time": f"{day} 12:00", "x_km": x_km, "y_km": range(len(x_km))})


def case_of(planned, centers=CENTERS, held=None, **problem):
    problem = {"centers": 2, "helicopters": 1, **problem}
    return te.load(
        calls=planned, holdout_calls=held, centers=centers, heliports=HELIPORTS, problem=problem
    )


def test_blocks_with_no_held_out_call_in_reach():
    case = case_of(calls(1, 2, 199), held=calls(150, 151, day="2020-01-02"))
    result = te.solve(case, "two_step", ceiling="blocks")
    assert (result.r, result.holdout.r, result.holdout.ceiling) == (1, 0, 0)
    assert not [warning for warning in result.case.warnings if "ceiling" in warning]


@pytest.mark.parametrize(("failing", "shown"), [({"blocks"}, 2 / 3), ({"blocks", "reach"}, 1)])
def test_a_ceiling_that_fails_gives_way_to_a_looser_one(monkeypatch, failing, shown):
    real = scoring.ceiling

    def ceiling(instance, kind="reach"):
        return 1 / 0 if kind in failing else real(instance, kind)

    monkeypatch.setattr(scoring, "ceiling", ceiling)
    result = te.solve(case_of(calls(1, 2, 150)), "two_step", ceiling="blocks")
    assert (result.r, result.in_sample.ceiling) == pytest.approx((2 / 3, shown))
    assert "ceiling=blocks could not be worked out" in " ".join(result.case.warnings)


def test_a_volume_floor_that_no_center_can_reach_is_refused():
    case = case_of(calls(1, 2, 198, 199), min_center_patients_per_year=1000)
    with pytest.raises(te.InputError, match="cannot be met: no center has more than 730 calls"):
        te.solve(case, "search")


def test_beside_a_fixed_center_it_is_a_warning():
    centers = CENTERS.assign(fixed=[True, False])
    case = case_of(calls(1, 2, 198, 199), centers, min_center_patients_per_year=1000)
    warnings = te.evaluate(case, {"centers": ["a"]}).case.warnings
    assert "cannot be met: no center that is not fixed" in " ".join(warnings)


@pytest.mark.slow
def test_a_floor_that_only_the_simulation_shows_to_be_too_high_is_unmet():
    """Four calls come at once in reach of one helicopter, which can fly only one of them."""
    case = case_of(calls(40, 41, 42, 43), min_center_patients_per_year=1000)
    result = te.solve(case, "search")
    assert result.plan.centers == ()
    assert "cannot be met" in result.unmet[0]


def test_a_study_with_endless_steps_is_refused():
    case = te.load("jan1", plan="korea_2019")
    with pytest.raises(te.InputError, match=r"asks for 100,000,000\. Give at most 200"):
        te.study(case, "next_steps", problem={"max_changes": 10**8})
