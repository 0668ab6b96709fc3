"""What a plan is worth, and which of two plans is the better. Everything ranks plans by this."""

from typing import NamedTuple

import numpy as np

from trauma_exp._problem.floors import floors_set, patients_short
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.reach import GROUND
from trauma_exp._problem.simulation.trips import Trips
from trauma_exp._problem.simulation.value import only_counts_patients, patient_values
from trauma_exp._support.arrays import Ints


class Rank(NamedTuple):
    """Of two plans on the same calls, the one with the greater rank is the better.

    Attributes:
        over_floors: Minus the patients by which the plan is short of the floors.
        value: The mean value of a patient, which by default is r. Where the calls are only a
            sample of places that can be counted exactly, it is the exact share.
        not_flown: Minus the number of patients flown, so that of equal plans the safer wins.
    """

    over_floors: int
    value: float
    not_flown: int


def rank_of(instance: Instance, plan: Plan, trips: Trips) -> Rank:
    value = exact_share(instance, plan) if places_decide(instance) else None
    if value is None:
        value = float(patient_values(instance.problem, trips).mean())
    flown = int((trips.flown & trips.got_bed).sum())
    # Rounding keeps the order of a sum from breaking a tie.
    return Rank(-patients_short(instance, plan, trips), round(value, 12), -flown)


def time_plays_no_part(instance: Instance, plan: Plan | None = None) -> bool:
    """Say whether the plan, or else every allowed plan, has no helicopter and no center that fills.

    The simulation is then plain maximal covering, unless the minutes of a trip matter.
    """
    problem = instance.problem
    if not only_counts_patients(problem) or problem.longest_trip_min < problem.time_limit_min:
        return False
    capacity = instance.capacity
    can_fly = bool(instance.most_helicopters and instance.heliports.max_helicopters.any())
    if plan is not None:
        capacity, can_fly = capacity[instance.open_centers(plan)], plan.fleet > 0
    return not can_fly and bool((capacity >= np.bincount(instance.calls.day).max()).all())


def places_decide(instance: Instance) -> bool:
    """Say whether plans rank by the places' exact weights, of which the calls are a sample."""
    return _counts_places(instance, None) and not floors_set(instance.problem)


def exact_share(instance: Instance, plan: Plan) -> float | None:
    """Return the share of the places' weight that is in time, or None if it takes a simulation."""
    if not _counts_places(instance, plan):
        return None
    weight = tables_of(instance).demand().regions.patients
    return float(weight[ground_covers(instance, plan) > 0].sum() / weight.sum())


def _counts_places(instance: Instance, plan: Plan | None) -> bool:
    """A user's dispatch rule may turn away a patient in reach, so only a simulation can tell."""
    tables = tables_of(instance)
    can_count = tables.places is not None and tables.dispatch.is_built_in
    return can_count and time_plays_no_part(instance, plan)


def ground_covers(instance: Instance, plan: Plan) -> Ints:
    """Count, for each demand cell, the open centers in its ground reach."""
    demand = tables_of(instance).demand()
    covers = (demand.pair_set == GROUND) & instance.open_centers(plan)[demand.reach.center]
    return np.bincount(demand.pair_region[covers], minlength=len(demand.regions.patients))
