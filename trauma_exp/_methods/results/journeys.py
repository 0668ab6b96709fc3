"""How the patients traveled, and how long it took."""

import numpy as np

from trauma_exp._problem.calls import road_rows
from trauma_exp._problem.instance import Instance, aircraft_of, call_reach_of, roads_of
from trauma_exp._problem.reach import GROUND, ground_overhead_min
from trauma_exp._problem.simulation.trips import NOBODY, SLACK_MIN, Outcome, Trips
from trauma_exp._support.arrays import Bools, Floats

_WITHIN_MIN = (30, 45, 60)


def was_driven(instance: Instance, trips: Trips) -> Bools:
    """Per patient: taken by ground, in time or to a full center."""
    driven = trips.outcome == Outcome.ground
    if len(full := np.flatnonzero(trips.outcome == Outcome.centers_full)):
        reach = call_reach_of(instance)
        pair = reach.center_start[full]
        while (elsewhere := reach.center[pair] != trips.center[full]).any():
            pair[elsewhere] += 1
        driven[full] = reach.reach_set_size[pair] == GROUND
    return driven


def trip_minutes(instance: Instance, trips: Trips) -> Floats:
    """Per patient, from the call to the hand-off; NaN for no trip, or one with no minutes."""
    problem, roads, aircraft = instance.problem, roads_of(instance), aircraft_of(instance)
    minutes, flown = np.full(len(instance.calls), np.nan), trips.heliport != NOBODY
    mission = aircraft.mission_min(trips.heliport[flown], trips.flight_km[flown])
    minutes[flown] = mission - problem.refuel_min
    if roads and roads.unit == "min" and (row := road_rows(instance.calls)) is not None:
        driven = was_driven(instance, trips)
        drive = roads.length[row[driven], trips.center[driven]]
        minutes[driven] = ground_overhead_min(problem, roads.from_map) + drive
    return minutes


def minutes_to_care(instance: Instance, trips: Trips) -> dict[str, float] | None:
    """`median` and `p90` of the patients in time, and `within_30` and so on as shares of all.

    None unless ground trips have minutes and somebody is in time.
    """
    roads = roads_of(instance)
    if not (roads and roads.unit == "min" and trips.in_time.any()):
        return None
    minutes = trip_minutes(instance, trips)[trips.in_time]
    median, p90 = np.percentile(minutes, [50, 90]).tolist()
    within = {f"within_{n}": int((minutes <= n + SLACK_MIN).sum()) for n in _WITHIN_MIN}
    shares = {name: patients / len(instance.calls) for name, patients in within.items()}
    return {"median": median, "p90": p90, **shares}


def flown_in_ground_reach(instance: Instance, trips: Trips) -> int:
    """Of the patients in time by air, how many had some candidate center in ground reach."""
    if not len(flown := np.flatnonzero(trips.outcome == Outcome.air)):
        return 0
    reach = call_reach_of(instance)
    return int((reach.reach_set_size[reach.center_start[flown]] == GROUND).sum())
