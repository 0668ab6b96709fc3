"""All of a planner's tables, read and checked against each other."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from trauma_exp._inputs.reading.demand import read_calls, read_places
from trauma_exp._inputs.reading.placement import Located, check_placement
from trauma_exp._inputs.reading.roads import read_roads
from trauma_exp._inputs.reading.roles import ROLES
from trauma_exp._inputs.reading.settings import FileSettings
from trauma_exp._inputs.reading.sites import read_centers, read_heliports
from trauma_exp._inputs.reading.source import Source
from trauma_exp._problem.calls import Calls, Labels, Places
from trauma_exp._problem.roads import Roads
from trauma_exp._problem.sites import Centers, Heliports
from trauma_exp._support.errors import InputError

Demand = TypeVar("Demand", Calls, Places)

_FILES = ("calls", "places", "holdout_calls", "centers", "heliports", "roads")


@dataclass(frozen=True, kw_only=True)
class Inputs:
    calls: Calls | None  # a row per patient, in replay order
    places: Places | None
    holdout_calls: Calls | None
    centers: Centers
    heliports: Heliports
    roads: Roads | None  # its rows are the `place.codes` of calls, holdout calls and places
    planar: bool
    notes: tuple[str, ...]  # a line per file on what was read
    warnings: tuple[str, ...]
    skipped_rows: dict[str, int]  # for the tables that had any


def read_inputs(settings: FileSettings) -> Inputs:
    sources = {name: Source.of(name, settings) for name in _FILES if getattr(settings, name)}
    _check_files_given(sources, settings)
    try:
        return _read(sources)
    except MemoryError:
        raise InputError(
            "The input files do not fit in memory. Leave out rows or columns that you do not need."
        ) from None


def _check_files_given(sources: dict[str, Source], settings: FileSettings) -> None:
    if "calls" in sources and "places" in sources:
        raise InputError("Give instance.calls or instance.places, not both.")
    if "calls" not in sources and "places" not in sources:
        raise InputError(
            "Name a file of calls with instance.calls=FILE or, where there is no call log, "
            "a file of places and weights with instance.places=FILE."
        )
    if "centers" not in sources:
        raise InputError("Name a file of candidate centers with instance.centers=FILE.")
    for table in sorted(ROLES.keys() - {source.table for source in sources.values()}):
        for name in (f"{table}_columns", f"{table}_format"):
            if getattr(settings, name):
                raise InputError(f"instance.{name} is set, but there is no instance.{table}=FILE.")


def _read(sources: dict[str, Source]) -> Inputs:
    # The small tables come first, so that a mistake in them is reported at once.
    located: dict[str, Located] = {}
    centers, located["centers"] = read_centers(sources["centers"])
    heliports = Heliports.of([], np.empty((0, 2)))
    if "heliports" in sources:
        heliports, located["heliports"] = read_heliports(sources["heliports"])

    calls = places = holdout_calls = roads = None
    by_road = "roads" in sources
    if "calls" in sources:
        calls, demand = read_calls(sources["calls"], by_road)
    else:
        places, demand = read_places(sources["places"], by_road)
    if "holdout_calls" in sources:
        holdout_calls, located["holdout_calls"] = read_calls(sources["holdout_calls"], by_road)
    check_placement(demand, list(located.values()))

    if by_road:
        names = _place_names(calls, places, holdout_calls)
        roads = read_roads(sources["roads"], names, centers.ids)
        calls, holdout_calls = _indexed_by(names, calls), _indexed_by(names, holdout_calls)
        places = _indexed_by(names, places)

    return Inputs(
        calls=calls,
        places=places,
        holdout_calls=holdout_calls,
        centers=centers,
        heliports=heliports,
        roads=roads,
        planar=demand.planar,
        notes=tuple(f"{source}: {'; '.join(source.facts)}" for source in sources.values()),
        warnings=tuple(warning for source in sources.values() for warning in source.warnings),
        skipped_rows={name: s.skipped_rows for name, s in sources.items() if s.skipped_rows},
    )


def _place_names(*tables: Calls | Places | None) -> tuple[str, ...]:
    labels = [table.place for table in tables if table is not None and table.place is not None]
    return tuple(sorted({name for place in labels for name in place.names}))


def _indexed_by(names: tuple[str, ...], table: Demand | None) -> Demand | None:
    if table is None or table.place is None:
        return table
    index = {name: code for code, name in enumerate(names)}
    codes = np.array([index[name] for name in table.place.names])[table.place.codes]
    return replace(table, place=Labels(codes, names))
