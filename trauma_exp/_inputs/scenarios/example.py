"""A scenario written out as a planner's files."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

from trauma_exp._inputs.scenarios.scenario import Scenario
from trauma_exp._problem.flying_hours import ALWAYS, DAYLIGHT
from trauma_exp._support.atomic import write_json
from trauma_exp._support.csv_writer import write_csv
from trauma_exp._support.errors import InputError

_CALLS, _SITES = "synthetic_calls.csv", ("centers.csv", "heliports.csv")
_TODAY, _WITH_HOURS = "today.json", "heliports_with_hours.csv"


def write_example(scenario: Scenario, folder: Path) -> tuple[str, ...]:
    """Write the sites, two months of calls and any real network, and return the files' names."""
    names = (_CALLS, *_SITES, *((_TODAY, _WITH_HOURS) if scenario.network else ()))
    for file in filter(Path.exists, (folder / name for name in names)):
        raise InputError(f"{file} is there already; choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    write_csv(folder / _CALLS, _calls_table(scenario))
    for name in _SITES:
        shutil.copyfile(scenario.folder / name, folder / name)
    if scenario.network:
        write_json(folder / _TODAY, scenario.network_plan().to_dict())
        bases = pd.read_csv(scenario.folder / "heliports.csv", dtype={"id": str})
        hours = np.where(bases["id"].isin(scenario.network.night_bases), ALWAYS, DAYLIGHT)
        write_csv(folder / _WITH_HOURS, bases.assign(flying_hours=hours))
    return names


def _calls_table(scenario: Scenario) -> pd.DataFrame:
    calls = scenario.calls[scenario.calls.date < np.datetime64(f"{scenario.year}-03-01")]
    table = pd.DataFrame(calls.position, columns=["lat", "lon"])
    table.insert(0, "time", np.datetime_as_string(calls.time, unit="s"))
    if calls.region:
        table["region"] = np.array(calls.region.names)[calls.region.codes]
    return table
