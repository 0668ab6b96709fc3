"""A neighbor's sites, users' plugins and worlds, beside the features that must know of them."""

import numpy as np
import pandas as pd
import pytest

import trauma_exp
from tests.inputs.test_today import CENTERS, HELIPORTS, TODAY, load
from trauma_exp import BusyFractions, InputError, Instance, Plan, PluginError, Trip
from trauma_exp._cli.commands import run_command
from trauma_exp._cli.commands.explore import explorer_of
from trauma_exp._cli.compose import run_hydra
from trauma_exp._methods.plugins import discovery
from trauma_exp._problem.instance import tables_of


@pytest.mark.parametrize("helicopters", [0, 1])
def test_a_rho_sized_by_our_own_helicopters_serves_beside_external_ones(helicopters):
    def ours_only(instance):
        shape = len(instance.reach_sets), instance.problem.helicopters
        return BusyFractions(np.full(shape, 0.5 * helicopters))

    case, once = load(problem={"centers": 2, "helicopters": helicopters}), {"max_iterations": 1}
    whole = {"name": "uniform", "rho": 0.5 * helicopters}
    old, new = (trauma_exp.solve(case, solver=once, initial_rho=rho) for rho in (ours_only, whole))
    assert (old.plan, old.iterations[0].objective) == (new.plan, new.iterations[0].objective)


def test_a_neighbors_base_is_not_asked_to_open_at_night():
    case = load(heliports=HELIPORTS.assign(helicopters_today=[0, 0, 2, 0]))
    hours = {"flying_hours": "08:00-09:00", "no_fly_share": 0}
    steps = trauma_exp.study(case, "operations", "one_solve", problem=hours).results
    assert "extra-helicopter" in steps
    assert "night-base" not in steps


def test_places_are_not_counted_exactly_under_a_rule_that_may_turn_patients_away():
    places = pd.DataFrame({"x_km": [0, 300], "y_km": 0, "weight": [1, 3]})
    case = trauma_exp.load(places=places, centers=CENTERS, calls_per_day=1)
    assert trauma_exp.evaluate(case, Plan(["a"])).to_dict()["exact_share"] == 0.25
    nobody = trauma_exp.evaluate(case, Plan(["a"]), dispatch=lambda: None)
    assert (nobody.to_dict()["exact_share"], nobody.in_sample.evaluation.rank.value) == (None, 0)


def test_a_demand_that_drops_the_runs_dispatch_rule_is_its_plugins_error():
    def anew(instance):
        names = "problem", "centers", "heliports", "calls", "days", "planar"
        return Instance(**{name: getattr(instance, name) for name in names})

    with pytest.raises(PluginError, match="built anew"):
        trauma_exp.toolkit_for(load(None, world="observed"), demand=anew)


def test_improve_keeps_its_start_where_a_users_rule_ranks_the_twins_choice_lower():
    case = load(
        world="observed", problem={"centers": 3, "helicopters": 0, "longest_trip_min": 9999}
    )
    start = Plan(["theirs"], {"ht": 2})
    assert trauma_exp.toolkit_for(case).improve(start, 100) != start
    to_the_farthest = trauma_exp.toolkit_for(case, dispatch=lambda centers: Trip(centers[-1]))
    assert to_the_farthest.improve(start, 100) == start


def test_the_warning_of_an_idle_seed_follows_the_problem():
    case = load(seed=1)
    drawing = case.with_problem(downtime_share=0.2)
    assert (len(case.warnings), drawing.warnings) == (1, ())
    assert drawing.with_problem(downtime_share=0, extra_budget=1).warnings == case.warnings


@pytest.mark.parametrize(
    "call",
    [
        lambda: Plan(None),
        lambda: Plan(["a"], ["pad"]),
        lambda: BusyFractions.constant(load(), 0.5),
        lambda: BusyFractions.from_workload(load(), [0]),
        lambda: trauma_exp.evaluate(load(), TODAY, dispatch=CENTERS),
        lambda: trauma_exp.solve(load(), CENTERS),
    ],
)
def test_an_argument_of_the_wrong_type_is_an_input_error(call):
    with pytest.raises(InputError):
        call()


def test_the_held_out_days_are_in_the_same_world():
    assert tables_of(load(world="observed", holdout_share=0.3).holdout).world.name == "observed"


def test_evaluating_in_a_loop_looks_for_no_plugins(monkeypatch):
    case = load(world="observed")
    first = trauma_exp.evaluate(case, TODAY)
    monkeypatch.delattr(discovery, "discover")
    assert trauma_exp.evaluate(case, TODAY, dispatch={"min_saving_min": 10}).value == first.value


def test_a_plan_that_explore_saved_without_a_fixed_center_can_be_explored(tmp_path):
    trauma_exp.save(trauma_exp.evaluate(load(), TODAY), tmp_path, draw=False)
    explorer_of(tmp_path).save(alone := Plan(["a"], {"ha": 1}))
    assert explorer_of(tmp_path / "explored/1").plan == alone


@pytest.mark.slow
def test_every_step_of_a_study_of_todays_tables_can_be_explored(here, capfd):
    calls = trauma_exp.evaluate(load(), TODAY).in_sample.evaluation.patients()
    tables = {"calls": calls[["time", "x_km", "y_km"]], "centers": CENTERS, "heliports": HELIPORTS}
    for name, table in tables.items():
        table.to_csv(f"{name}.csv", index=False)
    words = ["instance=files", *(f"instance.{name}={name}.csv" for name in tables), "plan=today"]
    words += ["problem.extra_budget=6", "problem.flying_hours=08:00-20:00", "draw=false"]
    assert run_hydra(["study=operations", "method=one_solve", *words, "hydra.run.dir=out"]) == 0
    steps = [file.parent for file in here.glob("out/*/result.json")]
    assert len(steps) == 7
    for step in steps:
        explorer = explorer_of(step)
        assert (explorer.warnings, explorer.case.instance.problem.budget) == ([], 18)
        assert explorer.case.instance.centers.external.any()
    run_command(["repeat", "out/today"])
    assert "The same plan and r" in capfd.readouterr().out
