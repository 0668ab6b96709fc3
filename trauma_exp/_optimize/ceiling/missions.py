"""In this assignment LP of single calls, missions that overlap need a helicopter each.

With u_ih for "heliport h flies call i", and z_h for its helicopters:

    Σ_{j: H_ij ⊆ S} x_ij ≤ Σ_{h in S} u_ih      for each reach set S of call i
    Σ_{i under way at t} u_ih ≤ z_h             for each heliport and call time t

A mission is taken at its shortest, and flights to a full center are left out. Both only relax it.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from trauma_exp._optimize.ceiling.assignment import assignment, block
from trauma_exp._optimize.ceiling.classes import CallClasses, may_fly, options_of, usable_pairs
from trauma_exp._optimize.program.linear import LinearProgram
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.reach import GROUND, entries_of, owners_of, starts_of
from trauma_exp._problem.simulation.trips import SLACK_MIN
from trauma_exp._support.arrays import Floats, Ints

_PRICES_FASTER = 3  # than in the plain LP; the bound then falls soonest
_MOST_ROWS_A_MISSION = 12  # on average; where calls are denser, rows are left out


class _PossibleMissions(NamedTuple):
    """There is a row for each u, a call and a heliport that may fly it, in the calls' order."""

    entry: Ints  # among the calls' heliports
    heliport: Ints
    start: Floats  # minutes
    end: Floats  # at the soonest


def with_missions(instance: Instance) -> LinearProgram:
    day = np.unique(instance.calls.day, return_inverse=True)[1]
    each_call = CallClasses(options_of(instance), np.ones(len(day)), day)
    plain = assignment(instance, each_call, days=np.ones(day.max() + 1, int))
    flights = _flights(instance)
    flown, by_someone = _reach_set_rows(instance, flights, columns=len(plain.gain))
    under_way, heliport = _overlap_rows(flights)
    fleet = len(instance.centers) + heliport
    shape = len(fleet), len(plain.gain)
    stationed = block(np.ones(len(fleet)), np.arange(len(fleet)), fleet, shape)
    rows = [[plain.rows, None], [flown, -by_someone], [-stationed, under_way]]
    more_rows, u = flown.shape[0] + len(fleet), len(flights.entry)
    return LinearProgram(
        gain=np.append(plain.gain, np.zeros(u)),
        rows=sparse.block_array(rows, format="csr"),
        limit=np.append(plain.limit, np.zeros(more_rows)),
        lower=np.append(plain.lower, np.zeros(u)),
        upper=np.append(plain.upper, np.ones(u)),
        row_weight=_PRICES_FASTER * np.append(plain.row_weight, np.ones(more_rows)),
    )


def _flights(instance: Instance) -> _PossibleMissions:
    reach = tables_of(instance).call_reach
    by_air = np.flatnonzero(reach.reach_set_size != GROUND)
    first = reach.heliport_start[owners_of(reach.center_start)[by_air]]
    onward_km = np.full(len(reach.heliport), np.inf)  # from the patient, by a center, back home
    for rank in range(reach.reach_set_size.max(initial=0)):
        in_set = reach.reach_set_size[by_air] > rank
        pair, entry = by_air[in_set], first[in_set] + rank
        home_km = tables_of(instance).return_km[reach.center[pair], reach.heliport[entry]]
        np.minimum.at(onward_km, entry, reach.center_km[pair] + home_km)
    entry = np.flatnonzero(may_fly(instance))
    heliport, round_trip_km = reach.heliport[entry], (reach.heliport_km + onward_km)[entry]
    start = instance.calls.minute[owners_of(reach.heliport_start)[entry]]
    end = start + tables_of(instance).aircraft.mission_min(heliport, round_trip_km) - 2 * SLACK_MIN
    return _PossibleMissions(entry, heliport, start, end)


def _reach_set_rows(
    instance: Instance, flights: _PossibleMissions, columns: int
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Return both sides of the first rows. A call's air pairs come last, in ever smaller sets."""
    reach, pairs = tables_of(instance).call_reach, np.flatnonzero(usable_pairs(instance))
    call, size = owners_of(reach.center_start)[pairs], reach.reach_set_size[pairs]
    is_new_set = (np.diff(call, prepend=-1) != 0) | (np.diff(size, prepend=GROUND) != 0)
    first = np.flatnonzero(is_new_set & (size != GROUND))
    first_x, end_x = first, call.searchsorted(call[first], side="right")
    entries = reach.heliport_start[call[first]]
    first_u, end_u = flights.entry.searchsorted([entries, entries + size[first]])
    before_x = columns - len(pairs)
    return (
        _runs(before_x + first_x, before_x + end_x, columns),
        _runs(first_u, end_u, len(flights.entry)),
    )


def _overlap_rows(flights: _PossibleMissions) -> tuple[sparse.csr_array, Ints]:
    """Return `[row, u]`, and each row's heliport. Only the moments just before a return matter."""
    tables, heliports = [sparse.csr_array((0, len(flights.entry)))], []
    for h in np.unique(flights.heliport):
        own = np.flatnonzero(flights.heliport == h)
        # The last call to come while each mission is under way; at the least, its own.
        last = np.maximum(flights.start[own].searchsorted(flights.end[own]) - 1, range(len(own)))
        moments = np.unique(last)
        met = moments.searchsorted(last, "right") - moments.searchsorted(range(len(own)))
        moments = moments[:: 1 + int(met.mean() // _MOST_ROWS_A_MISSION)]
        first, end = moments.searchsorted(range(len(own))), moments.searchsorted(last, "right")
        table = _runs(first, end, len(moments)).T.tocoo()
        tables.append(
            block(table.data, table.row, own[table.col], (len(moments), len(flights.entry)))
        )
        heliports += [h] * len(moments)
    return sparse.vstack(tables, format="csr"), np.array(heliports, int)


def _runs(first: Ints, end: Ints, columns: int) -> sparse.csr_array:
    """Return a row for each run, with ones in the columns `first:end`."""
    start, column = starts_of(end - first), entries_of(first, end - first)
    return sparse.csr_array((np.ones(len(column)), column, start), shape=(len(first), columns))
