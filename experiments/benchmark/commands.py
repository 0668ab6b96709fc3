"""Parts measured as whole commands, with imports, files, drawing and MLflow."""

import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import psutil

from experiments.benchmark.kernels import Table
from trauma_exp._inputs.scenarios import SCENARIOS
from trauma_exp._inputs.scenarios.random_region import numbered

SWEEP = ("-m", "instance=jan1,jan9,feb14", "method=iterative,two_step")
_FILES = (
    "instance=files",
    "instance.calls=calls.csv",
    "instance.centers=centers.csv",
    "instance.heliports=heliports.csv",
)
_ANSWER = re.compile(rb"\d\.\d%")
_TIMES_OUR_TIME = 10
_TARGETS = {(10, "search"): "60 s", ((10, 15), "search"): "60 s, 4%, r 0.8621"}


class Measured(NamedTuple):
    seconds: float
    peak_gb: float
    results: list[dict[str, Any]]
    answer_seconds: float  # until it printed its first share of patients in time

    def cells(self) -> tuple[str, ...]:
        return f"{self.seconds:.0f}", f"{self.peak_gb:.2f}"

    def gaps(self) -> str:
        solves = [i for result in self.results for i in result["iterations"] if i["status"]]
        limits = {i["status"] for i in solves if i["status"].endswith("limit")}
        return " ".join([f"{max(i['gap'] for i in solves):.1%}", *limits])


def measure(
    folder: str,
    *arguments: str,
    at_most_seconds: float = 1800,
    environment: dict[str, str] | None = None,
) -> Measured:
    out = Path(tempfile.mkdtemp(dir=folder))
    kind = "sweep" if "-m" in arguments else "run"
    where = [f"hydra.{kind}.dir={out}", "mlflow.tracking_uri=mlflow.db"]
    command = [sys.executable, "-m", "trauma_exp", *arguments, *where]
    started, peak = time.perf_counter(), 0
    # As for a user, Python may keep its bytecode.
    variables = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | (environment or {})
    answers: list[float] = []

    def watch(lines: Iterable[bytes]) -> None:
        answers.extend(time.perf_counter() - started for line in lines if _ANSWER.search(line))

    with psutil.Popen(command, cwd=folder, env=variables, stdout=subprocess.PIPE) as process:
        watcher = threading.Thread(target=watch, args=[process.stdout], daemon=True)
        watcher.start()
        while process.poll() is None and time.perf_counter() - started < at_most_seconds:
            with suppress(psutil.Error):  # a process may end while it is looked at
                family = process, *process.children(recursive=True)
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.05)
        seconds = time.perf_counter() - started
        if process.poll() is None:
            process.kill()
        elif process.poll():
            raise RuntimeError(f"{' '.join(command)} failed")
        watcher.join(5)
    results = [json.loads(file.read_text("utf-8")) for file in out.rglob("result.json")]
    return Measured(seconds, peak / 1e9, results, min(answers, default=seconds))


def sweep() -> Table:
    """The paper's formulation is stopped once it has taken ten times as long."""
    yield "formulation", "seconds", "peak GB", "runs finished"
    with tempfile.TemporaryDirectory() as folder:
        ours = measure(folder, *SWEEP)
        yield "tight", *ours.cells(), f"{len(ours.results)} of 6"
        paper = "mip.formulation=paper", "mip.max_seconds=60"
        theirs = measure(folder, *SWEEP, *paper, at_most_seconds=_TIMES_OUR_TIME * ours.seconds)
        yield "paper", *theirs.cells(), f"{len(theirs.results)} of 6"


def more_calls(full: bool) -> Table:
    """Capacities grow with the calls; the sites and the helicopters stay as they are."""
    yield "calls", "method", "seconds", "peak GB", "iterations", "largest gap", "target"
    for scale in (1, 10) if full else (10,):
        with tempfile.TemporaryDirectory() as folder:
            _write_half_year(Path(folder), calls=scale, sites=1)
            for method in ("iterative", "search") if full else ("search",):
                run = measure(folder, *_FILES, f"method={method}", f"problem.capacity={50 * scale}")
                (result,) = run.results
                iterations = str(len(result["iterations"]))
                figures = *run.cells(), iterations, run.gaps(), _TARGETS.get((scale, method), "")
                yield f"{result['calls']:,}", method, *figures


def more_sites(full: bool) -> Table:
    """With ten times the budgets, and with the half year's own, which makes the choice hard."""
    measured = "seconds", "peak GB", "iterations", "largest gap", "r", "ceiling"
    yield "budgets", "method", *measured, "target"
    with tempfile.TemporaryDirectory() as folder:
        _write_half_year(Path(folder), calls=1, sites=10)
        cases = list(product([(100, 150), (10, 15)], ["iterative", "search"]))
        for (m, q), method in cases if full else cases[-1:]:
            budgets = f"problem.centers={m}", f"problem.helicopters={q}"
            run = measure(folder, *_FILES, *budgets, f"method={method}")
            (result,) = run.results
            figures = str(len(result["iterations"])), run.gaps(), f"{result['r']:.4f}"
            beside = f"{result['ceiling']:.4f}", _TARGETS.get(((m, q), method), "")
            yield f"{m} and {q}", method, *run.cells(), *figures, *beside


def _write_half_year(folder: Path, calls: int, sites: int) -> None:
    """With so many times the calls and sites. Further sites stand where random calls were."""
    korea = SCENARIOS["korea"]
    year, rng = korea.draw_year(calls), np.random.default_rng(0)
    half = year[year.date < korea.held_out_from]
    table = pd.DataFrame(half.position, columns=["lat", "lon"])
    table.assign(time=np.datetime_as_string(half.time, "s")).to_csv(
        folder / "calls.csv", index=False
    )
    for name, real in ("centers", korea.centers), ("heliports", korea.heliports):
        position = np.vstack([real.position, rng.choice(half.position, (sites - 1) * len(real))])
        table = pd.DataFrame(position, columns=["lat", "lon"]).assign(
            id=numbered(name[0], len(position))
        )
        table.to_csv(folder / f"{name}.csv", index=False)
