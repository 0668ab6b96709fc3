"""A scenario written out as a planner's tables, with a case file that names them."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

from trauma_exp._inputs.reading.plan_file import read_plan
from trauma_exp._inputs.scenarios.scenario import Scenario
from trauma_exp._problem.problem import Problem
from trauma_exp._support.csv_writer import write_csv
from trauma_exp._support.errors import InputError

_TODAY = "today.json"
_COPIED = (_TODAY, "heliports_with_hours.csv")
_CASE = """\
# One case, for `python -m trauma_exp case=FOLDER`. Any setting of --help can stand here, and
# the command's own words win. Paths start from this file's folder.
# {notice}

instance:
  label: {label}
  calls: synthetic_calls.csv  # time, lat, lon; region, to see who is left out
  centers: centers.csv  # id, name, lat, lon; for today's network, level and perhaps external
  heliports: heliports.csv  # id, name, lat, lon; for today's network, helicopters_today
  {residents}residents: residents.csv  # lat, lon, population, region: who lives in reach
  # roads: region.osm.pbf  # a map or a table of trips, in place of straight lines
  holdout_share: 0.3  # these days are kept from the solver, to test the plan on
  calls_format:
    time_zone: {time_zone}  # for daylight, and for the nights on which the clocks change

{today}plan: today  # the centers of problem.center_level or higher, and helicopters_today
world: observed  # trips as slow and as scattered as real ones are; `paper` has the paper's
method: search

problem:
  capacity: {capacity}  # patients a day at a center, or unlimited; an assumption, so give your own
{problem}\
  # center_level: 2  # 1 is the highest
  # max_changes: 3  # centers upgraded, plus helicopters added or moved
  # extra_budget: 30  # money on top of today's, in the unit of the next two
  # center_cost: 10
  # helicopter_cost: 4
  # flying_hours: daylight  # or a window such as 08:00-20:00
"""


def write_example(scenario: Scenario, case_file: Path) -> tuple[str, ...]:
    """Write a case file with its tables beside it, and return the names of all the files."""
    folder, tables = case_file.parent, _tables(scenario)
    copied = [name for name in _COPIED if (scenario.folder / name).exists()]
    names = case_file.name, *tables, *copied
    for file in filter(Path.exists, (folder / name for name in names)):
        raise InputError(f"{file} is there already; choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        write_csv(folder / name, table)
    for name in copied:
        shutil.copyfile(scenario.folder / name, folder / name)
    case_file.write_text(_case(scenario, names), encoding="utf-8")
    return names


def _tables(scenario: Scenario) -> dict[str, pd.DataFrame]:
    """Make two months of calls, the sites with any real network, and the residents if known."""
    calls = scenario.calls[scenario.calls.date < np.datetime64(f"{scenario.year}-03-01")]
    log = pd.DataFrame(calls.position, columns=["lat", "lon"])
    log.insert(0, "time", np.datetime_as_string(calls.time, unit="s"))
    if calls.region:
        log["region"] = np.array(calls.region.names)[calls.region.codes]
    centers, heliports, grid = (
        pd.read_csv(scenario.folder / f"{name}.csv", dtype={"id": str, "region": str})
        for name in ("centers", "heliports", "demand_grid")
    )
    tables = {"synthetic_calls.csv": log, "centers.csv": centers, "heliports.csv": heliports}
    if (scenario.folder / _TODAY).exists():
        today = read_plan(scenario.folder / _TODAY)
        centers["level"] = np.where(centers["id"].isin(today.centers), "1", "")
        heliports["helicopters_today"] = [today.helicopters.get(h, 0) for h in heliports["id"]]
    if "residents" in grid:
        homes = grid[grid["residents"] > 0].rename(columns={"residents": "population"})
        tables["residents.csv"] = homes.filter(["lat", "lon", "population", "region"])
    return tables


def _case(scenario: Scenario, names: tuple[str, ...]) -> str:
    """Fill in the case file. A setting that the scenario has nothing for becomes a comment."""
    problem = {"capacity": Problem().capacity, **scenario.problem}
    return _CASE.format(
        notice=scenario.notice,
        label=scenario.folder.name,
        time_zone=scenario.time_zone,
        residents="" if "residents.csv" in names else "# ",
        today="" if _TODAY in names else "# ",
        capacity=problem.pop("capacity"),
        problem="".join(f"  {name}: {value}\n" for name, value in problem.items()),
    )
