"""Results of format 1 beside new ones."""

import json

import pytest

import trauma_exp
from tests.builders import case_of, instance_of
from trauma_exp._reports.comparison.pooled import pool

SETTINGS_OF_FORMAT_1 = """centers helicopters capacity time_limit_min ground_radius_km air_speed_kmh
takeoff_min scene_min handoff_min refuel_min grid_km grid_above"""


@pytest.fixture(scope="module")
def new():
    case = case_of(instance_of([(0, 45, 0), (1, 0, 0)], {"A": (0, 0)}, {"H": (0, 0)}))
    return json.loads(json.dumps(trauma_exp.solve(case, "two_step").to_dict()))


def as_format_1(result, **others):
    old = {key: value for key, value in result.items() if key not in ("metrics", "not_flying")}
    problem = {key: result["problem"][key] for key in SETTINGS_OF_FORMAT_1.split()}
    return old | {"format": 1, "problem": problem, "seed": 1} | others


def test_an_old_run_pools_with_an_identical_new_one(new):
    pooled = pool([as_format_1(new), new])
    (case,) = pooled.cases
    assert [len(row.by_seed) for row in case.rows.values()] == [2]
    assert pooled.warnings == []


def test_two_step_as_released_is_shown_apart(new):
    released = {"solver/cmclp_mexclp": {"code_hash": "5d8b2a4f08572d33"}}
    pooled = pool([as_format_1(new, plugins=new["plugins"] | released), new])
    assert len(pooled.cases[0].rows) == 2
    assert "shown apart" in pooled.warnings[0]
