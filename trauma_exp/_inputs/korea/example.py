"""The scenario as a planner's files."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

from trauma_exp._inputs import korea
from trauma_exp._problem.flying_hours import ALWAYS, DAYLIGHT
from trauma_exp._support.atomic import write_json
from trauma_exp._support.csv_writer import write_csv
from trauma_exp._support.errors import InputError

_WITH_HOURS = "heliports_with_hours.csv"
_FLIES_AT_NIGHT = "suwon_pad"
_FILES = ("synthetic_calls.csv", "centers.csv", "heliports.csv", "today.json", _WITH_HOURS)
_END = np.datetime64("2008-03-01")


def write_example(folder: Path) -> tuple[str, ...]:
    for file in filter(Path.exists, (folder / name for name in _FILES)):
        raise InputError(f"{file} is there already; choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    calls = korea.year()[korea.year().date < _END]
    assert calls.region is not None
    table = {
        "time": np.datetime_as_string(calls.time, unit="s"),
        "lat": calls.position[:, 0],
        "lon": calls.position[:, 1],
        "region": np.array(calls.region.names)[calls.region.codes],
    }
    write_csv(folder / "synthetic_calls.csv", pd.DataFrame(table))
    for name in "centers.csv", "heliports.csv":
        shutil.copyfile(korea.FOLDER / name, folder / name)
    write_json(folder / "today.json", korea.network().to_dict())
    write_csv(folder / _WITH_HOURS, _heliports_with_hours())
    return _FILES


def _heliports_with_hours() -> pd.DataFrame:
    """Gyeonggi's doctor helicopter flies at night, and the others from sunrise to sunset
    (J Korean Med Assoc 2020;63:193). For the airports that is an assumption."""
    table = pd.read_csv(korea.FOLDER / "heliports.csv", dtype={"id": str})
    return table.assign(flying_hours=np.where(table["id"] == _FLIES_AT_NIGHT, ALWAYS, DAYLIGHT))
