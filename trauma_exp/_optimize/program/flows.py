"""Where the program sends patients, once the plan is fixed."""

import numpy as np

from trauma_exp._optimize.program.program import Program
from trauma_exp._optimize.program.solution import AirFlows
from trauma_exp._optimize.program.transport import Transport, transport
from trauma_exp._problem.instance import Instance, demand_days_of, demand_of, return_km_of
from trauma_exp._problem.reach import GROUND
from trauma_exp._support.arrays import Floats, Ints

_GROUND_BONUS = 1e-7  # far below any difference in chance that matters


def best_flows(program: Program, layout: Ints, preference: Floats | float = 0) -> Floats:
    """Patients on each pair. `preference` is a tiny bonus for each pair, to break ties."""
    is_open, helicopters = np.split(layout, [len(program.capacity)])
    value = program.pair_values(helicopters)
    used = (is_open[program.pair_center] > 0) & (value > 0)
    region, sink = program.pair_region[used], (np.cumsum(is_open) - 1)[program.pair_center[used]]
    work = Transport.blank(program.patients, is_open.sum())
    work.value[region, sink] = (value + preference)[used]
    work.capacity[:-1] = program.capacity[is_open > 0]
    transport(work, -np.inf)
    flow = np.zeros(len(value))
    flow[used] = work.flow[sink, region]
    return flow


def air_flows(instance: Instance, program: Program, layout: Ints, flies: Ints) -> AirFlows:
    """Equally good flows prefer the ground, then the shorter trip.

    `flies` is above 0 for each heliport that can send a helicopter.
    """
    demand, problem = demand_of(instance), instance.problem
    reach, region, by_air = demand.reach, demand.pair_region, demand.pair_set != GROUND
    # For each entry of the regions' heliport lists, the next one from there that flies.
    flying = np.append(np.flatnonzero(flies[reach.heliport] > 0), len(reach.heliport))
    entry = flying[np.searchsorted(flying, reach.heliport_start[region])]
    trip_km = reach.center_km + np.where(by_air, np.append(reach.heliport_km, 0)[entry], 0)
    # All the distance bonuses along a chain of centers stay under one ground bonus.
    shortness = 1 - trip_km / (trip_km.max(initial=0) + 1)
    preference = _GROUND_BONUS * (~by_air + shortness / (2 * problem.centers + 2))
    flow = best_flows(program, layout, preference)

    flown = by_air & (flow > 1e-9)
    center, heliport = reach.center[flown], reach.heliport[entry[flown]]
    round_trip_km = trip_km[flown] + return_km_of(instance)[center, heliport]
    return AirFlows(
        patients=flow[flown],
        per_day=flow[flown] / demand_days_of(instance),
        center=center,
        reach_set=demand.pair_set[flown],
        heliport=heliport,
        mission_min=problem.turnaround_min + round_trip_km * problem.min_per_km,
    )
