"""All that a map of a result shows, placed on its sheet."""

from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from trauma_exp._methods.results.evaluation import trips_of
from trauma_exp._methods.results.result import Result, changes_of
from trauma_exp._problem.instance import roads_of
from trauma_exp._reports.drawing import symbols
from trauma_exp._reports.drawing.air_area import air_area
from trauma_exp._reports.drawing.land import Land, land_around
from trauma_exp._reports.drawing.sheet import Sheet
from trauma_exp._reports.drawing.symbols import Symbol
from trauma_exp._reports.drawing.words import leading_score
from trauma_exp._support.arrays import Floats, Ints

_MOST_DOTS = 20_000
_MOST_FULL_SIZE_SITES = 60


class Site(NamedTuple):
    """A center or a heliport, with its point on the sheet."""

    id: str
    name: str
    point: Floats
    symbol: Symbol
    helicopters: int = 0
    patients: int = 0  # admitted in time


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    sheet: Sheet
    land: Land
    air_area: list[Floats]
    air_label: str
    ground_circles: list[Floats]  # none with a road table, where reach is no circle
    ground_label: str
    sites: list[Site]  # from north to south
    # Calls in random order: the first few are a fair sample, and no outcome hides the others.
    dots: Floats
    outcome: Ints

    @property
    def marker_scale(self) -> float:
        """Hundreds of full-size markers would bury the calls."""
        used = self.sites_of(symbols.OPEN_CENTER, symbols.NEW_CENTER, symbols.HELIPORT)
        return 1 if len(used) <= _MOST_FULL_SIZE_SITES else 0.6

    def sites_of(self, *kinds: Symbol) -> list[Site]:
        return [site for site in self.sites if site.symbol in kinds]


_scenes: WeakKeyDictionary[Result, Scene] = WeakKeyDictionary()


def scene_of(result: Result) -> Scene:
    """Made once for both the map and the report."""
    if result not in _scenes:
        _scenes[result] = _new_scene(result)
    return _scenes[result]


def _new_scene(result: Result) -> Scene:
    evaluation = leading_score(result).evaluation
    instance, problem, calls = (
        evaluation.instance,
        evaluation.instance.problem,
        evaluation.instance.calls,
    )
    centers = instance.centers.position[instance.open_centers(result.plan)]
    heliports = instance.heliports.position[instance.helicopters(result.plan) > 0]
    drawn = np.random.default_rng(0).choice(len(calls), min(len(calls), _MOST_DOTS), replace=False)
    sheet = Sheet.around(calls.position[drawn], np.vstack([centers, heliports]), instance.planar)
    circled = centers[:0] if roads_of(instance) else centers
    return Scene(
        sheet=sheet,
        land=land_around(sheet),
        air_area=air_area(sheet, centers, heliports, problem.air_range_km),
        air_label=f"In reach by air ({problem.air_range_km:.0f} km flight)",
        ground_circles=[sheet.circle(center, problem.ground_radius_km) for center in circled],
        ground_label=f"In reach by ground ({problem.ground_radius_km:g} km)",
        sites=sorted(
            _centers(result, sheet) + _heliports(result, sheet), key=lambda site: -site.point[1]
        ),
        dots=sheet.flat(calls.position[drawn]),
        outcome=trips_of(evaluation).outcome[drawn],
    )


def _centers(result: Result, sheet: Sheet) -> list[Site]:
    centers = result.case.instance.centers
    symbol = dict.fromkeys(result.plan.centers, symbols.OPEN_CENTER)
    if changes := changes_of(result):
        symbol |= dict.fromkeys(changes.opened, symbols.NEW_CENTER)
        symbol |= dict.fromkeys(changes.closed, symbols.CLOSED_CENTER)
    rows = zip(centers.ids, centers.names, sheet.flat(centers.position), strict=True)
    trips = trips_of(leading_score(result).evaluation)
    admitted = np.bincount(trips.center[trips.in_time], minlength=len(centers))
    return [
        Site(*row, symbol.get(row[0], symbols.UNUSED_CENTER), patients=int(count))
        for row, count in zip(rows, admitted, strict=True)
    ]


def _heliports(result: Result, sheet: Sheet) -> list[Site]:
    heliports, stationed = (
        result.case.instance.heliports,
        result.case.instance.helicopters(result.plan),
    )
    rows = zip(heliports.ids, heliports.names, sheet.flat(heliports.position), strict=True)
    return [
        Site(*row, symbols.HELIPORT if count else symbols.UNUSED_HELIPORT, int(count))
        for row, count in zip(rows, stationed, strict=True)
    ]
