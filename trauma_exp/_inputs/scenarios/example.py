"""A scenario written out as a planner's files."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

from trauma_exp._inputs.scenarios.scenario import Scenario
from trauma_exp._support.csv_writer import write_csv
from trauma_exp._support.errors import InputError

_CALLS = "synthetic_calls.csv"
_COPIED = ("centers.csv", "heliports.csv", "today.json", "heliports_with_hours.csv")


def write_example(scenario: Scenario, folder: Path) -> tuple[str, ...]:
    """Write two months of calls, the sites and any real network, and return the files' names."""
    copied = [name for name in _COPIED if (scenario.folder / name).exists()]
    for file in filter(Path.exists, (folder / name for name in (_CALLS, *copied))):
        raise InputError(f"{file} is there already; choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    calls = scenario.calls[scenario.calls.date < np.datetime64(f"{scenario.year}-03-01")]
    table = pd.DataFrame(calls.position, columns=["lat", "lon"])
    table.insert(0, "time", np.datetime_as_string(calls.time, unit="s"))
    if calls.region:
        table["region"] = np.array(calls.region.names)[calls.region.codes]
    write_csv(folder / _CALLS, table)
    for name in copied:
        shutil.copyfile(scenario.folder / name, folder / name)
    return _CALLS, *copied
