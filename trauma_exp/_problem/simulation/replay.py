"""The replay is the simulation compiled: one pass over the calls, with no event queue.

`replay(tables, layout, memory, first, end, most, trips)` returns what the calls `first:end` lose,
in patients, and gives up past `most`. Blank `trips` are filled in, and empty ones ask only for that
sum. Compiled code can call it too, and only the rule that the tables are for is compiled.
"""

from typing import Any

import numpy as np

from trauma_exp._problem.calls import road_rows
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.layout import layout_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.reach import Reach, owners_of
from trauma_exp._problem.simulation.replay_fastest import replay_fastest
from trauma_exp._problem.simulation.replay_paper import replay_paper
from trauma_exp._problem.simulation.replay_tables import ReplayMemory, ReplayTables
from trauma_exp._problem.simulation.trip_lists import TripLists
from trauma_exp._problem.simulation.trips import Trips
from trauma_exp._support.arrays import Floats
from trauma_exp._support.compiled import chosen_by_type

_MOST_PAIRS_KEPT = 10_000_000  # of a call and a site; past this, a plan lists only its own sites

_KERNELS: dict[type, Any] = {Reach: replay_paper, TripLists: replay_fastest}
replay = chosen_by_type("reach", _KERNELS)


def simulate_compiled(instance: Instance, plan: Plan) -> Trips:
    """Replay all calls by the compiled twin of the instance's rule."""
    patients, layout = len(instance.calls), layout_of(instance, plan)
    if not tables_of(instance).dispatch.carries_the_late:
        tables = ReplayTables.of(instance)._replace(ground_min=_ground_min(instance))
    elif patients * len(layout) <= _MOST_PAIRS_KEPT:
        tables = ReplayTables.of(instance)
    else:
        in_use = map(np.flatnonzero, np.split(layout, [len(instance.centers)]))
        tables = ReplayTables.of(instance, TripLists.of(instance, *in_use))
    trips = Trips.blank(patients)
    replay(tables, layout, ReplayMemory.of(instance, plan.fleet), 0, patients, np.inf, trips)
    return trips


def _ground_min(instance: Instance) -> Floats:
    ground, reach = tables_of(instance).ground, tables_of(instance).call_reach
    if not ground.has_minutes:
        return np.zeros(0)
    rows = road_rows(instance.calls)
    rows = None if rows is None else rows[owners_of(reach.center_start)]
    return np.array(ground.minutes(ground.lengths(reach.center_km, rows, reach.center)), float)
