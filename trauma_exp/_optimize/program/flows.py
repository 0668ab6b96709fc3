"""Once the plan is fixed, these functions say where the program sends its patients."""

import math

import numpy as np

from trauma_exp._optimize.program.program import Program, weight_of_a_call
from trauma_exp._optimize.program.routes import flights_of
from trauma_exp._optimize.program.solution import AirFlows
from trauma_exp._optimize.program.transport import Transport, transport
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.reach import GROUND
from trauma_exp._support.arrays import Floats, Ints

_GROUND_BONUS = 1e-7  # far below any difference in chance that matters


def best_flows(program: Program, layout: Ints, preference: Floats | float = 0) -> Floats:
    """Return the patients on each pair. `preference` is a tiny bonus a pair, to break ties."""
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


def value_and_driven(program: Program, layout: Ints) -> tuple[float, float]:
    """Return the plan's objective, and the most patients that go by ground in flows worth that."""
    on_ground = program.pair_set == GROUND
    flow = best_flows(program, layout, _GROUND_BONUS * on_ground)
    value = program.pair_values(layout[len(program.capacity) :])
    return float(flow @ value), float(flow @ on_ground)


def objective_in_weights(instance: Instance, program: Program, layout: Ints) -> float:
    """Return the plan's value in the user's unit, free of the rounding in `program.patients`."""
    flow = best_flows(program, layout)
    value = flow * program.pair_values(layout[len(program.capacity) :])
    region = program.pair_region[flow > 0]
    weight = tables_of(instance).demand().regions.patients[region]
    return math.fsum(value[flow > 0] / program.patients[region] * weight)


def air_flows(instance: Instance, program: Program, layout: Ints, flies: Ints) -> AirFlows:
    """Equally good flows prefer the ground, then the shorter trip.

    `flies` is above 0 for each heliport that can send a helicopter.
    """
    demand = tables_of(instance).demand()
    center, by_air = demand.reach.center, demand.pair_set != GROUND
    flights = flights_of(instance, demand, np.flatnonzero(by_air & (layout[center] > 0)))
    usable = np.flatnonzero(flies[flights.heliport] > 0)
    pair, first = np.unique(flights.pair[usable], return_index=True)
    first = usable[first]  # for each of those pairs, the flight that arrives soonest
    trip_km = np.array(demand.reach.center_km, float)
    trip_km[pair] = flights.trip_km[first]
    # All the distance bonuses along a chain of centers stay under one ground bonus.
    shortness = 1 - trip_km / (trip_km.max(initial=0) + 1)
    preference = _GROUND_BONUS * (~by_air + shortness / (2 * instance.most_centers + 2))
    flow = best_flows(program, layout, preference)[pair]

    flown = flow > 1e-9
    return AirFlows(
        patients=flow[flown] * weight_of_a_call(instance),
        per_day=flow[flown] / instance.days,
        center=center[pair[flown]],
        reach_set=demand.pair_set[pair[flown]],
        heliport=flights.heliport[first[flown]],
        mission_min=flights.mission_min[first[flown]],
    )
