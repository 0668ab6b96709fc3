"""What a solver is given, and the tables that are worked out from it on first use.

`Instance` is public, so what only the framework needs is a function here and no member.
"""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trauma_exp._problem import regions
from trauma_exp._problem.calls import Calls, Places, Times, road_rows
from trauma_exp._problem.demand import Demand, build_demand
from trauma_exp._problem.geometry import distances_km
from trauma_exp._problem.operations.aircraft import Aircraft
from trauma_exp._problem.operations.duty import Duty, Roster
from trauma_exp._problem.operations.no_fly import NoFly, synthetic_weather
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.reach import Reach, ground_limit
from trauma_exp._problem.roads import Roads
from trauma_exp._problem.sites import Centers, Heliports, Sites, own_or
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
    _dates: Times | None = None  # the days that count; by default from the first call to the last
    _time_zone: str | None = None  # of calls that have no offsets
    _no_fly: NoFly | None = None  # the user's log
    _today: Plan | None = None  # what `problem.max_changes` is counted against

    @property
    def reach_sets(self) -> Bools:
        """The distinct reach sets of the demand regions: `[set, heliport]` is true for a member."""
        return demand_of(self).reach_sets

    @cached_property
    def capacity(self) -> Floats:
        """Patients a day, per center; inf where there is no limit."""
        return own_or(self.centers.own_capacity, self.problem.capacity)

    @cached_property
    def duty_hours(self) -> Floats:
        """Per heliport, its mean hours a day on duty, net of no-fly periods. At most 24."""
        return roster_of(self).hours_a_day(self.calls, _dates_of(self), self.heliports.position)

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


def today_of(instance: Instance) -> Plan | None:
    return instance._today


def no_fly_log_of(instance: Instance) -> NoFly | None:
    return instance._no_fly


@kept
def aircraft_of(instance: Instance) -> Aircraft:
    return Aircraft.of(instance.heliports, instance.problem)


@kept
def roster_of(instance: Instance) -> Roster:
    """Each heliport's flying hours, and the no-fly periods: the log's, or synthetic weather."""
    problem, no_fly = instance.problem, instance._no_fly
    if no_fly is None and problem.no_fly_share:
        weather = problem.no_fly_share, problem.no_fly_spell_hours
        no_fly = synthetic_weather(_dates_of(instance), *weather)
    hours = tuple(
        own or problem.flying_hours for own in instance.heliports.own_flying_hours.tolist()
    )
    return Roster(hours, no_fly, instance._time_zone)


@kept
def duty_of(instance: Instance) -> Duty:
    """Who is on duty for each call."""
    return roster_of(instance).duty(instance.calls)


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
    if instance._roads and instance._roads.from_map:
        digest.update(instance._roads.network_id.encode())  # its table changes with the time limit
    elif instance._roads and (road_row := road_rows(calls)) is not None:
        digest.update(instance._roads.unit.encode())
        arrays += [instance._roads.length, road_row.astype(np.int64)]
    if instance._places:
        arrays += [instance._places.position, instance._places.weight]
    own = (
        centers.own_cost,
        heliports.own_cost,
        heliports.own_air_speed_kmh,
        heliports.own_takeoff_min,
    )
    if not np.isnan(np.concatenate(own)).all() or any(heliports.own_flying_hours):
        digest.update(repr(heliports.own_flying_hours.tolist()).encode())
        arrays += [np.nan_to_num(column, nan=-1) for column in own]
    if no_fly := instance._no_fly:
        periods = np.array(
            [no_fly.start.view(np.int64), no_fly.end.view(np.int64), no_fly.heliport]
        )
        arrays.append(np.unique(periods, axis=1))
    for array in arrays:
        digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()[:16]


def demand_of(instance: Instance, cell_km: float | None = None) -> Demand:
    """The program's demand regions and their pairs with centers.

    `cell_km` is a grid in place of the problem's, and 0 is none. A road table allows no grid.
    """
    known = _demands_of(instance)
    if cell_km not in known:
        # The periods of single heliports would split the regions without end.
        duty = roster_of(instance).duty(instance.calls, shared_only=True)
        found = _regions_of(instance, duty, cell_km)
        on_duty = Duty(found.pattern, duty.on_duty)
        reach = _reach_of(instance, found.position, found.road_row, on_duty)
        known[cell_km] = build_demand(found, reach, len(instance.heliports))
    return known[cell_km]


@kept
def _demands_of(instance: Instance) -> dict[float | None, Demand]:
    return {}


def _regions_of(instance: Instance, duty: Duty, cell_km: float | None) -> regions.Regions:
    problem, roads, planar = instance.problem, instance._roads, instance.planar
    by_table = roads is not None and not roads.from_map
    if instance._places:
        exact = regions.regions_of_places(instance._places, duty)
        return regions.merged_by_cell(exact, cell_km, planar) if cell_km and not by_table else exact
    each = regions.regions_of_calls(instance.calls, duty)
    if by_table:
        return regions.merged_by_road(each, planar)
    if cell_km is None and regions.distinct_positions(each) > problem.grid_above:
        cell_km = problem.grid_km
    if cell_km:
        return regions.merged_by_cell(each, cell_km, planar)
    return regions.merged_by_position(each)


def demand_days_of(instance: Instance) -> float:
    """The days that the demand regions' patients stand for."""
    if instance._places:
        return float(instance._places.weight.sum()) * instance.days / len(instance.calls)
    return instance.days


@kept
def call_reach_of(instance: Instance) -> Reach:
    """Who reaches each call, on duty or not.

    It is kept with the calls, since the instances of a sweep often differ only in their budgets.
    """
    calls, known = instance.calls, _last_reach_of(instance.calls)
    sites = instance.centers.position, instance.heliports.position, aircraft_of(instance).range_km
    limit = ground_limit(instance.problem, instance._roads)
    key = *(array.tobytes() for array in sites), instance._roads, limit, instance.planar
    if (reach := known.get(key)) is None:
        known.clear()
        reach = known[key] = _reach_of(instance, calls.position, road_rows(calls))
    return reach


@kept
def _last_reach_of(calls: Calls) -> dict[object, Reach]:
    return {}


@kept
def return_km_of(instance: Instance) -> Floats:
    """`[center, heliport]`"""
    return read_only(
        distances_km(instance.centers.position, instance.heliports.position, instance.planar)
    )


def _reach_of(
    instance: Instance, position: Floats, road_row: Ints | None, duty: Duty | None = None
) -> Reach:
    from trauma_exp._problem.reach_builder import SiteRanges, build_reach  # loads the compiler

    ranges = SiteRanges(
        centers=instance.centers.position,
        heliports=instance.heliports.position,
        range_km=aircraft_of(instance).range_km,
        roads=instance._roads,
        ground_limit=ground_limit(instance.problem, instance._roads),
        planar=instance.planar,
    )
    return build_reach(ranges, position, road_row, duty)


def _dates_of(instance: Instance) -> Times:
    date = instance.calls.date
    return np.arange(date.min(), date.max() + 1) if instance._dates is None else instance._dates


def _counts(sites: Sites, count_by_id: dict[str, int], kind: str) -> Ints:
    counts = np.array([count_by_id.pop(site, 0) for site in sites.ids], dtype=np.int64)
    for unknown in count_by_id:
        raise InputError(
            f"The plan names the {kind} {unknown!r}, which is not among the candidates. "
            f"{suggest(unknown, sites.ids)}"
        )
    return counts
