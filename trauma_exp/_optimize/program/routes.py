"""Routes say who reaches whom, as flat lists for a solver's own model."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.program.program import in_calls
from trauma_exp._problem.demand import Demand
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.reach import GROUND, entries_of
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.arrays import Floats, Ints, freeze_arrays
from trauma_exp._support.errors import InputError


@dataclass(frozen=True, eq=False)
class Routes:
    """Demand cells, and every way to bring their patients to a center in time.

    A region is a place and a pattern of duty, so its routes name only heliports that are on duty
    for its patients. A region's routes are in a row, in the simulation's order: by ground before
    by air, the nearer center first, and then the helicopter that arrives sooner.

    Attributes:
        per_day: Per region, its patients a day.
        position: Per region, `(lat, lon)` or `(x_km, y_km)`; shape `(regions, 2)`.
        days: What turns patients a day into the unit of `Solution.objective`.
        region: Per route, an index into `per_day`.
        center: Per route, an index into `instance.centers.ids`.
        heliport: Per route, an index into `instance.heliports.ids`; -1 by ground.
        mission_min: Per route, the minutes that a patient keeps a helicopter busy; 0 by ground.
    """

    per_day: Floats
    position: Floats
    days: float
    region: Ints
    center: Ints
    heliport: Ints
    mission_min: Floats

    def __post_init__(self) -> None:
        freeze_arrays(self)


class Flights(NamedTuple):
    """There is an entry for each heliport of a pair's reach set, by pair and then by arrival."""

    pair: Ints
    heliport: Ints
    trip_km: Floats  # heliport to patient to center
    mission_min: Floats


def routes_of(instance: Instance, cell_km: float | None = None) -> Routes:
    if cell_km is not None and not (isinstance(cell_km, Real) and 0 <= cell_km < math.inf):
        raise InputError(f"cell_km is {cell_km!r}; give a number of km, or 0 for no grid.")
    demand = tables_of(instance).demand(cell_km)
    driven = np.flatnonzero(demand.pair_set == GROUND)
    flights = flights_of(instance, demand, np.flatnonzero(demand.pair_set != GROUND))
    pair = np.append(driven, flights.pair)
    order = np.argsort(pair, kind="stable")
    return Routes(
        per_day=in_calls(instance, demand.regions.patients) / instance.days,
        position=demand.regions.position,
        days=tables_of(instance).demand_days,
        region=demand.pair_region[pair[order]],
        center=demand.reach.center[pair[order]].astype(np.int64),
        heliport=np.append(np.full(len(driven), GROUND), flights.heliport)[order],
        mission_min=np.append(np.zeros(len(driven)), flights.mission_min)[order],
    )


def flights_of(instance: Instance, demand: Demand, pairs: Ints) -> Flights:
    """List the flights of `pairs`, which are air pairs in their order."""
    reach, aircraft = demand.reach, tables_of(instance).aircraft
    size = reach.reach_set_size[pairs].astype(np.int64)
    advice = "Use larger cells, or fewer candidate sites."
    require_memory(100 * size.sum(), f"A list of {size.sum():,} routes by air", advice)
    pair = np.repeat(pairs, size)
    entry = entries_of(reach.heliport_start[demand.pair_region[pairs]], size)
    if aircraft.is_mixed:
        takeoff_min, min_per_km = (of[reach.heliport] for of in aircraft[:2])
        arrival_min = takeoff_min + reach.heliport_km * min_per_km
        entry = entry[np.lexsort((reach.heliport[entry], arrival_min[entry], pair))]
    heliport, trip_km = reach.heliport[entry], reach.heliport_km[entry] + reach.center_km[pair]
    round_trip_km = trip_km + tables_of(instance).return_km[reach.center[pair], heliport]
    return Flights(pair, heliport, trip_km, aircraft.mission_min(heliport, round_trip_km))
