"""Which residents are in reach of a trauma center, with every helicopter idle and on duty."""

from typing import NamedTuple

import numpy as np

from trauma_exp._problem.calls import Places, road_rows
from trauma_exp._problem.case import Case
from trauma_exp._problem.geometry import SLACK_KM, distances_km
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._support.arrays import Bools, Floats

_PLACES_AT_ONCE = 2000  # which bounds the tables of distances


class PlaceReach(NamedTuple):
    """Each array is per place. Minutes are from the call to the hand-off, and NaN if unknown."""

    in_reach: Bools
    air_min: Floats
    ground_min: Floats


class Access(NamedTuple):
    """The residents' reach under several networks."""

    residents: Places
    today: PlaceReach
    in_reach_with_advice: Bools
    # With today's helicopters, if the centers were all those of this level or a higher one.
    in_reach_by_level: dict[int, Bools]


def access_of(case: Case, advice: Plan) -> Access | None:
    """Work out the reach of the case's residents, or return None if it has no table of them."""
    instance, today = case.instance, case.today
    if (residents := tables_of(instance).residents) is None or today is None:
        return None
    level, ids = instance.centers.level, np.array(instance.centers.ids)
    by_level = {
        int(lowest): Plan(ids[(level > 0) & (level <= lowest)].tolist(), today.helicopters)
        for lowest in np.unique(level[level > 0])
    }
    return Access(
        residents,
        _reach(instance, today, residents),
        _reach(instance, advice, residents).in_reach,
        {lowest: _reach(instance, plan, residents).in_reach for lowest, plan in by_level.items()},
    )


def _reach(instance: Instance, plan: Plan, places: Places) -> PlaceReach:
    ground, aircraft = tables_of(instance).ground, tables_of(instance).aircraft
    centers = np.flatnonzero(instance.open_centers(plan))
    bases, road_row = np.flatnonzero(instance.helicopters(plan)), road_rows(places)
    count = len(places.weight)
    by_air, air_min, drive = np.zeros(count, bool), np.empty(count), np.empty(count)
    for first in range(0, count, _PLACES_AT_ONCE):
        some = slice(first, first + _PLACES_AT_ONCE)
        to_centers, to_bases = (
            distances_km(places.position[some], sites, instance.planar)
            for sites in (instance.centers.position[centers], instance.heliports.position[bases])
        )
        rows = None if road_row is None else road_row[some, None]
        drive[some] = ground.lengths(to_centers, rows, centers).min(axis=1, initial=np.inf)
        flight_km = to_bases + to_centers.min(axis=1, initial=np.inf, keepdims=True)
        by_air[some] = (flight_km <= aircraft.range_km[bases] + SLACK_KM).any(axis=1)
        air_min[some] = aircraft.trip_min(bases, flight_km).min(axis=1, initial=np.inf)
    minutes = (np.where(np.isfinite(m), m, np.nan) for m in (air_min, ground.minutes(drive)))
    return PlaceReach(by_air | (drive <= ground.limit), *minutes)
