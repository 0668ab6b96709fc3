"""All of a planner's tables, read and checked against each other."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import TypeVar
from zoneinfo import ZoneInfo

import numpy as np

from trauma_exp._inputs.reading.meanings.calls import read_calls
from trauma_exp._inputs.reading.meanings.no_fly import read_no_fly
from trauma_exp._inputs.reading.meanings.placement import RowPositions, check_placement
from trauma_exp._inputs.reading.meanings.places import read_places
from trauma_exp._inputs.reading.meanings.roads import read_roads
from trauma_exp._inputs.reading.meanings.roles import TODAYS_ROLES
from trauma_exp._inputs.reading.meanings.sites import read_centers, read_heliports
from trauma_exp._inputs.reading.meanings.times.zones import named_zone
from trauma_exp._inputs.reading.meanings.today import todays_network
from trauma_exp._inputs.reading.settings import FileSettings
from trauma_exp._inputs.reading.source import TABLES, Source, counted
from trauma_exp._inputs.reading.tables import is_given, read_table, read_tables, source_of
from trauma_exp._problem.calls import Calls, Labels, Places
from trauma_exp._problem.operations.no_fly import NoFly
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.roads import Roads
from trauma_exp._problem.sites import Centers, Heliports
from trauma_exp._support.errors import InputError

Demand = TypeVar("Demand", Calls, Places)

_MOST_PARTS_TOLD = 6


@dataclass(frozen=True, kw_only=True)
class Inputs:
    calls: Calls | None  # a row per patient, in replay order
    places: Places | None
    holdout_calls: Calls | None
    residents: Places | None
    today: Plan | None  # if it was asked of the tables
    centers: Centers
    heliports: Heliports
    roads: Roads | None  # its rows are the `place.codes` of the four tables of demand
    no_fly: NoFly | None
    planar: bool
    time_zone: str | None  # of times without an offset
    names: tuple[str, ...]  # of the demand's files, or of its setting if it has no file
    files: tuple[Path, ...]  # every file that was read
    notes: tuple[str, ...]  # a line per file on what was read
    warnings: tuple[str, ...]
    skipped_rows: dict[str, int]  # for the tables that had any


def read_inputs(
    settings: FileSettings, reads_cost: bool = False, center_level: int | None = None
) -> Inputs:
    """Read every table that the settings name. A map given as `roads` is left alone.

    With a `center_level`, today's network is read from the tables of sites.
    """
    names = [name for name in TABLES if is_given(getattr(settings, name))]
    if settings.road_map:
        names.remove("roads")
    asked = (*(["cost"] if reads_cost else []), *(TODAYS_ROLES if center_level else ()))
    sources = {name: source_of(name, settings, asked) for name in names}
    _check_files_given(sources, settings)
    try:
        return _read(sources, named_zone(settings.calls_format.get("time_zone")), center_level)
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
    if "no_fly" in sources and "calls" not in sources:
        raise sources["no_fly"].error(
            "needs instance.calls, since places have no dates. For synthetic weather, set "
            "problem.no_fly_share=0.2 in its place."
        )
    given = {name for source in sources.values() for name in (source.name, source.table)}
    for table, kind in product(sorted({*TABLES} - given), ("columns", "format", "filter")):
        # Synthetic calls have a zone too.
        if getattr(settings, f"{table}_{kind}", {}).keys() - {"time_zone"}:
            if table == "roads" and settings.road_map:
                raise InputError(f"instance.roads_{kind} is for a table of trips, not for a map.")
            raise InputError(
                f"instance.{table}_{kind} is set, but there is no instance.{table}=FILE."
            )


def _read(sources: dict[str, Source], zone: ZoneInfo | None, center_level: int | None) -> Inputs:
    # The small tables come first, so that a mistake in them is reported at once.
    located: dict[str, RowPositions] = {}
    centers, located["centers"] = read_centers(read_table(sources["centers"]))
    heliports = Heliports.of([], np.empty((0, 2)))
    if "heliports" in sources:
        heliports, located["heliports"] = read_heliports(read_table(sources["heliports"]))

    today = center_level and todays_network(centers, heliports, center_level, sources["centers"])

    calls = places = holdout_calls = residents = roads = no_fly = None
    by_road = "roads" in sources
    # Before the calls, or a missing or damaged map would show as their lack of a place column.
    trips = read_table(sources["roads"]) if by_road else None
    if "calls" in sources:
        calls, first = read_calls(read_tables(sources["calls"]), sources["calls"], by_road)
    else:
        places, first = read_places(read_table(sources["places"]), by_road)
    demand = [first]
    planned = calls or places
    regions = planned.region.names if planned and planned.region else ()
    if "holdout_calls" in sources:
        source = sources["holdout_calls"]
        holdout_calls, held = read_calls(read_tables(source), source, by_road, regions)
        demand.append(held)
    if "residents" in sources:
        residents, homes = read_places(read_table(sources["residents"]), by_road, regions)
        demand.append(homes)
    check_placement(first, [*located.values(), *demand[1:]])

    if "no_fly" in sources:
        logs = [log for log in (calls, holdout_calls) if log]
        no_fly = read_no_fly(read_table(sources["no_fly"]), heliports, logs, zone, first.planar)
    if trips is not None:
        names = _place_names(calls, places, holdout_calls, residents)
        roads = read_roads(trips, names, centers, demand)
        calls, holdout_calls = _indexed_by(names, calls), _indexed_by(names, holdout_calls)
        places, residents = _indexed_by(names, places), _indexed_by(names, residents)
    if today:  # only now, since the roads may lead to a neighbor's centers that are left out
        centers, heliports = today.centers, today.heliports
        roads = roads and replace(roads, length=roads.length[:, today.is_candidate])

    parts = [part for source in sources.values() for part in source.with_parts()]
    skipped = Counter[str]()
    for part in parts:
        skipped[part.name] += part.skipped_rows
    files = [file for part in first.source.with_parts() for file in part.files]
    return Inputs(
        calls=calls,
        places=places,
        holdout_calls=holdout_calls,
        residents=residents,
        today=today.plan if today else None,
        centers=centers,
        heliports=heliports,
        roads=roads,
        no_fly=no_fly,
        planar=first.planar,
        time_zone=zone.key if zone else None,
        names=tuple(file.name for file in files) or (first.source.name,),
        files=tuple(dict.fromkeys(file for part in parts for file in part.files)),
        notes=tuple(note for source in sources.values() for note in _notes(source)),
        warnings=tuple(warning for part in parts for warning in part.warnings),
        skipped_rows=dict(+skipped),
    )


def _notes(source: Source) -> list[str]:
    """Say what was read, in a line for the source and for each of its first parts."""
    lines = [f"{each}: {'; '.join(each.facts)}" for each in source.with_parts() if each.facts]
    if (more := len(lines) - _MOST_PARTS_TOLD) < 2:
        return lines
    return [*lines[:_MOST_PARTS_TOLD], f"{source}: and {counted(more, 'more part')}"]


def _place_names(*tables: Calls | Places | None) -> tuple[str, ...]:
    labels = [table.place for table in tables if table is not None and table.place is not None]
    return tuple(sorted({name for place in labels for name in place.names}))


def _indexed_by(names: tuple[str, ...], table: Demand | None) -> Demand | None:
    if table is None or table.place is None:
        return table
    index = {name: code for code, name in enumerate(names)}
    codes = np.array([index[name] for name in table.place.names])[table.place.codes]
    return replace(table, place=Labels(codes, names))
