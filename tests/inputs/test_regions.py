"""The built-in regions beyond Korea, and the random ones."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import yaml

from tests.builders import ROOT
from trauma_exp import InputError, Plan, load, solve
from trauma_exp._cli.commands import run_command
from trauma_exp._cli.sweeping.regions import OverRegions, jobs_for
from trauma_exp._inputs.scenarios import BY_INSTANCE, SCENARIOS
from trauma_exp._problem.instance import tables_of

# Candidates, heliports, calls a day, and the budgets and capacity.
REGIONS = {
    "ohio": (47, 20, 116, (6, 6, 25)),
    "colorado": (45, 20, 50, (4, 4, 25)),
    "taiwan": (57, 14, 235, (6, 5, 50)),
}


def budgets(case):
    problem = case.instance.problem
    return problem.centers, problem.helicopters, problem.capacity


@pytest.mark.parametrize("name", REGIONS)
def test_a_region_plans_for_half_a_year_and_holds_out_the_other(name):
    case, (centers, heliports, per_day, usual) = load(name), REGIONS[name]
    planned, held = case.instance, case.holdout
    assert (len(planned.centers), len(planned.heliports)) == (centers, heliports)
    assert (planned.days, held.days) == (181, 184)
    assert (len(planned.calls), len(held.calls)) == (181 * per_day, 184 * per_day)
    assert planned.calls.date.max() < held.calls.date.min()
    assert budgets(case) == usual
    assert "calls are synthetic" in case.synthetic
    assert not case.warnings


def test_a_region_has_its_own_hours_zone_and_weights():
    calls = SCENARIOS["colorado"].calls
    hour = (calls.time - calls.date) // np.timedelta64(1, "h")
    assert [(hour == 3).mean(), (hour == 17).mean()] == pytest.approx([0.013, 0.075], abs=0.001)
    cells = pd.read_csv(SCENARIOS["colorado"].folder / "demand_grid.csv")
    share = cells[cells.lon < -106].sum() / cells.sum()
    in_the_west = (calls.position[:, 1] < -106).mean()
    assert in_the_west == pytest.approx(0.7 * share.residents + 0.3 * share.crashes, abs=0.001)
    by_day = load("colorado", problem={"flying_hours": "daylight"}).instance
    on_duty = tables_of(by_day).duty
    is_flying = on_duty.on_duty[on_duty.pattern, 0]
    assert is_flying[hour[: len(is_flying)] == 12].all()
    assert not is_flying[hour[: len(is_flying)] == 0].any()


def test_settings_and_todays_plan_win_over_a_regions_budgets():
    case = load("ohio", problem={"helicopters": 2, "centers": None, "capacity": None})
    assert budgets(case) == (6, 2, np.inf)
    assert budgets(case.with_problem(helicopters=None, capacity=30)) == (6, 6, 30)
    assert budgets(load("ohio", plan=Plan(["0000000096"], {"12OA": 2}))) == (1, 2, 25)


@pytest.mark.parametrize("name", BY_INSTANCE)
def test_the_command_line_has_the_instance_with_the_same_capacity(name):
    config = yaml.safe_load((ROOT / f"conf/instance/{name}.yaml").read_text("utf-8"))
    assert config.get("instance", config)["name"] == name
    capacity = config.get("problem", {}).get("capacity", 50)
    assert capacity == BY_INSTANCE[name].problem.get("capacity", 50)


def test_the_example_of_a_region_reads_back_as_its_first_two_months(here, capsys):
    run_command(["example", ".", "--region", "taiwan"])
    assert "Taiwan" in capsys.readouterr().out
    files = {"calls": "synthetic_calls.csv", "centers": "centers.csv", "heliports": "heliports.csv"}
    read, built_in = load(**files), load("taiwan").instance
    assert (read.warnings, read.instance.days) == ((), 59)
    assert read.instance.centers.names == built_in.centers.names
    calls = read.instance.calls
    assert (calls.position == built_in.calls.position[: len(calls)]).all()


def test_a_seed_is_one_country_on_every_machine_and_another_seed_is_another():
    cases = [load("random", seed=seed) for seed in range(6)]
    assert tables_of(cases[0].instance).fingerprint == "e0777721524c8866"
    assert len({case.name for case in cases}) == 6
    assert len({case.instance.centers.position.tobytes() for case in cases}) == 6
    assert len({len(case.instance.calls) for case in cases}) == 6
    for case in cases:
        assert case.instance.calls.date.max() < case.holdout.calls.date.min()
        assert "synthetic" in case.synthetic


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_a_good_plan_serves_between_half_and_nearly_all_of_a_random_region(seed):
    mip = {"gap": 1, "search_steps": 500, "bound_nodes": 0}
    case = load("random", seed=seed)
    assert 0.5 < solve(case, "ground_first", mip=mip, ceiling="reach").holdout.r < 0.97


def test_regions_stand_for_the_four_real_ones_and_twenty_random_ones():
    jobs = jobs_for(["method=search", "instance=regions"])
    names = [job[0].removeprefix("instance=") for job in jobs]
    assert sorted(names) == ["colorado", "half_year", "ohio", *["random"] * 20, "taiwan"]
    assert jobs[-1] == ["instance=random", "instance.seed=19", "method=search"]
    others = jobs_for(["instance=regions", "instance.seed=1", "method=search"])
    assert not any(job in jobs for job in others)
    assert jobs_for(["instance=ohio", "instance.seed=1"]) == [["instance=ohio", "instance.seed=1"]]
    with pytest.raises(InputError, match=r"instance\.seed is '-1'"):
        jobs_for(["instance=regions", "instance.seed=-1"])
    with pytest.raises(InputError, match="needs a sweep"):
        load("regions")


def test_to_a_tuner_a_job_on_the_regions_is_worth_their_mean():
    def launch(jobs, first):
        values = [[24.0 * (job[0] == "instance=ohio"), 1] for job in jobs]
        return [SimpleNamespace(return_value=value) for value in values]

    jobs = [["instance=regions"], ["instance=ohio"]]
    returns = OverRegions(SimpleNamespace(launch=launch)).launch(jobs, 0)
    assert [each.return_value for each in returns] == [[1, 1], [24, 1]]
