"""The built-in scenario: Korea's real sites, and one fixed synthetic year of calls.

The tables' sources are credited in docs/background/data.md.
"""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from trauma_exp._inputs.synthetic import daily_counts, draw_calls
from trauma_exp._problem.calls import Calls, Labels, Places
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.sites import Centers, Heliports

FOLDER = Path(__file__).parent
NOTICE = (
    "Korea: the sites are real and the calls are synthetic, so these are not the paper's numbers."
)
TIME_ZONE = "Asia/Seoul"
NETWORK = "korea_2019"  # `plan=korea_2019`

# First day, last day, and the paper's count of calls.
INSTANCES = {
    "jan1": ("2008-01-01", "2008-01-01", 361),
    "jan9": ("2008-01-09", "2008-01-09", 370),
    "feb14": ("2008-02-14", "2008-02-14", 395),
    "jul8": ("2008-07-08", "2008-07-08", 412),
    "nov17": ("2008-11-17", "2008-11-17", 551),
    "half_year": ("2008-01-01", "2008-06-30", 90_265),
}
HELD_OUT_FROM = "2008-07-01"

_CALLS_IN_YEAR = 190_000
_SEED = 2008
_CELL_DEGREES = 0.05
_WEIGHT_OF_CRASHES = 0.3  # an assumption: population alone is a poor guide to injuries


def centers() -> Centers:
    table = _table("centers.csv")
    return Centers.of(table["id"], _positions(table), table["name"])


def heliports() -> Heliports:
    table = _table("heliports.csv")
    return Heliports.of(table["id"], _positions(table), table["name"])


def network() -> Plan:
    """The 17 designated trauma centers and the 7 doctor helicopters of 2019."""
    sites, bases = _table("centers.csv"), _table("heliports.csv")
    return Plan(
        [site for site, mark in zip(sites["id"], sites["designated"], strict=True) if mark == "1"],
        dict(zip(bases["id"], map(int, bases["doctor_heli_2019"]), strict=True)),
    )


@cache
def year(scale: int = 1) -> Calls:
    """All of 2008. `scale` multiplies every day's calls, for the benchmark."""
    rng = np.random.default_rng(_SEED)
    return draw_calls(_cells(), scale * _calls_by_day(rng), "2008-01-01", rng, _CELL_DEGREES)


def _calls_by_day(rng: np.random.Generator) -> np.ndarray:
    dates = np.arange("2008-01-01", "2009-01-01", dtype="datetime64[D]")
    counts = np.zeros(len(dates), dtype=np.int64)
    for first, last, calls in INSTANCES.values():
        if first == last:
            counts[dates == np.datetime64(first)] = calls
    _, last, in_first_half = INSTANCES["half_year"]
    first_half = dates <= np.datetime64(last)
    for half, total in (first_half, in_first_half), (~first_half, _CALLS_IN_YEAR - in_first_half):
        unnamed = half & (counts == 0)
        counts[unnamed] = daily_counts(total - counts[half].sum(), unnamed.sum(), rng)
    return counts


def _cells() -> Places:
    table = _table("demand_grid.csv")
    residents, crashes = (np.array(table[name], float) for name in ("residents", "fatal_crashes"))
    weight = (1 - _WEIGHT_OF_CRASHES) * residents / residents.sum()
    weight += _WEIGHT_OF_CRASHES * crashes / crashes.sum()
    names, codes = np.unique(table["region"], return_inverse=True)
    return Places(_positions(table), weight, Labels(codes.astype(np.int32), tuple(names.tolist())))


def _table(name: str) -> dict[str, list[str]]:
    with (FOLDER / name).open(encoding="utf-8", newline="") as file:
        return {header: values for header, *values in zip(*csv.reader(file), strict=True)}


def _positions(table: dict[str, list[str]]) -> np.ndarray:
    return np.array([table["lat"], table["lon"]], dtype=float).T
