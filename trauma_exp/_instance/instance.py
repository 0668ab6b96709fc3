"""What a solver is given."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trauma_exp._instance.demand import Demand, build_demand, regions_of_calls, regions_of_places
from trauma_exp._instance.reach import Reach, build_reach
from trauma_exp._model.arrays import Bools, Floats, Ints, read_only
from trauma_exp._model.calls import Calls, Places
from trauma_exp._model.errors import InputError, suggest
from trauma_exp._model.geometry import distances_km
from trauma_exp._model.plan import Plan
from trauma_exp._model.problem import Problem
from trauma_exp._model.roads import Roads
from trauma_exp._model.sites import Centers, Heliports, Sites


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Instance:
    """Calls, candidate sites and the problem's settings. It holds no held-out call.

    An array "per heliport" or "per center" is in the order of `heliports.ids` or `centers.ids`.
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
        return self._demand.reach_sets

    @cached_property
    def capacity(self) -> Floats:
        """Patients a day, per center."""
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

    def _with_budgets_of(self, plan: Plan) -> "Instance":
        """The same calls and sites, with budgets and site limits that the plan meets."""
        stationed = self.helicopters(plan)
        return replace(
            self,
            problem=replace(
                self.problem, centers=max(1, len(plan.centers)), helicopters=plan.fleet
            ),
            centers=replace(
                self.centers, fixed=read_only(self.centers.fixed & self.open_centers(plan))
            ),
            heliports=replace(
                self.heliports,
                min_helicopters=read_only(np.minimum(self.heliports.min_helicopters, stationed)),
                max_helicopters=read_only(np.maximum(self.heliports.max_helicopters, stationed)),
            ),
        )

    @cached_property
    def _fingerprint(self) -> str:
        """Equal for equal data, however its files were saved. The problem is no part of it."""
        calls, centers, heliports = self.calls, self.centers, self.heliports
        digest = hashlib.sha256(repr((centers.ids, heliports.ids, self.days, self.planar)).encode())
        arrays: list[np.ndarray] = [calls.time.view(np.int64), calls.minute, calls.position]
        arrays += [centers.position, centers.fixed, np.nan_to_num(centers.own_capacity, nan=-1)]
        arrays += [heliports.position, heliports.min_helicopters, heliports.max_helicopters]
        if self._roads and calls.place:
            digest.update(self._roads.unit.encode())
            arrays += [self._roads.length, calls.place.codes.astype(np.int64)]
        if self._places:
            arrays += [self._places.position, self._places.weight]
        for array in arrays:
            digest.update(np.ascontiguousarray(array).data)
        return digest.hexdigest()[:16]

    @cached_property
    def _demand(self) -> Demand:
        by_road = self._roads is not None
        if self._places:
            regions = regions_of_places(self._places, by_road)
        else:
            regions = regions_of_calls(self.calls, self.problem, self.planar, by_road)
        reach = self._reach_of(regions.position, regions.place)
        return build_demand(regions, reach, len(self.heliports))

    @property
    def _demand_days(self) -> float:
        """The days that the demand regions' patients stand for."""
        if self._places:
            return float(self._places.weight.sum()) * self.days / len(self.calls)
        return self.days

    @cached_property
    def _call_reach(self) -> Reach:
        place = self.calls.place
        return self._reach_of(self.calls.position, place.codes if place else None)

    @cached_property
    def _return_km(self) -> Floats:
        """`[center, heliport]`"""
        return read_only(distances_km(self.centers.position, self.heliports.position, self.planar))

    def _reach_of(self, position: Floats, place: Ints | None) -> Reach:
        return build_reach(
            position,
            place,
            centers=self.centers.position,
            heliports=self.heliports.position,
            roads=self._roads,
            problem=self.problem,
            planar=self.planar,
        )


def _counts(sites: Sites, count_by_id: dict[str, int], kind: str) -> Ints:
    counts = np.array([count_by_id.pop(site, 0) for site in sites.ids], dtype=np.int64)
    for unknown in count_by_id:
        raise InputError(
            f"The plan names the {kind} {unknown!r}, which is not among the candidates. "
            f"{suggest(unknown, sites.ids)}"
        )
    return counts
