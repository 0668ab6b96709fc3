"""Write the minutes by car from each place to each center, on an OpenStreetMap extract."""

import math
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from trauma_exp._cli import terminal
from trauma_exp._cli.commands.options import path
from trauma_exp._inputs.maps.settings import MapSettings
from trauma_exp._inputs.maps.trip_table import COLUMNS, trip_table
from trauma_exp._inputs.reading.settings import FileSettings
from trauma_exp._problem.ground import ground_overhead_min
from trauma_exp._problem.problem import Problem
from trauma_exp._support.csv_writer import write_csv
from trauma_exp._support.errors import InputError, suggest

_OF_MAP = [field.name for field in fields(MapSettings)]
_OF_FILES = [
    field.name
    for field in fields(FileSettings)
    if field.name.startswith(("places_", "centers_")) or field.name in ("crs", "skip_bad_rows")
]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("map", help="an OpenStreetMap file, such as region.osm.pbf")
    parser.add_argument("--places", required=True, metavar="FILE", help="id, lat, lon")
    parser.add_argument("--centers", required=True, metavar="FILE", help="id, lat, lon")
    parser.add_argument("--out", required=True, metavar="FILE", type=path, help="a .csv file")
    parser.add_argument(
        "--within", type=float, default=math.inf, metavar="MINUTES", help="leave out longer drives"
    )
    parser.add_argument(
        "--set",
        action="extend",
        nargs="+",
        default=[],
        metavar="SETTING=VALUE",
        help="as in a run: instance.road_speed_factor=1.2, instance.places_columns.place=GEOID",
    )


def run(options: Namespace) -> None:
    if not options.within > 0:
        raise InputError(f"--within is {options.within:g}; give minutes above 0.")
    _check_out(options.out)
    given = _settings(options.set)
    settings = MapSettings(**{name: given.pop(name) for name in _OF_MAP if name in given})
    files = FileSettings(places=options.places, centers=options.centers, **given)
    with terminal.working("Reading the places and centers") as progress:
        table = trip_table(options.map, files, settings, options.within, progress)
    for note in table.notes:
        terminal.say(note)
    for warning in table.warnings:
        terminal.warn(warning)
    if table.trips.empty:
        raise InputError("No place has a drive to any center; check the map and --within.")
    options.out.parent.mkdir(parents=True, exist_ok=True)
    write_csv(options.out, table.trips)
    terminal.say(f"Wrote {len(table.trips):,} trips to {options.out}.")
    if missing := table.pairs - len(table.trips):
        limit = f" within {options.within:g} minutes" if options.within < math.inf else ""
        terminal.say(f"The other {missing:,} pairs have no drive{limit}, and no row.")
    overhead = ground_overhead_min(Problem(), "map")
    terminal.say(
        "The minutes are the drive alone. To add the ambulance's response and its time on scene, "
        f"as a run on the map does, set problem.ground_overhead_min={overhead:g} with it."
    )
    if options.within < (needed := Problem().longest_trip_min - overhead):
        terminal.say(
            f"dispatch=fastest also drives late patients; for that, give --within {needed:g}."
        )


def _check_out(out: Path) -> None:
    """Refuse to replace any file but an earlier table of trips, so that no input is lost."""
    if out.is_dir():
        raise InputError(f"--out {out} is a folder; name a .csv file in it.")
    if out.exists():
        with out.open(encoding="utf-8-sig", errors="replace") as file:
            header = file.readline(100).strip().replace('"', "")
        if out.stat().st_size and header != ",".join(COLUMNS):
            raise InputError(
                f"--out {out} would replace an input or another file that is no table of trips; "
                "choose another name."
            )
    if out.suffix.lower() != ".csv":
        raise InputError(f"--out {out} would hold CSV; give it the ending .csv.")


def _settings(words: list[str]) -> dict[str, Any]:
    """Turn `instance.a=1` and `instance.b.c=2` into `{"a": 1, "b": {"c": 2}}`."""
    given: dict[str, Any] = {}
    known = [f"instance.{name}" for name in _OF_MAP + _OF_FILES]
    for word in words:
        key, equals, text = word.partition("=")
        name, _, inner = key.lstrip("+").removeprefix("instance.").partition(".")
        if not equals or f"instance.{name}" not in known:
            raise InputError(f"--set takes SETTING=VALUE, and not {word!r}. {suggest(key, known)}")
        value = _typed(text) if name in (*_OF_MAP, "skip_bad_rows") else text
        if inner and isinstance(given.setdefault(name, {}), dict):
            given[name][inner] = value
        else:
            given[name] = value
    return given


def _typed(text: str) -> float | bool | str:
    with suppress(ValueError):
        return float(text)
    return {"true": True, "false": False}.get(text.lower(), text)
