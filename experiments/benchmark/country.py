"""These parts run on the United States' fatal crashes of 2013 to 2015, and on Ohio's among them.

The files are not ours to ship. The folder that `US_FILES` names holds:

- `fars_2013_2015.csv.gz`, from NHTSA's FARS, with `time`, `lat`, `lon` and `state_fips`;
- `hospitals.csv`, the open hospitals of HIFLD, with `id`, `state`, `lat` and `lon`;
- `medical_heliports.csv`, from OurAirports, with the same columns.
"""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

import pandas as pd

import trauma_exp
from experiments.benchmark.commands import measure
from experiments.benchmark.kernels import SAMPLES, Table, points, timed

_FOLDER = "US_FILES"
_FILES = {
    "calls": "fars_2013_2015.csv.gz",
    "centers": "hospitals.csv",
    "heliports": "medical_heliports.csv",
}
_ABSENT = f"Not measured: set {_FOLDER} to the folder that benchmark/country.py describes."
_UNLIMITED = "problem.capacity=unlimited"
_RUNS = {  # each run's settings and targets
    "no capacity": ([_UNLIMITED], "180 s, 2 GB, r 91.2, held out 90.3, gap 10%, 4 above"),
    "capacity 2": (["problem.capacity=2"], "600 s"),
    "fastest": ([_UNLIMITED, "dispatch=fastest", "problem.ground_speed_kmh=60"], "600 s"),
}
_OTHER_BUDGETS = (50, 50), (600, 150)
_OHIO_FIPS = 39


def united_states(full: bool) -> Table:
    """Time whole commands of `search`, with 300 centers and 300 helicopters and 2015 held out."""
    if not (files := _files()):
        yield (_ABSENT,)
        return
    figures = "seconds", "peak GB", "r", "held out", "first program's gap", "ceiling", "above"
    yield "run", *figures, "target"
    runs = [(name, (300, 300), *run) for name, run in _RUNS.items()]
    runs += [(f"{m} and {q}", (m, q), [_UNLIMITED], "") for m, q in _OTHER_BUDGETS if full]
    for name, (centers, helicopters), settings, target in runs:
        with tempfile.TemporaryDirectory() as folder:
            run = measure(
                folder,
                *("instance=files", *(f"instance.{role}={file}" for role, file in files.items())),
                *("instance.holdout_start=2015-01-01", "method=search", *settings),
                *(f"problem.centers={centers}", f"problem.helicopters={helicopters}"),
            )
        (result,) = run.results
        r, ceiling = result["r"], result["ceiling"]
        shares = *points(r, result["holdout"]["r"]), run.gaps(), *points(ceiling, ceiling - r)
        yield name, *run.cells(), *shares, target


def small_logs() -> Table:
    """Time, within one process, two runs that simulate or anneal much on few calls."""
    yield "run", "seconds", "target"
    trauma_exp.solve(trauma_exp.load("jan1"), solver={"max_iterations": 2})  # compiles
    seconds = []
    for cost in 1, 0.1:
        money = {"budget": 45, "center_cost": 3, "helicopter_cost": cost}
        case = replace(trauma_exp.load("jan1", problem=money), holdout=None)
        seconds.append(timed(lambda: trauma_exp.solve(case))[1])  # noqa: B023
    yield "iterative on jan1 with a budget, helicopter_cost=1", f"{seconds[0]:.1f}", ""
    yield "the same at helicopter_cost=0.1", f"{seconds[1]:.1f}", "about as long"
    if not (files := _files()):
        yield "ground_first on Ohio", _ABSENT, ""
        return
    calls, centers, heliports = (pd.read_csv(f, dtype={"id": str}) for f in files.values())
    ohio = trauma_exp.load(
        calls=calls[calls.state_fips == _OHIO_FIPS],
        centers=centers[centers.state == "OH"],
        heliports=heliports[heliports.state == "OH"],
    )
    _, spent = timed(lambda: trauma_exp.solve(ohio, "ground_first"))
    name = f"ground_first on Ohio, {len(ohio.instance.heliports)} heliports"
    yield name, f"{spent:.1f}", "17, as the other methods"


def _files() -> dict[str, Path] | None:
    folder = Path(os.environ.get(_FOLDER, SAMPLES / "us")).resolve()
    files = {role: folder / name for role, name in _FILES.items()}
    return files if all(file.is_file() for file in files.values()) else None
