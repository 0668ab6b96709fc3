"""What a planner should know of a plan beside its r."""

from typing import NamedTuple

import numpy as np

from trauma_exp._methods.results.evaluation import Evaluation, trips_of
from trauma_exp._problem import ranking
from trauma_exp._problem.calls import Calls, Labels, Places
from trauma_exp._problem.floors import unmet_floors
from trauma_exp._problem.instance import (
    Instance,
    tables_of,
)
from trauma_exp._problem.limits import breaches_of_limits
from trauma_exp._problem.operations.clock import utc_of_calls
from trauma_exp._problem.operations.sun import is_daylight, sun_direction
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.reach import GROUND, owners_of
from trauma_exp._problem.simulation.trips import SLACK_MIN
from trauma_exp._support.arrays import Bools, Floats
from trauma_exp._support.kept import kept

_CLOCK_DAY = (6, 18)


class Unused(NamedTuple):
    centers: tuple[str, ...]  # open, and nobody reaches them in time
    helicopters: dict[str, int]  # by heliport: those never needed, even at its busiest


class DayAndNight(NamedTuple):
    day: float | None  # r; None if there is no such call
    night: float | None
    night_calls: int
    by_sun: bool  # otherwise the zone is unknown, and the day is 06:00 to 18:00


def unused(evaluations: list[Evaluation]) -> Unused:
    """Find the centers and helicopters that one plan needs in none of these simulations of it."""
    instance, plan = evaluations[0].instance, evaluations[0].plan
    used = np.zeros(len(instance.centers), bool)
    for trips in map(trips_of, evaluations):
        used[trips.center[trips.in_time]] = True
    if tables_of(instance).places:  # a light place may be in no draw
        used |= _only_ground_cover(instance, plan)
    spare = instance.helicopters(plan) - np.max([_most_at_once(e) for e in evaluations], axis=0)
    return Unused(
        tuple(instance.centers.ids[j] for j in np.flatnonzero(instance.open_centers(plan) & ~used)),
        {instance.heliports.ids[h]: int(spare[h]) for h in np.flatnonzero(spare > 0)},
    )


def day_and_night(evaluation: Evaluation) -> DayAndNight:
    (by_day, by_sun), in_time = _daylight(evaluation.instance), trips_of(evaluation).in_time
    day, night = (float(in_time[when].mean()) if when.any() else None for when in (by_day, ~by_day))
    return DayAndNight(day, night, int((~by_day).sum()), by_sun)


def exact_share(evaluation: Evaluation) -> float | None:
    """Return the share of the places' weight that r samples, where that can be counted."""
    return ranking.exact_share(evaluation.instance, evaluation.plan)


def unmet_by(evaluation: Evaluation) -> list[str]:
    """Return a sentence for each limit or floor that the plan misses on these calls."""
    instance, plan, trips = evaluation.instance, evaluation.plan, trips_of(evaluation)
    missed = *breaches_of_limits(instance, plan), *unmet_floors(instance, plan, trips)
    return [f"The plan {what}." for what in missed]


def beyond_reach(instance: Instance, plan: Plan | None = None) -> list[tuple[str, float]]:
    """List the places that the plan does not reach or, without one, that no candidate site does.

    Each comes with its share of all demand, largest first, and goes by its name, or else by its
    region or its position.
    """
    demand: Calls | Places = instance.calls
    weight = np.ones(len(instance.calls))
    if places := tables_of(instance).places:
        demand, weight = places, places.weight
    beyond = np.flatnonzero(~_in_reach(instance, plan) & (weight > 0))
    if labels := place_names(instance) or demand.region:
        keys, group = np.unique(labels.codes[beyond], return_inverse=True)
        names = [labels.names[code] or "(no name)" for code in keys]
    else:
        keys, group = np.unique(demand.position[beyond].round(2), axis=0, return_inverse=True)
        names = [f"({first:g}, {second:g})" for first, second in keys.tolist()]
    shares = np.bincount(group, weight[beyond], len(names)) / weight.sum()
    return sorted(zip(names, shares.tolist(), strict=True), key=lambda place: -place[1])


def place_names(instance: Instance) -> Labels | None:
    """Return the name of each place or, without places, of each call's place."""
    places = tables_of(instance).places
    return (places.name or places.place) if places else instance.calls.place


def _in_reach(instance: Instance, plan: Plan | None) -> Bools:
    """Say for each place, or else each call, whether the plan, or any plan, reaches it."""
    places = tables_of(instance).places
    reach = tables_of(instance).demand().reach if places else tables_of(instance).call_reach
    in_reach = np.diff(reach.center_start) > 0
    if plan is not None:
        owner, size = owners_of(reach.center_start), reach.reach_set_size
        staffed, first = instance.helicopters(plan)[reach.heliport], reach.heliport_start[owner]
        so_far = np.append(0, np.cumsum(staffed))  # a reach set is a run of heliports
        has_way = (size == GROUND) | (so_far[first + size.clip(0)] > so_far[first])
        served = owner[has_way & instance.open_centers(plan)[reach.center]]
        in_reach = np.bincount(served, minlength=len(in_reach)) > 0
    elif not instance.most_helicopters:
        in_reach[in_reach] = reach.reach_set_size[reach.center_start[:-1][in_reach]] == GROUND
    # A place has a region for each pattern of duty.
    return in_reach.reshape(len(places.weight), -1).sum(axis=1) > 0 if places else in_reach


def _only_ground_cover(instance: Instance, plan: Plan) -> Bools:
    """Say for each center whether some place has no other open one in ground reach."""
    demand = tables_of(instance).demand()
    alone = (ranking.ground_covers(instance, plan) == 1) & (demand.regions.patients > 0)
    pairs = alone[demand.pair_region] & (demand.pair_set == GROUND)
    return np.bincount(demand.reach.center[pairs], minlength=len(instance.centers)) > 0


def _most_at_once(evaluation: Evaluation) -> Floats:
    """Count for each heliport the most missions that were under way together."""
    trips, minute = trips_of(evaluation), evaluation.instance.calls.minute
    most = np.zeros(len(evaluation.instance.heliports))
    for h in np.flatnonzero(evaluation.instance.helicopters(evaluation.plan)):
        flown = trips.heliport == h
        start = minute[flown]
        back = np.searchsorted(
            np.sort(start + trips.mission_min[flown] - SLACK_MIN), start, "right"
        )
        most[h] = np.max(np.arange(1, len(start) + 1) - back, initial=0)
    return most


@kept
def _daylight(instance: Instance) -> tuple[Bools, bool]:
    calls = instance.calls
    utc = None if instance.planar else utc_of_calls(calls, tables_of(instance).roster.time_zone)
    if utc is not None:
        return is_daylight(sun_direction(utc), calls.position), True
    hour = (calls.time - calls.date) // np.timedelta64(1, "h")
    return (_CLOCK_DAY[0] <= hour) & (hour < _CLOCK_DAY[1]), False
