"""Random mixes of inputs, operations, limits and methods, from the files to every page."""

import json
import os

import numpy as np
import pandas as pd
import pytest

from tests.inputs.maps.sketch import Sketch
from trauma_exp._cli.commands import run_command
from trauma_exp._cli.commands.explore import explorer_of
from trauma_exp._cli.compose import run_hydra
from trauma_exp._reports.explore.server import app_of

pytestmark = pytest.mark.slow

TOWNS = [(0, 0), (50, 0), (110, 0), (110, 60)]
CALLS = "instance.calls=calls.csv instance.calls_format.time_zone=UTC"
COSTS = "problem.center_cost=3 problem.helicopter_cost=2"
COUNTS = "problem.centers=2 problem.helicopters=2"
DEMAND = [
    CALLS,
    f"{CALLS} instance.holdout_share=0.4",
    "instance.places=places.csv instance.calls_per_day=9 instance.synthetic_days=6",
]
GROUND = ["", "instance.roads=towns.osm", "instance.roads=roads.csv"]
HOURS = ["", "problem.flying_hours=08:00-20:00", "problem.no_fly_share=0.3"]
HELIPORTS = ["", "instance.heliports=heliports.csv", "instance.heliports=mixed.csv"]
WORTH = ["", "problem.air_value=0.6", "problem.capacity=unlimited", "problem.capacity=3"]
LINEAR = [f"problem.budget=9 {COSTS}", "plan=today.json problem.max_changes=2"]
FLOORS = ["problem.region_floor=0.4", "problem.min_center_patients_per_year=500"]
SEARCH = "method=search solver.steps=400"
QUESTIONS = [
    *(f"method={name} {COUNTS}" for name in ("two_step", "two_step_mclp", "ground_first")),
    *(
        f"method={name} {limit}"
        for name in ("iterative", "reverse_counting", "endogenous")
        for limit in (COUNTS, *LINEAR)
    ),
    *(f"{SEARCH} {limit}" for limit in (*LINEAR, *(f"{COUNTS} {floor}" for floor in FLOORS))),
    f"{SEARCH} {COUNTS} solver.alternatives=2 solver.without_each_center=true",
    "method=evaluate plan=today.json",
    "study=next_steps solver.steps=400 plan=today.json problem.max_changes=2",
    f"study=frontier solver.steps=400 problem.budget=4,9 {COSTS}",
]


def write_region(folder, rng):
    sketch = Sketch(folder / "towns.osm")
    for town in TOWNS:
        sketch.town(*town)
    sketch.way(*TOWNS[:3]).write()  # the last town is an island

    def table(points, **columns):
        return pd.DataFrame(sketch.position(points), columns=["lat", "lon"]).assign(**columns)

    names, town = np.array(list("ABCD")), rng.integers(0, 4, 60)
    time = pd.Timestamp("2020-03-01") + pd.to_timedelta(rng.integers(0, 6 * 1440, 60), "min")
    near = np.array(TOWNS)[town] + 7 * rng.random((60, 2))
    pads = table([(20, 0), (100, 30)], id=["P", "Q"])
    tables = {
        "calls": table(near, time=time, place=names[town], region=names[town]),
        "places": table(np.add(TOWNS, 1), place=names, region=names, weight=[4, 3, 2, 1]),
        "centers": table(np.add(TOWNS, 3), id=names),
        "heliports": pads,
        "mixed": pads.assign(flying_hours=["24/7", "20:00-09:00"], air_speed_kmh=[150, 240]),
        "roads": pd.DataFrame({"place": [*"ABCDA"], "center": [*"ABCDB"], "minutes": 50}),
    }
    for name, content in tables.items():
        content.to_csv(folder / f"{name}.csv", index=False)
    (folder / "today.json").write_text('{"centers": ["A"]}')


@pytest.mark.parametrize("seed", range(len(QUESTIONS)))
def test_every_page_is_made_and_agrees_with_the_result(here, capfd, seed):
    rng = np.random.default_rng(seed)
    write_region(here, rng)
    chosen = [rng.choice(options) for options in (DEMAND, GROUND, HOURS, HELIPORTS, WORTH)]
    words = " ".join([*chosen, QUESTIONS[seed]]).split()
    if not any(word.startswith("instance.heliports") for word in words):
        words = [word for word in words if not word.startswith("problem.helicopters")]
    settings = ["instance=files", "instance.centers=centers.csv", "draw=true", *words]
    assert run_hydra([*settings, "hydra.run.dir=out"]) == 0, words
    run_command(["compare", "out", "--out", "page"])
    assert "could not" not in "".join(capfd.readouterr()), words

    last = max((here / "out").rglob("result.json"), key=os.path.getmtime)
    result = json.loads(last.read_text("utf-8"))
    quoted = result["holdout"] or result
    assert result["r"] == pytest.approx((result["ground"] + result["air"]) / result["calls"])
    assert result["r"] <= result["ceiling"] and quoted["r"] <= quoted["ceiling"]
    assert last.with_name("map.png").stat().st_size > 10_000
    assert f"{100 * quoted['r']:.1f}" in last.with_name("report.html").read_text("utf-8")

    page = app_of(explorer_of(last.parent)).test_client()
    assert page.post("/figures", json=result["plan"]).json["r"] == result["r"]
    assert page.get("/").status_code == page.post("/map", json=result["plan"]).status_code == 200
