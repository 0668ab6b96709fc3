"""Under `fastest` a map gives drives beyond the time limit too."""

import math

import numpy as np
import pandas as pd
import pytest

import trauma_exp
from tests import plain_simulation
from tests.builders import dispatched
from trauma_exp._methods.results.evaluation import simulate, trips_of

CENTER_KM, HELIPORT_KM = np.array([20.0, 190]), np.array([60.0, 120, 170])


def great_circle_km(a, b):
    (lat_a, lon_a), (lat_b, lon_b) = np.radians(a), np.radians(b)
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_a - lon_b) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(math.sin((lat_a - lat_b) / 2) ** 2 + across))


def test_a_plain_simulation_agrees_with_mixed_aircraft_hours_capacities_and_a_map(
    sketch, monkeypatch
):
    """On one straight road a km takes a minute, and the way to the road four."""
    sketch.way((0, 0), (130, 0), (260, 0)).write()
    rng = np.random.default_rng(0)
    points = np.column_stack([rng.uniform(0, 260, 150), rng.uniform(0, 3, 150)])

    def table(points, **columns):
        return pd.DataFrame(sketch.position(points), columns=["lat", "lon"]).assign(**columns)

    times = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.arange(150) * 31, "min")
    case = trauma_exp.load(
        calls=table(points, time=times),
        centers=table([(x, 0) for x in CENTER_KM], id=["a", "b"], capacity=[14, 40]),
        heliports=table(
            [(x, 0) for x in HELIPORT_KM],
            id=["p", "q", "r"],
            flying_hours=["08:00-20:00", "always", "06:00-22:00"],
            air_speed_kmh=[180, 260, 220],
            takeoff_min=[6, 14, 3],
        ),
        roads=sketch.file,
    )
    instance = dispatched(case.instance, "fastest")
    plan = trauma_exp.Plan(["a", "b"], dict.fromkeys("pqr", 1))

    def drive_min(instance, i, j):
        return 20 + 4 * points[i, 1] + abs(points[i, 0] - CENTER_KM[j])

    monkeypatch.setattr(plain_simulation, "dist", great_circle_km)
    outcome, _, heliport, minutes = zip(
        *plain_simulation.simulate_fastest(instance, plan, drive_min=drive_min), strict=True
    )
    assert len(set(outcome)) == 6
    assert max(m for m, h in zip(minutes, heliport, strict=True) if m and h is None) > 120
    for simulation in "simpy", "compiled":
        evaluation = simulate(instance, plan, simulation)
        assert tuple(evaluation.patients()["outcome"]) == outcome
        assert trips_of(evaluation).heliport.tolist() == [-1 if h is None else h for h in heliport]
        expected = pytest.approx(np.array(minutes, float), abs=0.01, nan_ok=True)
        assert trips_of(evaluation).trip_min == expected


def test_a_map_is_routed_as_far_as_the_overhead_of_a_world_file_allows(sketch, tmp_path):
    sketch.way((0, 0), (50, 0), (100, 0)).write()
    (world := tmp_path / "fitted.yaml").write_text("problem: {ground_overhead_min: 10}")
    call, center = (
        pd.DataFrame(sketch.position([(x, 0)]), columns=["lat", "lon"]) for x in (55, 10)
    )
    tables = {"calls": call.assign(time="2020-01-01 10:00"), "centers": center.assign(id="a")}
    case = trauma_exp.load(**tables, roads=sketch.file, world=world)
    for posed in case, case.with_problem(budget=1, center_cost=1):
        result = trauma_exp.solve(posed.with_problem(centers=1), "one_solve")
        assert (result.r, result.in_sample.ceiling) == (1, 1)  # 10 + 45 minutes
