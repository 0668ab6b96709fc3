"""Fit the settings of trip times on the days planned for, and test them on the held-out days."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trauma_exp._methods.results.observed import (
    Agreement,
    ObservedTrips,
    agreement,
    observed_trips,
)
from trauma_exp._methods.studies.runner import Runner
from trauma_exp._methods.studies.trip_fit import fit_trips
from trauma_exp._problem.calls import road_rows
from trauma_exp._problem.case import Case
from trauma_exp._problem.instance import tables_of
from trauma_exp._support.arrays import Floats
from trauma_exp._support.errors import InputError

FEWEST_DRIVES, FEWEST_FLIGHTS = 30, 10
_LOOSEST = 0.25  # of a value: a 95% interval that reaches further determines it poorly
_Z = 1.959964
_SPEEDS_KMH, _SPEED_FACTORS = (5, 200), (0.1, 5)  # the ranges that the fit may choose from


@dataclass(frozen=True)
class FittedSetting:
    """A setting's likeliest value, with its 95% interval."""

    key: str  # as on the command line
    value: float
    low: float
    high: float
    is_at_bound: bool = False

    @property
    def is_poorly_determined(self) -> bool:
        reach = max(self.high - self.value, self.value - self.low)
        return self.is_at_bound or reach > max(_LOOSEST * self.value, 0.001)


@dataclass(frozen=True)
class Calibration:
    """The fitted settings, and how well they match the trips of each set of days."""

    case: Case
    settings: list[FittedSetting]
    in_sample: Agreement
    holdout: Agreement | None  # None unless held-out days have observed trips
    fitted_on: int  # the trips, less drives with no road and flights that are too few


class _Term(NamedTuple):
    """A part of the trips' mean minutes, which one setting scales."""

    key: str
    per_trip: Floats
    bounds: tuple[float, float] = (0, np.inf)  # of the coefficient
    to_setting: Callable[[float], float] = float


def calibrate(runner: Runner) -> Calibration:
    """Fit the overhead, the speed and the spread; and the time on scene, given enough flights."""
    case = runner.case
    trips = observed_trips(case.instance)
    if trips is None:
        raise InputError(
            "study=calibrate needs a log of real calls with their minutes to the hospital. "
            "Name that column with instance.calls_columns.observed_min=COLUMN."
        )
    drives = ~trips.flown & np.isfinite(trips.length)
    _require_enough(trips, int(drives.sum()))
    fits_scene = bool(trips.flown.sum() >= FEWEST_FLIGHTS)
    used = drives | (trips.flown & fits_scene)
    fixed, terms = _terms(trips, fits_scene)
    bounds = np.array([term.bounds for term in terms])
    fit = fit_trips(trips.minutes[used], fixed[used], _columns(terms)[used], bounds)

    def tested(some: ObservedTrips) -> Agreement:
        fixed, terms = _terms(some, fits_scene)
        return agreement(some, fixed + _columns(terms) @ fit.coefficients, fit.spread)

    settings = list(map(_setting, terms, fit.coefficients, fit.errors, fit.is_at_bound))
    spread = _Term("problem.trip_spread", fixed, (-np.inf, np.inf), np.exp)
    settings.append(_setting(spread, np.log(fit.spread), fit.log_spread_error, False))
    held = observed_trips(case.holdout) if case.holdout else None
    holdout = tested(held) if held else None
    return Calibration(case, settings, tested(trips), holdout, int(used.sum()))


def _require_enough(trips: ObservedTrips, drives: int) -> None:
    if drives >= FEWEST_DRIVES:
        return
    others = {
        "have no observed time": trips.without_time,
        "were flown": trips.flown.sum() + trips.without_heliport,
        "have no road to their hospital": (~trips.flown).sum() - drives,
        f"went to a hospital that instance.centers lacks, such as "
        f"{next(iter(trips.elsewhere), '')!r}": sum(trips.elsewhere.values()),
    }
    reasons = "; ".join(f"{count:,} {reason}" for reason, count in others.items() if count)
    raise InputError(
        f"study=calibrate needs at least {FEWEST_DRIVES} observed drives on the days planned for, "
        f"and there are {drives}{reasons and f' (of the other calls, {reasons})'}. "
        "Give a longer log, or take world=observed."
    )


def _terms(trips: ObservedTrips, fits_scene: bool) -> tuple[Floats, list[_Term]]:
    """Part each trip's mean minutes into those that no fitted setting moves, and the terms."""
    instance, driven = trips.instance, ~trips.flown
    ground, road_row = tables_of(instance).ground, road_rows(instance.calls)
    no_road = driven & np.isinf(trips.length)
    length = np.where(driven & ~no_road, trips.length, 0)
    fixed = np.where(no_road, np.inf, trips.flight_min)
    terms = [_Term("problem.ground_overhead_min", driven.astype(float))]
    if ground.unit == "km":
        paces = 60 / _SPEEDS_KMH[1], 60 / _SPEEDS_KMH[0]
        terms.append(_Term("problem.ground_speed_kmh", length, paces, lambda pace: 60 / pace))
    elif (roads := ground.roads) and roads.off_road_min is not None:  # a map
        assert roads.center_off_road_min is not None and road_row is not None
        off_road = (
            roads.off_road_min[road_row[trips.call]] + roads.center_off_road_min[trips.center]
        )
        off_road = np.minimum(off_road, length)  # the way to the road is not driven any faster
        by_car = (length - off_road) * roads.speed_factor
        slowness = 1 / _SPEED_FACTORS[1], 1 / _SPEED_FACTORS[0]
        terms.append(_Term("instance.road_speed_factor", by_car, slowness, lambda slow: 1 / slow))
        fixed = fixed + off_road
    else:  # no setting scales a table of minutes
        fixed = fixed + length
    if fits_scene:
        return fixed, [*terms, _Term("problem.scene_min", trips.flown.astype(float))]
    return fixed + trips.flown * instance.problem.scene_min, terms


def _columns(terms: list[_Term]) -> Floats:
    return np.column_stack([term.per_trip for term in terms])


def _setting(term: _Term, coefficient: float, error: float, is_at_bound: bool) -> FittedSetting:
    """Turn a coefficient into its setting, to the four digits that `fitted.yaml` has."""
    ends = np.clip([coefficient - _Z * error, coefficient + _Z * error], *term.bounds)
    value = float(f"{round(term.to_setting(coefficient), 6):.4g}")
    low, high = sorted(float(term.to_setting(end)) for end in ends)
    return FittedSetting(term.key, value, low, high, bool(is_at_bound))
