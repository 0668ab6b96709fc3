"""Which files to read, and the settings that overrule each guess about them."""

# ruff: noqa: RUF009 (the functions that give the defaults return `field`s)

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from trauma_exp._inputs.map_formats import is_map
from trauma_exp._inputs.reading.meanings.roles import FORMAT_KEYS, ROLES
from trauma_exp._support.settings import check_fields, keyed, setting

Files = str | None  # as typed: a path, a pattern (`logs/*.csv`) or a list (`[a.csv,b.csv]`)


def _columns(table: str, example: str) -> Any:
    meaning = f"which column is which, as in instance.{table}_columns.{example}"
    return setting({}, keyed(ROLES[table]), help=meaning)


def _format(table: str) -> Any:
    keys = FORMAT_KEYS[table]
    return setting({}, keyed(keys), help=f"how the file is written: {', '.join(keys)}")


def _filter(table: str, example: str) -> Any:
    return setting({}, keyed(), help=f"which rows to keep, as in instance.{table}_filter.{example}")


@dataclass(frozen=True, kw_only=True)
class FileSettings:
    """Each field is the command-line setting `instance.<field>`."""

    calls: Files = setting(help="file of calls: time, lat, lon; or several: [a.csv,b.csv], *.csv")
    places: Files = setting(help="file of places, where there is no call log: lat, lon, weight")
    centers: Files = setting(help="file of candidate centers: id, lat, lon")
    heliports: Files = setting(help="file of heliports: id, lat, lon")
    roads: Files = setting(
        help="OpenStreetMap file, or file of trips: place, center, km or minutes"
    )
    no_fly: Files = setting(help="file of periods without flights: start, end, perhaps heliport")
    holdout_calls: Files = setting(help="second file of calls, to test the plan on")
    residents: Files = setting(help="file of places and their residents, to count who is in reach")
    skip_bad_rows: bool = setting(False, help="leave out rows that cannot be read, and count them")
    crs: str | None = setting(help="coordinate system of x and y columns, such as EPSG:5179")
    calls_columns: dict[str, str] = _columns("calls", "time=Received")
    places_columns: dict[str, str] = _columns("places", "weight=POP2020")
    centers_columns: dict[str, str] = _columns("centers", "id=Code")
    heliports_columns: dict[str, str] = _columns("heliports", "id=ident")
    roads_columns: dict[str, str] = _columns("roads", "length=Drive")
    no_fly_columns: dict[str, str] = _columns("no_fly", "start=Closed")
    residents_columns: dict[str, str] = _columns("residents", "weight=POP2020")
    calls_format: dict[str, str] = _format("calls")
    places_format: dict[str, str] = _format("places")
    centers_format: dict[str, str] = _format("centers")
    heliports_format: dict[str, str] = _format("heliports")
    roads_format: dict[str, str] = _format("roads")
    no_fly_format: dict[str, str] = _format("no_fly")
    residents_format: dict[str, str] = _format("residents")
    calls_filter: dict[str, Any] = _filter("calls", "STATE=42")
    places_filter: dict[str, Any] = _filter("places", "POP2020='>0'")
    centers_filter: dict[str, Any] = _filter("centers", "LEVEL='[I,II]'")
    heliports_filter: dict[str, Any] = _filter("heliports", "type='!closed'")
    roads_filter: dict[str, Any] = _filter("roads", "mode=car")
    no_fly_filter: dict[str, Any] = _filter("no_fly", "cause=fog")
    residents_filter: dict[str, Any] = _filter("residents", "STATE=24")
    holdout_calls_filter: dict[str, Any] = _filter("holdout_calls", "YEAR=2021")

    @cached_property
    def road_map(self) -> Path | None:
        """`roads`, if it names an OpenStreetMap file and no table."""
        if not isinstance(self.roads, str | os.PathLike):
            return None
        path = Path(os.path.expanduser(self.roads))  # noqa: PTH111 (Path's raises for `~nobody`)
        return path if is_map(path, self.roads_format.get("member")) else None

    def __post_init__(self) -> None:
        check_fields(self, "instance")
