"""The floors: what a plan must achieve in the simulation, in each region and at each center."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.reach import GROUND
from trauma_exp._problem.simulation.trips import Trips
from trauma_exp._support.arrays import Ints

FLOOR_SETTINGS = ("region_floor", "min_center_patients_per_year")


class Floors(NamedTuple):
    """The floors as whole patients in time over the instance's days, and 0 where none holds."""

    of_region: Ints  # per code of the calls' regions; one entry if they have none
    of_center: Ints  # per center, if it is open
    region_calls: Ints

    @classmethod
    def of(cls, instance: Instance) -> "Floors":
        problem, calls = instance.problem, _by_region(instance, slice(None))
        volume = (problem.min_center_patients_per_year or 0) * instance.days / 365
        return cls(
            _rounded_up((problem.region_floor or 0) * calls),
            _rounded_up(volume * ~instance.centers.fixed),
            calls,
        )


def floors_set(problem: Problem) -> list[str]:
    """Return the names of the floor settings that are in force."""
    return [name for name in FLOOR_SETTINGS if getattr(problem, name)]


def patients_short(instance: Instance, plan: Plan, trips: Trips) -> int:
    """Count the patients by which the plan misses all the floors together."""
    if not floors_set(instance.problem):
        return 0
    return sum(int(missing.sum()) for missing in _shortfalls(instance, plan, trips))


def unmet_floors(instance: Instance, plan: Plan, trips: Trips) -> Iterator[str]:
    """Yield each floor that the plan misses, phrased to follow the words "the plan"."""
    problem, floors, region = instance.problem, Floors.of(instance), instance.calls.region
    in_regions, at_centers = _shortfalls(instance, plan, trips)
    for code in np.flatnonzero(in_regions):
        served, calls = floors.of_region[code] - in_regions[code], floors.region_calls[code]
        name = region.names[code] if region else "(all)"
        yield (
            f"serves {served:,} of {calls:,} patients in {name!r}, {in_regions[code]:,} short of "
            f"problem.region_floor={problem.region_floor:g}"
        )
    for j in np.flatnonzero(at_centers):
        a_year = int((floors.of_center[j] - at_centers[j]) * 365 / instance.days)
        yield (
            f"brings {a_year:,} patients a year to {instance.centers.ids[j]!r}, under "
            f"problem.min_center_patients_per_year={problem.min_center_patients_per_year:g}"
        )
    if problem.min_center_patients_per_year and not plan.centers:
        yield (
            f"opens no center: problem.min_center_patients_per_year="
            f"{problem.min_center_patients_per_year:g} cannot be met at any that was tried"
        )


def volume_out_of_reach(instance: Instance) -> str | None:
    """Say so if no center that the floor on patients holds for has that many calls in reach."""
    volume, held = instance.problem.min_center_patients_per_year, ~instance.centers.fixed
    if not (volume and held.any()):
        return None
    reach = tables_of(instance).call_reach
    usable = slice(None) if instance.most_helicopters else reach.reach_set_size == GROUND
    in_reach = np.bincount(reach.center[usable], minlength=len(held))
    if (in_reach >= Floors.of(instance).of_center)[held].any():
        return None
    which = "center" if held.all() else "center that is not fixed"
    return (
        f"problem.min_center_patients_per_year={volume:g} cannot be met: no {which} has more "
        f"than {in_reach[held].max() * 365 / instance.days:,.0f} calls a year in reach. Lower it."
    )


def _shortfalls(instance: Instance, plan: Plan, trips: Trips) -> tuple[Ints, Ints]:
    """Count the patients short of the floors, for each region and for each center."""
    floors, in_time = Floors.of(instance), trips.in_time
    admitted = np.bincount(trips.center[in_time], minlength=len(instance.centers))
    return (
        np.maximum(floors.of_region - _by_region(instance, in_time), 0),
        np.maximum(floors.of_center - admitted, 0) * instance.open_centers(plan),
    )


def _by_region(instance: Instance, chosen: np.ndarray | slice) -> Ints:
    region = instance.calls.region
    codes = region.codes if region else np.zeros(len(instance.calls), int)
    return np.bincount(codes[chosen], minlength=len(region.names) if region else 1)


def _rounded_up(patients: np.ndarray) -> Ints:
    return np.ceil(np.minimum(patients, 1e12) - 1e-9).astype(np.int64)
