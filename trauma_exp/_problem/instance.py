"""What a solver is given. The framework reads the rest of an instance through `tables_of`."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from trauma_exp._problem.calls import Calls
from trauma_exp._problem.geometry import distances_km
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.sites import Centers, Heliports, Sites, own_or
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._problem.tables import Background, InstanceTables
from trauma_exp._support.arrays import Bools, Floats, Ints, read_only
from trauma_exp._support.errors import InputError, suggest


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
    _background: Background = field(default_factory=Background)

    @property
    def reach_sets(self) -> Bools:
        """The distinct reach sets of the demand cells: `[set, heliport]` is true for a member."""
        return self._tables.demand().reach_sets

    @cached_property
    def capacity(self) -> Floats:
        """Patients a day, per center; inf where there is no limit."""
        return own_or(self.centers.own_capacity, self.problem.capacity)

    @cached_property
    def duty_hours(self) -> Floats:
        """Per heliport, its mean hours a day on duty, net of no-fly periods. At most 24."""
        tables = self._tables
        return tables.roster.hours_a_day(self.calls, tables.counted_dates, self.heliports.position)

    @property
    def most_centers(self) -> int:
        """The most centers that a plan may list: `problem.centers`, and the external ones."""
        external = int((self.centers.external & self.centers.fixed).sum())
        most = self.problem.centers + external
        return min(most, len(self.centers)) if external else most

    @property
    def most_helicopters(self) -> int:
        """The most helicopters that a plan may list: `problem.helicopters`, and external ones."""
        heliports = self.heliports
        return self.problem.helicopters + int(heliports.min_helicopters[heliports.external].sum())

    def open_centers(self, plan: Plan) -> Bools:
        """Say for each center whether the plan opens it."""
        return _counts(self.centers, dict.fromkeys(plan.centers, 1), "center") > 0

    def helicopters(self, plan: Plan) -> Ints:
        """Count the plan's helicopters at each heliport."""
        return _counts(self.heliports, dict(plan.helicopters), "heliport")

    def center_km(self, calls: Any = slice(None)) -> Floats:
        """Measure the straight lines `[call, center]`, for all calls or those that are indexed."""
        return self._km_to(self.centers, calls)

    def heliport_km(self, calls: Any = slice(None)) -> Floats:
        """Measure the straight lines `[call, heliport]`, for all calls or those indexed."""
        return self._km_to(self.heliports, calls)

    def _km_to(self, sites: Sites, calls: Any) -> Floats:
        try:
            position = self.calls.position[calls].reshape(-1, 2)
        except (IndexError, ValueError) as error:
            raise InputError(f"calls must be row numbers, a slice or a mask: {error}.") from None
        what = f"The distances from {len(position):,} calls to {len(sites):,} sites"
        require_memory(32 * len(position) * len(sites), what, "Ask for some calls at a time.")
        return distances_km(position, sites.position, self.planar)

    @cached_property
    def _tables(self) -> InstanceTables:
        public = {f.name: getattr(self, f.name) for f in fields(self) if f.name != "_background"}
        return InstanceTables(**public, **vars(self._background))

    def __repr__(self) -> str:
        return (
            f"<Instance: {len(self.calls):,} calls on {self.days} days, "
            f"{len(self.centers)} centers, {len(self.heliports)} heliports>"
        )


def tables_of(instance: Instance) -> InstanceTables:
    """Return what the framework knows of the instance. Its members are no part of the API."""
    return instance._tables


def with_background(instance: Instance, **changes: Any) -> Instance:
    """Return the same instance, with other values for fields of its `Background`."""
    return replace(instance, _background=replace(instance._background, **changes))


def own_counts(instance: Instance, plan: Plan) -> tuple[int, int]:
    """Count the plan's centers and helicopters as the budgets do, without the external ones."""
    centers = instance.open_centers(plan)[~instance.centers.external].sum()
    return int(centers), int(instance.helicopters(plan)[~instance.heliports.external].sum())


def with_budgets_of(instance: Instance, plan: Plan) -> Instance:
    """Return the same calls and sites, with budgets and site limits that the plan meets."""
    centers, heliports = instance.centers, instance.heliports
    stationed, (own_centers, fleet) = instance.helicopters(plan), own_counts(instance, plan)
    least = np.minimum(heliports.min_helicopters, stationed)
    most = np.maximum(heliports.max_helicopters, stationed)
    return replace(
        instance,
        problem=replace(instance.problem, centers=max(1, own_centers), helicopters=fleet),
        centers=replace(centers, fixed=read_only(centers.fixed & instance.open_centers(plan))),
        heliports=replace(
            heliports,
            min_helicopters=read_only(np.where(heliports.external, stationed, least)),
            max_helicopters=read_only(np.where(heliports.external, stationed, most)),
        ),
    )


def _counts(sites: Sites, count_by_id: dict[str, int], kind: str) -> Ints:
    counts = np.array([count_by_id.pop(site, 0) for site in sites.ids], dtype=np.int64)
    for unknown in count_by_id:
        raise InputError(
            f"The plan names the {kind} {unknown!r}, which is not among the candidates. "
            f"{suggest(unknown, sites.ids)}"
        )
    return counts
