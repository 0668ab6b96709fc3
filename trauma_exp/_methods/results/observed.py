"""Observed trips beside modeled ones.

A modeled trip goes where the observed one went, by the same means, whatever a plan opens. So the
two differ only in their minutes, which is what is being tested.
"""

from collections import Counter
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from trauma_exp._problem.calls import Labels, road_rows
from trauma_exp._problem.geometry import distances_km, km_between, points_of
from trauma_exp._problem.instance import Instance, tables_of, with_background
from trauma_exp._problem.simulation.value import chance_within
from trauma_exp._support.arrays import Bools, Floats, Ints

MOST_GAP = 0.05  # between an observed share and a modeled one, before a page warns
_WITHIN_MIN = (30, 45, 60)
_BAND_EDGES_KM = (0, 5, 10, 20, 30, np.inf)
_NOT_NAMED, _NOT_IN_TABLE = -1, -2
_ROUTED_MIN = 360  # on a map, so that no long drive is missing
_PAIRS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class ObservedTrips:
    """The calls of an instance that have an observed time, with the trip that each is taken for.

    Attributes:
        instance: Where they come from.
        minutes: Observed, from the call to the hospital.
        call: The row of each in the instance's calls.
        center: The hospital's index: the one that the log names, or else the nearest.
        is_named: Whether the log names it.
        km: The straight line to it.
        length: The drive to it, in the unit of the instance's ground travel; inf with no road.
        flown: Whether the log says that the patient was flown. Any other trip counts as a drive.
        flight_min: For those, the modeled trip less the time on scene.
        without_time: How many calls have no observed time.
        elsewhere: The hospitals that the table lacks, with the number of trips left out for each.
        without_heliport: How many flights were left out because there is no heliport.
    """

    instance: Instance
    minutes: Floats
    call: Ints
    center: Ints
    is_named: Bools
    km: Floats
    length: Floats
    flown: Bools
    flight_min: Floats
    without_time: int
    elsewhere: dict[str, int]
    without_heliport: int

    def __len__(self) -> int:
        return len(self.minutes)


@dataclass(frozen=True)
class SharesWithin:
    """The shares of some trips that took at most so many minutes, as observed and as modeled."""

    distance: str  # "all", or a band of the straight line to the hospital
    trips: int
    within_min: float
    observed: float
    modeled: float | None  # None where the model gives ground trips no minutes

    @property
    def gap(self) -> float:
        return 0 if self.modeled is None else self.modeled - self.observed


@dataclass(frozen=True, eq=False)
class Agreement:
    """How well a model matches observed trips: for all of them, and then by distance."""

    trips: ObservedTrips
    bands: list[list[SharesWithin]]  # each in ascending minutes; empty if there are no trips

    @property
    def worst(self) -> SharesWithin | None:
        """Of the shares of all trips, the one where the model is furthest off."""
        return max(self.bands[0], key=lambda each: abs(each.gap)) if self.bands else None

    def to_dict(self) -> dict[str, Any]:
        trips = self.trips
        return {
            "trips": len(trips),
            "calls_without_time": trips.without_time,
            "left_out": sum(trips.elsewhere.values()) + trips.without_heliport,
            "to_nearest": int((~trips.is_named).sum()),
            "flown": int(trips.flown.sum()),
            "shares": [asdict(shares) for band in self.bands for shares in band],
        }


def agreement_of(instance: Instance) -> Agreement | None:
    """Hold the instance's own settings against its observed trips, if it has a column of them."""
    if (trips := observed_trips(instance)) is None:
        return None
    problem, ground = instance.problem, tables_of(instance).ground
    flights = trips.flight_min + problem.scene_min
    modeled_min = np.where(trips.flown, flights, ground.minutes(trips.length))
    return agreement(trips, modeled_min, problem.trip_spread)


def agreement(trips: ObservedTrips, modeled_min: Floats, spread: float) -> Agreement:
    """Set modeled minutes, which are NaN for a drive that has none, against the observed ones."""
    limit_min = trips.instance.problem.time_limit_min
    in_radius = trips.length <= tables_of(trips.instance).ground.limit
    chances = {}
    for mark in sorted({*_WITHIN_MIN, limit_min}):
        chance = chance_within(mark, modeled_min, spread) if spread else modeled_min <= mark + 1e-8
        # The paper's radius says whether a drive is within the time limit, and nothing else.
        by_radius = in_radius if mark == limit_min else np.nan
        chances[mark] = np.where(np.isnan(modeled_min), by_radius, chance)

    def shares(distance: str, members: Bools, mark: float) -> SharesWithin:
        observed, modeled = (trips.minutes[members] <= mark).mean(), chances[mark][members].mean()
        known = None if np.isnan(modeled) else float(modeled)
        return SharesWithin(distance, int(members.sum()), mark, float(observed), known)

    band = np.searchsorted(_BAND_EDGES_KM[1:], trips.km)
    groups = {"all": np.ones(len(trips), dtype=bool)}
    for index, (low, high) in enumerate(pairwise(_BAND_EDGES_KM)):
        groups[f"{low} to {high} km" if high < np.inf else f"over {low} km"] = band == index
    found = [(name, members) for name, members in groups.items() if members.any()]
    return Agreement(trips, [[shares(*group, mark) for mark in chances] for group in found])


def observed_trips(instance: Instance) -> ObservedTrips | None:
    """Work out each observed trip's hospital and way. Return None if no such column was named."""
    calls, planar = instance.calls, instance.planar
    if (observed := calls.observed) is None:
        return None
    if roads := tables_of(instance).roads:
        instance = with_background(instance, roads=roads.reaching(_ROUTED_MIN))
    has_time, named = ~np.isnan(observed.minutes), _named_centers(instance, observed.center)
    flown = np.array([mode == "air" for mode in observed.mode.names])[observed.mode.codes]
    is_elsewhere = has_time & (named == _NOT_IN_TABLE)
    is_grounded = has_time & ~is_elsewhere & flown & (len(instance.heliports) == 0)
    call = np.flatnonzero(has_time & ~is_elsewhere & ~is_grounded)
    flown, is_named = flown[call], named[call] >= 0
    center = np.where(is_named, named[call], _nearest_centers(instance, call, flown))
    hospitals = points_of(instance.centers.position, planar)
    km = km_between(points_of(calls.position[call], planar), hospitals[center], planar)
    road_row = road_rows(calls)
    length = tables_of(instance).ground.lengths(
        km, None if road_row is None else road_row[call], center
    )
    flight_min = np.zeros(len(call))
    flight_min[flown] = _flight_min(instance, call[flown], km[flown])
    elsewhere = Counter(observed.center.names[code] for code in observed.center.codes[is_elsewhere])
    return ObservedTrips(
        instance=instance,
        minutes=observed.minutes[call],
        call=call,
        center=center,
        is_named=is_named,
        km=km,
        length=length,
        flown=flown,
        flight_min=flight_min,
        without_time=int((~has_time).sum()),
        elsewhere=dict(elsewhere.most_common()),
        without_heliport=int(is_grounded.sum()),
    )


def _named_centers(instance: Instance, named: Labels) -> Ints:
    """Look up each call's hospital by its id, or else by a name that only one hospital has."""
    names = [name.casefold() for name in instance.centers.names]
    uses = Counter(names)
    by_name = {name: index for index, name in enumerate(names) if uses[name] == 1}
    by_id = {"": _NOT_NAMED} | {site: index for index, site in enumerate(instance.centers.ids)}
    found = [by_id.get(text, by_name.get(text.casefold(), _NOT_IN_TABLE)) for text in named.names]
    return np.array(found)[named.codes]


def _nearest_centers(instance: Instance, call: Ints, flown: Bools) -> Ints:
    """Find the nearest hospital, open or not: by road for a drive that has one, else by air."""
    from scipy.spatial import KDTree  # slow to import, and seldom needed

    hospitals = KDTree(points_of(instance.centers.position, instance.planar))
    nearest = hospitals.query(points_of(instance.calls.position[call], instance.planar))[1]
    roads, road_row = tables_of(instance).roads, road_rows(instance.calls)
    if roads is None or road_row is None:
        return nearest
    by_road = roads.length.argmin(axis=1)[road_row[call]]
    has_road = np.isfinite(roads.length[road_row[call], by_road])
    return np.where(has_road & ~flown, by_road, nearest)


def _flight_min(instance: Instance, call: Ints, onward_km: Floats) -> Floats:
    """Time the quickest flight, less the scene, from today's bases or else from any heliport."""
    tables, minutes = tables_of(instance), np.empty(len(call))
    bases = np.arange(len(instance.heliports))
    if tables.today and tables.today.fleet:
        bases = np.flatnonzero(instance.helicopters(tables.today))
    step = _PAIRS_AT_ONCE // max(len(bases), 1) + 1
    for first in range(0, len(call), step):
        some = slice(first, first + step)
        scenes, pads = instance.calls.position[call[some]], instance.heliports.position[bases]
        flight_km = distances_km(scenes, pads, instance.planar) + onward_km[some, None]
        minutes[some] = tables.aircraft.trip_min(bases, flight_km).min(axis=1)
    return minutes - instance.problem.scene_min
