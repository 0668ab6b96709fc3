"""An excerpt of a replay's tables holds only some of the calls, or some of the sites.

A replay of the excerpt gives what one of the whole would, and reads far less.
"""

from typing import Any

import numpy as np

from trauma_exp._problem.reach import Reach, entries_of, reach_with, starts_of
from trauma_exp._problem.simulation.replay_tables import ReplayTables
from trauma_exp._problem.simulation.trip_lists import TripLists
from trauma_exp._support.arrays import Bools, Ints

_LISTS = ("drives", "centers", "heliports")  # the fields of `TripLists` that list sites


def with_calls(tables: ReplayTables, calls: Ints) -> ReplayTables:
    reach = tables.reach
    if isinstance(reach, TripLists):
        lists = {name: _lists_of(getattr(reach, name), calls) for name in _LISTS}
        reach = reach._replace(**lists)
    else:
        center_start, pairs = _runs(reach.center_start, calls)
        heliport_start, bases = _runs(reach.heliport_start, calls)
        reach = _taken(reach, pairs, "center", "center_km", "reach_set_size")
        reach = _taken(reach, bases, "heliport", "heliport_km")
        reach = _changed(reach, center_start=center_start, heliport_start=heliport_start)
    return _taken(tables, calls, "minute", "day", "pattern", "region")._replace(reach=reach)


def with_sites(tables: ReplayTables, centers: Bools, heliports: Bools) -> ReplayTables:
    """The sites that are kept are numbered anew, in the same order."""
    columns = [name for name, value in tables.aircraft._asdict().items() if np.ndim(value)]
    return _changed(
        tables,
        capacity=tables.capacity[centers],
        return_km=tables.return_km[np.ix_(centers, heliports)],
        on_duty=tables.on_duty[:, heliports],
    )._replace(
        reach=_reach_with(tables.reach, centers, heliports),
        aircraft=_taken(tables.aircraft, heliports, *columns),
    )


def _lists_of(lists: Any, calls: Ints) -> Any:
    start, entries = _runs(lists.start, calls)
    return _changed(_taken(lists, entries, *lists._fields[1:]), start=start)


def _lists_with(lists: Any, sites: Bools) -> Any:
    entries = np.flatnonzero(sites[lists.site])
    kept = _taken(lists, entries, *lists._fields[1:])
    numbers = np.cumsum(sites) - 1
    return _changed(kept, start=entries.searchsorted(lists.start), site=numbers[kept.site])


def _reach_with(reach: Reach | TripLists, centers: Bools, heliports: Bools) -> Reach | TripLists:
    if isinstance(reach, TripLists):
        sites = zip(_LISTS, (centers, centers, heliports), strict=True)
        return reach._replace(**{name: _lists_with(getattr(reach, name), of) for name, of in sites})
    kept = reach_with(reach, centers[reach.center], heliports[reach.heliport])
    center, heliport = np.cumsum(centers)[kept.center] - 1, np.cumsum(heliports)[kept.heliport] - 1
    return _changed(reach, **kept._replace(center=center, heliport=heliport)._asdict())


def _runs(start: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """Return where the chosen runs start when they are laid end to end, and their entries."""
    lengths = start[chosen + 1] - start[chosen]
    return starts_of(lengths), entries_of(start[chosen], lengths)


def _taken(tables: Any, rows: Ints | Bools, *names: str) -> Any:
    return _changed(tables, **{name: getattr(tables, name)[rows] for name in names})


def _changed(tables: Any, **arrays: np.ndarray) -> Any:
    """Each array is made just like the one that it replaces, or numba would compile anew."""
    for name, array in arrays.items():
        old = getattr(tables, name)
        arrays[name] = np.ascontiguousarray(array, old.dtype)
        arrays[name].setflags(write=old.flags.writeable)
    return tables._replace(**arrays)
