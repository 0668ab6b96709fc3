"""What a solver is given, and the tables that are worked out from it on first use.

`Instance` is public, so what only the framework needs is a function here and no member.
"""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trauma_exp._problem.calls import Calls, Places
from trauma_exp._problem.demand import Demand, build_demand, regions_of_calls, regions_of_places
from trauma_exp._problem.geometry import distances_km
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.reach import Reach
from trauma_exp._problem.roads import Roads
from trauma_exp._problem.sites import Centers, Heliports, Sites
from trauma_exp._support.arrays import Bools, Floats, Ints, read_only
from trauma_exp._support.errors import InputError, suggest
from trauma_exp._support.kept import kept


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Instance:
    """Calls, candidate sites and the problem's settings. It holds no held-out call.

    An array "per heliport" or "per center" is in the order of `heliports.ids` or `centers.ids`.

    Attributes:
        problem: The budgets and the operating rules: the `problem.*` settings.
        centers: The candidate trauma centers.
        heliports: The places where helicopters may stand.
        calls: A row per patient, in the order of real time.
        days: How many days the calls stand for, empty ones included.
        planar: Whether a position is `(x_km, y_km)`; otherwise it is `(lat, lon)` in degrees.
    """

    problem: Problem
    centers: Centers
    heliports: Heliports
    calls: Calls  # in replay order
    days: int
    planar: bool
    _roads: Roads | None = None
    _places: Places | None = None  # the exact demand, where the calls were drawn from it

    @property
    def reach_sets(self) -> Bools:
        """The distinct reach sets of the demand regions: `[set, heliport]` is true for a member."""
        return demand_of(self).reach_sets

    @cached_property
    def capacity(self) -> Floats:
        """Patients a day, per center; inf where there is no limit."""
        own = self.centers.own_capacity
        return read_only(np.where(np.isnan(own), self.problem.capacity, own), float)

    def open_centers(self, plan: Plan) -> Bools:
        """Per center, whether the plan opens it."""
        return _counts(self.centers, dict.fromkeys(plan.centers, 1), "center") > 0

    def helicopters(self, plan: Plan) -> Ints:
        """Per heliport, the plan's helicopters."""
        return _counts(self.heliports, dict(plan.helicopters), "heliport")

    def __repr__(self) -> str:
        return (
            f"<Instance: {len(self.calls):,} calls on {self.days} days, "
            f"{len(self.centers)} centers, {len(self.heliports)} heliports>"
        )


def roads_of(instance: Instance) -> Roads | None:
    return instance._roads


def places_of(instance: Instance) -> Places | None:
    """The exact demand, where the calls were drawn from it."""
    return instance._places


def with_budgets_of(instance: Instance, plan: Plan) -> Instance:
    """The same calls and sites, with budgets and site limits that the plan meets."""
    stationed = instance.helicopters(plan)
    return replace(
        instance,
        problem=replace(
            instance.problem, centers=max(1, len(plan.centers)), helicopters=plan.fleet
        ),
        centers=replace(
            instance.centers, fixed=read_only(instance.centers.fixed & instance.open_centers(plan))
        ),
        heliports=replace(
            instance.heliports,
            min_helicopters=read_only(np.minimum(instance.heliports.min_helicopters, stationed)),
            max_helicopters=read_only(np.maximum(instance.heliports.max_helicopters, stationed)),
        ),
    )


@kept
def fingerprint_of(instance: Instance) -> str:
    """Equal for equal data, however its files were saved. The problem is no part of it."""
    calls, centers, heliports = instance.calls, instance.centers, instance.heliports
    digest = hashlib.sha256(
        repr((centers.ids, heliports.ids, instance.days, instance.planar)).encode()
    )
    arrays: list[np.ndarray] = [calls.time.view(np.int64), calls.minute, calls.position]
    arrays += [centers.position, centers.fixed, np.nan_to_num(centers.own_capacity, nan=-1)]
    arrays += [heliports.position, heliports.min_helicopters, heliports.max_helicopters]
    if instance._roads and calls.place:
        digest.update(instance._roads.unit.encode())
        arrays += [instance._roads.length, calls.place.codes.astype(np.int64)]
    if instance._places:
        arrays += [instance._places.position, instance._places.weight]
    for array in arrays:
        digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()[:16]


@kept
def demand_of(instance: Instance) -> Demand:
    """The program's demand regions, and their pairs with centers."""
    by_road = instance._roads is not None
    if instance._places:
        regions = regions_of_places(instance._places, by_road)
    else:
        regions = regions_of_calls(instance.calls, instance.problem, instance.planar, by_road)
    reach = _reach_of(instance, regions.position, regions.place)
    return build_demand(regions, reach, len(instance.heliports))


def demand_days_of(instance: Instance) -> float:
    """The days that the demand regions' patients stand for."""
    if instance._places:
        return float(instance._places.weight.sum()) * instance.days / len(instance.calls)
    return instance.days


@kept
def call_reach_of(instance: Instance) -> Reach:
    """Who reaches each call."""
    place = instance.calls.place
    return _reach_of(instance, instance.calls.position, place.codes if place else None)


@kept
def return_km_of(instance: Instance) -> Floats:
    """`[center, heliport]`"""
    return read_only(
        distances_km(instance.centers.position, instance.heliports.position, instance.planar)
    )


def _reach_of(instance: Instance, position: Floats, place: Ints | None) -> Reach:
    from trauma_exp._problem.reach_builder import build_reach  # loads the compiler

    return build_reach(
        position,
        place,
        centers=instance.centers.position,
        heliports=instance.heliports.position,
        roads=instance._roads,
        problem=instance.problem,
        planar=instance.planar,
    )


def _counts(sites: Sites, count_by_id: dict[str, int], kind: str) -> Ints:
    counts = np.array([count_by_id.pop(site, 0) for site in sites.ids], dtype=np.int64)
    for unknown in count_by_id:
        raise InputError(
            f"The plan names the {kind} {unknown!r}, which is not among the candidates. "
            f"{suggest(unknown, sites.ids)}"
        )
    return counts
