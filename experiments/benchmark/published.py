"""Maximal covering among thousands of candidates, beside the best known values.

The cases are those of AILS-MCLP (github.com/vinymax10/AILS-MCLP): census blocks of Manhattan and
Brooklyn, each of them a candidate. Their files are not ours to ship. The folder holds a table of
places for each city, and `published.csv` with `instance,centers,ground_radius_km,best_known`.
"""

import os
import tempfile
from pathlib import Path
from statistics import mean

import numpy as np
import pandas as pd

from experiments.benchmark.commands import Measured, measure
from experiments.benchmark.kernels import SAMPLES, Table
from trauma_exp._inputs.scenarios.random_region import numbered

_FOLDER = "COVERING_CASES"
_METHODS = "search", "two_step"
_PEER = {("NewYork", 70): "0.000", ("Kings", 70): "0.070"}  # AILS-MCLP in 45 s on a like machine


def published(full: bool) -> Table:
    """Unless `full`, run only `search`, and only the cases that the peer was timed on."""
    methods = _METHODS if full else _METHODS[:1]
    folder = Path(os.environ.get(_FOLDER, SAMPLES / "covering")).resolve()
    if not (folder / "published.csv").is_file():
        yield (f"Not measured: set {_FOLDER} to the folder of the published cases.",)
        return
    measured = [f"{what}, {m}" for m in methods for what in ("% short", "seconds", "GB")]
    yield "city", "centers", "best known", *measured, "% short, AILS-MCLP"
    shortfalls: dict[str, list[float]] = {method: [] for method in methods}
    for case in pd.read_csv(folder / "published.csv").to_dict("records"):
        city, centers, best = case["instance"], case["centers"], case["best_known"]
        if not full and (city, centers) not in _PEER:
            continue
        cells: list[str] = []
        for method in methods:
            run = _cover(folder / f"{city}.csv", method, centers, case["ground_radius_km"])
            total = pd.read_csv(folder / f"{city}.csv")["weight"].sum()
            shortfalls[method].append(100 * (1 - total * run.results[0]["exact_share"] / best))
            cells += [f"{shortfalls[method][-1]:z.3f}", *run.cells()]
        yield city, str(centers), f"{best:,}", *cells, _PEER.get((city, centers), "")
    for name, of, target in ("mean", mean, "0.05"), ("worst", max, "0.15"):
        cells = [c for each in shortfalls.values() for c in (f"{of(each):z.3f}", "", "")]
        yield name, "", "", *cells, f"target {target}%, 45 s, 2 GB"


def many_candidates(count: int = 20_000) -> Table:
    """A synthetic city whose places are all candidates."""
    yield "candidates", "method", "seconds", "peak GB", "exact share", "sampled r"
    rng = np.random.default_rng(0)
    position = rng.choice(rng.random((30, 2)) * 40, count) + rng.normal(0, 3, (count, 2))
    places = pd.DataFrame(position, columns=["x_km", "y_km"])
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "places.csv")
        places.assign(id=numbered("p", count), weight=rng.integers(1, 500, count)).to_csv(
            file, index=False
        )
        for method in _METHODS:
            run = _cover(file, method, centers=100, radius_km=1.5)
            shares = (f"{run.results[0][share]:.4f}" for share in ("exact_share", "r"))
            yield f"{count:,}", method, *run.cells(), *shares


def _cover(places: Path, method: str, centers: int, radius_km: float) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        return measure(
            folder,
            *("instance=files", f"instance.places={places}", f"instance.centers={places}"),
            *(f"method={method}", f"problem.centers={centers}", "problem.capacity=unlimited"),
            *(f"problem.ground_radius_km={radius_km}", "instance.calls_per_day=100"),
        )
