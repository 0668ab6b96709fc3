"""A built-in scenario: a region's real sites, and one fixed synthetic year of calls."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from trauma_exp._inputs.days import span
from trauma_exp._inputs.synthetic import USUAL_HOUR_PERCENT, daily_counts, draw_calls
from trauma_exp._problem.calls import Calls, Labels, Places, Times
from trauma_exp._problem.case import Case
from trauma_exp._problem.instance import Instance, with_background
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.sites import Centers, Heliports
from trauma_exp._support.arrays import Floats, Ints

_CELL_DEGREES = 0.05


@dataclass(frozen=True, eq=False, kw_only=True)
class Scenario:
    """The record in a `scenario.toml`, and what is made from it and from the tables beside it.

    Attributes:
        folder: It holds `centers.csv`, `heliports.csv` and `demand_grid.csv`.
        notice: The sentence that tells users what is real and what is synthetic.
        time_zone: The zone of the calls' clock.
        year: The calendar year of the calls.
        seed: It fixes every call.
        calls_by_half_year: The calls up to June, and those from July, which are held out.
        weights: How much each column of the demand grid counts toward a cell's share of calls.
        half_year: The name of the instance that plans for January to June.
        days: The instances that plan for a single day, each with its date and its count of calls.
        hour_percent: The share of the calls in each hour from 00 to 23.
        problem: The `problem.*` settings whose defaults differ here from the paper's.
        network: The name by which `plan=` knows the real network in the folder's `today.json`.
    """

    folder: Path
    notice: str
    time_zone: str
    year: int
    seed: int
    calls_by_half_year: Sequence[int]
    weights: Mapping[str, float]
    half_year: str
    days: Mapping[str, tuple[date, int]] = field(default_factory=dict)
    hour_percent: Sequence[float] = USUAL_HOUR_PERCENT
    problem: Mapping[str, Any] = field(default_factory=dict)
    network: str | None = None
    _instances: dict[bytes, Instance] = field(default_factory=dict)

    @property
    def held_out_from(self) -> np.datetime64:
        return np.datetime64(f"{self.year}-07-01")

    @cached_property
    def centers(self) -> Centers:
        table = self._table("centers.csv")
        return Centers.of(table["id"], _positions(table), table["name"])

    @cached_property
    def heliports(self) -> Heliports:
        table = self._table("heliports.csv")
        return Heliports.of(table["id"], _positions(table), table["name"])

    @cached_property
    def calls(self) -> Calls:
        return self.draw_year()

    def case(self, name: str) -> Case:
        """Make the case of one instance, which holds out July to December less its own days."""
        dates = span(self.calls)
        is_late = dates >= self.held_out_from
        is_own = dates == np.datetime64(self.days[name][0]) if name in self.days else ~is_late
        return Case(
            name=name,
            instance=self._instance(dates[is_own]),
            holdout=self._instance(dates[is_late & ~is_own]),
            synthetic=self.notice,
            _usual_problem=self.problem,
        )

    def draw_year(self, scale: int = 1) -> Calls:
        """Draw the year's calls. The benchmark multiplies every day's count by `scale`."""
        rng = np.random.default_rng(self.seed)
        counts, first_day = scale * self._calls_by_day(rng), f"{self.year}-01-01"
        return draw_calls(self._cells(), counts, first_day, rng, _CELL_DEGREES, self.hour_percent)

    def _instance(self, dates: Times) -> Instance:
        """Instances are kept, so that the jobs of a sweep share the calls and their tables."""
        if (key := dates.tobytes()) not in self._instances:
            instance = Instance(
                problem=Problem(),
                centers=self.centers,
                heliports=self.heliports,
                calls=self.calls[np.isin(self.calls.date, dates)],
                days=len(dates),
                planar=False,
            )
            self._instances[key] = with_background(
                instance, dates=dates, time_zone=self.time_zone, built_in=True
            )
        return self._instances[key]

    def _calls_by_day(self, rng: np.random.Generator) -> Ints:
        dates = np.arange(str(self.year), str(self.year + 1), dtype="datetime64[D]")
        counts = np.zeros(len(dates), dtype=np.int64)
        for day, calls in self.days.values():
            counts[dates == np.datetime64(day)] = calls
        is_late = dates >= self.held_out_from
        for half, total in zip((~is_late, is_late), self.calls_by_half_year, strict=True):
            unnamed = half & (counts == 0)
            counts[unnamed] = daily_counts(total - counts[half].sum(), unnamed.sum(), rng)
        return counts

    def _cells(self) -> Places:
        table = self._table("demand_grid.csv")
        weight = np.zeros(len(table["lat"]))
        for name, share in self.weights.items():
            column = np.array(table[name], float)
            weight += share * column / column.sum()
        if "region" not in table:
            return Places(_positions(table), weight)
        names, codes = np.unique(table["region"], return_inverse=True)
        regions = Labels(codes.astype(np.int32), tuple(names.tolist()))
        return Places(_positions(table), weight, regions)

    def _table(self, name: str) -> dict[str, list[str]]:
        with (self.folder / name).open(encoding="utf-8", newline="") as file:
            return {header: values for header, *values in zip(*csv.reader(file), strict=True)}


def _positions(table: dict[str, list[str]]) -> Floats:
    return np.array([table["lat"], table["lon"]], dtype=float).T
