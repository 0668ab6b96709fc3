"""All that the framework knows of an instance, with the tables that it works out on first use."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from trauma_exp._problem import regions
from trauma_exp._problem.calls import Calls, Places, Times, road_rows
from trauma_exp._problem.demand import Demand, build_demand
from trauma_exp._problem.dispatch_rule import DispatchRule
from trauma_exp._problem.flying_hours import DAYLIGHT
from trauma_exp._problem.geometry import distances_km
from trauma_exp._problem.ground import GroundTravel
from trauma_exp._problem.operations.aircraft import Aircraft
from trauma_exp._problem.operations.clock import utc_of_calls
from trauma_exp._problem.operations.duty import Duty, Roster
from trauma_exp._problem.operations.no_fly import Downtime, NoFly, synthetic_weather
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.reach import Reach
from trauma_exp._problem.roads import Roads
from trauma_exp._problem.sites import Centers, Heliports
from trauma_exp._problem.worlds import PAPERS_WORLD, World
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.kept import kept


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Background:
    """What an instance holds beyond its public fields. `with_background` sets it."""

    roads: Roads | None = None
    places: Places | None = None  # the exact demand, where the calls were drawn from it
    residents: Places | None = None  # who lives where; they are counted, and not planned for
    dates: Times | None = None  # the days that count; by default from the first call to the last
    time_zone: str | None = None  # of calls that have no offsets
    no_fly_log: NoFly | None = None
    today: Plan | None = None  # what `problem.max_changes` is counted against
    seed: int = 0  # `instance.seed`, which fixes the synthetic weather
    seed_draws_calls: bool = False  # as in a random region, or under `instance.scale`
    world: World = PAPERS_WORLD  # whose defaults the problem was posed with
    dispatch: DispatchRule = field(default_factory=DispatchRule)
    built_in: bool = False  # then the calls alone settle their zone, regions and dates


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class InstanceTables(Background):
    """An instance's fields, public and not, and its tables. `tables_of(instance)` gives it."""

    problem: Problem
    centers: Centers
    heliports: Heliports
    calls: Calls
    days: int
    planar: bool
    _demands: dict[float | None, Demand] = field(default_factory=dict)

    @cached_property
    def ground(self) -> GroundTravel:
        return GroundTravel.of(self.problem, self.roads)

    @cached_property
    def ground_for_dispatch(self) -> GroundTravel:
        """The same, with a map routed out to the longest trip if the rule may drive the late."""
        if not self.roads or (self.dispatch.is_built_in and not self.dispatch.carries_the_late):
            return self.ground
        longest_drive = self.problem.longest_trip_min - self.ground.overhead_min
        return GroundTravel.of(self.problem, self.roads.reaching(longest_drive))

    @cached_property
    def aircraft(self) -> Aircraft:
        return Aircraft.of(self.heliports, self.problem)

    @cached_property
    def counted_dates(self) -> Times:
        """The dates that the calls stand for, empty ones included."""
        date = self.calls.date
        return np.arange(date.min(), date.max() + 1) if self.dates is None else self.dates

    @cached_property
    def roster(self) -> Roster:
        """Each heliport's flying hours, and the no-fly periods: the log's, or synthetic weather."""
        problem, no_fly = self.problem, self.no_fly_log
        if no_fly is None and problem.no_fly_share:
            weather = problem.no_fly_share, problem.no_fly_spell_hours
            no_fly = synthetic_weather(self.counted_dates, *weather, self.seed)
        own_hours = self.heliports.own_flying_hours.tolist()
        hours = tuple(own or problem.flying_hours for own in own_hours)
        downtime = None
        if problem.downtime_share:
            spells = problem.downtime_share, problem.no_fly_spell_hours
            downtime = Downtime(self.heliports.ids, self.counted_dates, *spells, self.seed)
        return Roster(hours, no_fly, self.time_zone, downtime)

    @cached_property
    def duty(self) -> Duty:
        """Which heliports are on duty for each call."""
        return self.roster.duty(self.calls)

    @cached_property
    def return_km(self) -> Floats:
        """The flight back from each center to each heliport, as `[center, heliport]`."""
        centers, heliports = self.centers.position, self.heliports.position
        known, key = _last_return_km(self.centers), (heliports.tobytes(), self.planar)
        if key not in known:  # a country's is large, so the held-out days share it
            known.clear()
            km = np.empty((len(centers), len(heliports)))
            for rows in np.array_split(np.arange(len(km)), 1 + km.size // 1_000_000):
                km[rows] = distances_km(centers[rows], heliports, self.planar)
            km.setflags(write=False)
            known[key] = km
        return known[key]

    @cached_property
    def call_reach(self) -> Reach:
        """Which sites reach each call in time, on duty or not.

        It is kept with the calls, since the instances of a sweep often differ only in budgets.
        """
        known = _last_reach(self.calls)
        sites = self.centers.position, self.heliports.position, self.aircraft.range_km
        key = *(array.tobytes() for array in sites), self.roads, self.ground.limit, self.planar
        if (reach := known.get(key)) is None:
            known.clear()
            reach = known[key] = self._reach(self.calls.position, road_rows(self.calls))
        return reach

    def demand(self, cell_km: float | None = None) -> Demand:
        """Return the program's demand cells and their pairs with centers.

        `cell_km` is a grid in place of the problem's, and 0 is none. A road table allows no grid.
        """
        if cell_km not in self._demands:
            # The periods of single heliports would split the regions without end.
            duty = self.roster.duty(self.calls, shared_only=True)
            found = self._regions(duty, cell_km)
            reach = self._reach(found.position, found.road_row, Duty(found.pattern, duty.on_duty))
            self._demands[cell_km] = build_demand(found, reach, len(self.heliports))
        return self._demands[cell_km]

    @property
    def demand_days(self) -> float:
        """The days that the demand cells' patients stand for."""
        if self.places:
            return float(self.places.weight.sum()) * self.days / len(self.calls)
        return self.days

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all the data that bears on the answer, however its files were saved.

        The problem's settings are no part of it, but they decide what bears: the zone counts by
        daylight, and the regions under a floor. Stored runs pool by it, so it must stay as it is.
        """
        calls, centers, heliports = self.calls, self.centers, self.heliports
        digest = hashlib.sha256(repr((centers.ids, heliports.ids, self.days, self.planar)).encode())
        arrays: list[np.ndarray] = [calls.time.view(np.int64), calls.minute, calls.position]
        arrays += [centers.position, centers.fixed, np.nan_to_num(centers.own_capacity, nan=-1)]
        arrays += [heliports.position, heliports.min_helicopters, heliports.max_helicopters]
        if self.roads and self.ground.source == "map":
            digest.update(self.roads.network_id.encode())  # its table changes with the time limit
        elif self.roads and (road_row := road_rows(calls)) is not None:
            digest.update(self.roads.unit.encode())
            arrays += [self.roads.length, road_row.astype(np.int64)]
        if self.places:
            arrays += [self.places.position, self.places.weight]
        own = [centers.own_cost, heliports.own_cost]
        own += [heliports.own_air_speed_kmh, heliports.own_takeoff_min]
        if not np.isnan(np.concatenate(own)).all() or any(heliports.own_flying_hours):
            digest.update(repr(heliports.own_flying_hours.tolist()).encode())
            arrays += [np.nan_to_num(column, nan=-1) for column in own]
        if log := self.no_fly_log:
            periods = np.array([log.start.view(np.int64), log.end.view(np.int64), log.heliport])
            arrays.append(np.unique(periods, axis=1))
        if calls.observed:
            arrays += calls.observed.arrays()
        if self.seed and (self.problem.no_fly_share or self.problem.downtime_share):
            arrays.append(np.array([self.seed]))
        if (external := np.append(centers.external, heliports.external)).any():
            arrays.append(external)
        for array in arrays + ([] if self.built_in else self._data_that_may_bear()):
            digest.update(np.ascontiguousarray(array).data)
        return digest.hexdigest()[:16]

    @property
    def cache_key(self) -> tuple[object, ...]:
        """Equal for instances that pose the same question."""
        return self.fingerprint, self.problem, self.today

    def _data_that_may_bear(self) -> list[np.ndarray]:
        calls, arrays = self.calls, []
        by_the_sun = DAYLIGHT in self.roster.hours
        in_utc = self.no_fly_log is not None and self.no_fly_log.in_utc
        if (by_the_sun or in_utc) and (utc := utc_of_calls(calls, self.time_zone)) is not None:
            arrays += [utc.astype(calls.time.dtype).view(np.int64), np.array([in_utc])]
        if by_the_sun:
            arrays.append(self.counted_dates.view(np.int64))
        if self.problem.region_floor and calls.region:
            # Regions are numbered by their first calls, so that only the grouping counts.
            _, first, region = np.unique(calls.region.codes, return_index=True, return_inverse=True)
            arrays.append(first[region].astype(np.int64))
        return arrays

    def _regions(self, duty: Duty, cell_km: float | None) -> regions.Regions:
        problem, planar, by_table = self.problem, self.planar, self.ground.source == "table"
        if self.places:
            exact = regions.regions_of_places(self.places, duty)
            if by_table or not cell_km:
                return exact
            return regions.merged_by_cell(exact, cell_km, planar)
        each = regions.regions_of_calls(self.calls, duty)
        if by_table:
            return regions.merged_by_road(each, planar)
        if cell_km is None and regions.distinct_positions(each) > problem.grid_above:
            cell_km = problem.grid_km
        if cell_km:
            return regions.merged_by_cell(each, cell_km, planar)
        return regions.merged_by_position(each)

    def _reach(self, position: Floats, road_row: Ints | None, duty: Duty | None = None) -> Reach:
        from trauma_exp._problem.reach_builder import SiteRanges, build_reach  # loads the compiler

        ranges = SiteRanges(
            centers=self.centers.position,
            heliports=self.heliports.position,
            range_km=self.aircraft.range_km,
            roads=self.roads,
            ground_limit=self.ground.limit,
            planar=self.planar,
        )
        return build_reach(ranges, position, road_row, duty)


@kept
def _last_return_km(centers: Centers) -> dict[object, Floats]:
    return {}


@kept
def _last_reach(calls: Calls) -> dict[object, Reach]:
    return {}
