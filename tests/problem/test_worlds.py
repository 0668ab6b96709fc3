"""`world=observed`, and the settings of goals."""

import pandas as pd
import pytest
import yaml

import trauma_exp
from tests.builders import ROOT
from trauma_exp import InputError, Plan
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.worlds import WORLDS

TABLES = {
    "calls": pd.DataFrame({"time": ["2020-01-01 10:00"], "x_km": 10, "y_km": 0, "place": "v"}),
    "centers": pd.DataFrame({"id": ["a"], "x_km": 0, "y_km": 0}),
}


def minutes(case, **how):
    return trauma_exp.evaluate(case, Plan(["a"]), **how).in_sample.evaluation.mean_minutes


def test_the_observed_world_brings_its_rule_and_its_fit():
    case = trauma_exp.load(**TABLES, world="observed")
    assert (case.instance.problem.scene_min, case.instance.problem.trip_spread) == (20.4, 0.47)
    assert minutes(case) == pytest.approx(29.6 + 15)
    assert minutes(case.with_problem(budget=5, center_cost=1)) == pytest.approx(29.6 + 15)


def test_the_users_own_settings_win():
    own = {"ground_speed_kmh": 60, "trip_spread": 0}
    case = trauma_exp.load(**TABLES, world="observed", problem=own)
    assert minutes(case) == pytest.approx(29.6 + 10)
    assert minutes(case, dispatch="paper") is None


def test_roads_with_minutes_keep_their_drives_and_overhead():
    roads = pd.DataFrame({"place": ["v"], "center": "a", "minutes": 12})
    case = trauma_exp.load(**TABLES, roads=roads, world="observed")
    assert minutes(case) == 12
    assert not [warning for warning in case.warnings if "no effect" in warning]


@pytest.mark.parametrize("name", WORLDS)
def test_hydras_group_says_what_the_world_does(name):
    config = yaml.safe_load((ROOT / f"conf/world/{name}.yaml").read_text("utf-8"))
    rule = config.get("defaults", [{}])[0].get("override /dispatch", "paper")
    world = WORLDS[config["world"]]
    assert (name, rule, config.get("problem", {})) == (world.name, world.dispatch, world.problem)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"goal": "curve"}, "needs problem.curve"),
        ({"goal": "minutes", "air_value": 0.5}, "problem.air_value"),
        ({"curve": [[0, 1], [60, 2]]}, "rises at 60 min"),
        ({"curve": [[60, 1], [30, 0]]}, "give rising minutes"),
        ({"curve": [1, 2]}, "two or more pairs"),
        ({"curve": [[0, 1], [60, float("nan")]]}, "A value of problem.curve"),
    ],
)
def test_a_goal_that_makes_no_sense_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        Problem(**settings)
