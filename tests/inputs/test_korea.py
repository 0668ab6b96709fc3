import numpy as np
import pandas as pd
import pytest

import trauma_exp
from trauma_exp import InputError, Plan
from trauma_exp._inputs.scenarios import SCENARIOS
from trauma_exp._problem.instance import tables_of

KOREA = SCENARIOS["korea"]
PAPER = {"jan1": 361, "jan9": 370, "feb14": 395, "jul8": 412, "nov17": 551, "half_year": 90_265}
FINGERPRINTS = ("c1bfba6acb04448e", "ce24cd77b58c585b")


@pytest.mark.parametrize("name", PAPER)
def test_instances_have_the_papers_counts_and_hold_out_the_other_days(name):
    case = trauma_exp.load(name)
    assert len(case.instance.calls) == PAPER[name]
    assert case.instance.days == (182 if name == "half_year" else 1)
    assert case.holdout.days == (183 if name in ("jul8", "nov17") else 184)
    assert not np.isin(case.holdout.calls.date, case.instance.calls.date).any()
    assert tables_of(case.instance).demand().regions.on_grid == (name == "half_year")
    assert "synthetic" in case.synthetic


def test_the_year_is_the_same_on_every_machine():
    case = trauma_exp.load("half_year")
    assert len(KOREA.calls) == 190_000
    assert (
        tables_of(case.instance).fingerprint,
        tables_of(case.holdout).fingerprint,
    ) == FINGERPRINTS


def test_the_year_follows_its_recipe():
    year = KOREA.calls
    by_day = np.bincount(year.day)
    assert 0.14 < by_day.std() / by_day.mean() < 0.19
    at_18 = (year.time - year.date) // np.timedelta64(1, "h") == 18
    assert at_18.mean() == pytest.approx(0.067, abs=0.001)
    cells = np.genfromtxt(KOREA.folder / "demand_grid.csv", delimiter=",", names=True, dtype=None)
    seoul = cells[cells["region"] == "Seoul"]
    share = 0.7 * seoul["residents"].sum() / 51_839_408 + 0.3 * seoul["fatal_crashes"].sum() / 4065
    in_seoul = year.region.codes == year.region.names.index("Seoul")
    assert in_seoul.mean() == pytest.approx(share, abs=0.001)


def test_todays_plan_sets_the_budgets_unless_told_otherwise():
    problem = trauma_exp.load("jan1", plan="korea_2019").instance.problem
    assert (problem.centers, problem.helicopters) == (17, 7)
    problem = trauma_exp.load("jan1", plan="korea_2019", problem={"centers": 9}).instance.problem
    assert (problem.centers, problem.helicopters) == (9, 7)


def test_the_network_and_its_hours_agree_with_the_tables_of_sites():
    centers, bases, with_hours = (
        pd.read_csv(KOREA.folder / f"{name}.csv", index_col="id")
        for name in ("centers", "heliports", "heliports_with_hours")
    )
    marked = Plan(centers.index[centers.designated == 1], bases.doctor_heli_2019.to_dict())
    assert trauma_exp.load("jan1", plan="korea_2019").today == marked
    assert list(with_hours.index[with_hours.pop("flying_hours") != "daylight"]) == ["suwon_pad"]
    assert with_hours.equals(bases)


def test_an_unknown_site_in_a_plan_is_named():
    with pytest.raises(InputError, match=r"center 'suwom'.*Did you mean 'suwon'"):
        trauma_exp.load("jan1", plan=Plan(["suwom"]))


def test_a_new_time_limit_moves_the_air_range_and_warns_of_the_radius():
    case = trauma_exp.load("jan1", problem={"time_limit_min": 45})
    assert case.instance.problem.air_range_km == 75
    assert "ground_radius_km" in case.warnings[0]
    both = {"time_limit_min": 45, "ground_radius_km": 20}
    assert not trauma_exp.load("jan1", problem=both).warnings
