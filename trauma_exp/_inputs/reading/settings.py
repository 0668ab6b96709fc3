"""Which files to read, and the settings that overrule each guess about them."""

# ruff: noqa: RUF009 (the functions that give the defaults return `field`s)

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from trauma_exp._inputs.reading.meanings.roles import FORMAT_KEYS, ROLES
from trauma_exp._support.errors import InputError, suggest

Files = str | None  # as typed: a path, a pattern (`logs/*.csv`) or a list (`[a.csv,b.csv]`)

_MAP_ENDINGS = (".pbf", ".osm", ".osm.gz", ".osm.bz2")


def _optional(description: str) -> Any:
    return field(default=None, metadata={"help": description})


def _keyed(description: str) -> Any:
    return field(default_factory=dict, metadata={"help": description})


def _columns(table: str, example: str) -> Any:
    return _keyed(f"which column is which, as in instance.{table}_columns.{example}")


def _format(table: str) -> Any:
    return _keyed(f"how the file is written: {', '.join(FORMAT_KEYS[table])}")


def _filter(table: str, example: str) -> Any:
    return _keyed(f"which rows to keep, as in instance.{table}_filter.{example}")


@dataclass(frozen=True, kw_only=True)
class FileSettings:
    """Each field is the command-line setting `instance.<field>`.

    The keys are checked by hand: a schema library would need as many lines to declare them, and
    more to turn its errors into one sentence that suggests the right spelling.
    """

    calls: Files = _optional("file of calls: time, lat, lon; or several: [a.csv,b.csv], *.csv")
    places: Files = _optional("file of places, where there is no call log: lat, lon, weight")
    centers: Files = _optional("file of candidate centers: id, lat, lon")
    heliports: Files = _optional("file of heliports: id, lat, lon")
    roads: Files = _optional("OpenStreetMap file, or file of trips: place, center, km or minutes")
    no_fly: Files = _optional("file of periods without flights: start, end, perhaps heliport")
    holdout_calls: Files = _optional("second file of calls, to test the plan on")
    skip_bad_rows: bool = field(
        default=False, metadata={"help": "leave out rows that cannot be read, and count them"}
    )
    crs: str | None = _optional("coordinate system of x and y columns, such as EPSG:5179")
    calls_columns: dict[str, str] = _columns("calls", "time=Received")
    places_columns: dict[str, str] = _columns("places", "weight=POP2020")
    centers_columns: dict[str, str] = _columns("centers", "id=Code")
    heliports_columns: dict[str, str] = _columns("heliports", "id=ident")
    roads_columns: dict[str, str] = _columns("roads", "length=Drive")
    no_fly_columns: dict[str, str] = _columns("no_fly", "start=Closed")
    calls_format: dict[str, str] = _format("calls")
    places_format: dict[str, str] = _format("places")
    centers_format: dict[str, str] = _format("centers")
    heliports_format: dict[str, str] = _format("heliports")
    roads_format: dict[str, str] = _format("roads")
    no_fly_format: dict[str, str] = _format("no_fly")
    calls_filter: dict[str, Any] = _filter("calls", "STATE=42")
    places_filter: dict[str, Any] = _filter("places", "POP2020='>0'")
    centers_filter: dict[str, Any] = _filter("centers", "LEVEL='[I,II]'")
    heliports_filter: dict[str, Any] = _filter("heliports", "type='!closed'")
    roads_filter: dict[str, Any] = _filter("roads", "mode=car")
    no_fly_filter: dict[str, Any] = _filter("no_fly", "cause=fog")
    holdout_calls_filter: dict[str, Any] = _filter("holdout_calls", "YEAR=2021")

    @property
    def road_map(self) -> Path | None:
        """`roads`, if it names an OpenStreetMap file and no table."""
        is_path = isinstance(self.roads, str | os.PathLike)
        is_map = is_path and str(self.roads).lower().endswith(_MAP_ENDINGS)
        return Path(str(self.roads)).expanduser() if is_map else None

    def __post_init__(self) -> None:
        if not isinstance(self.skip_bad_rows, bool):
            raise InputError(
                f"instance.skip_bad_rows is {self.skip_bad_rows!r}; give true or false."
            )
        for table in ROLES:
            self._check_keys(f"{table}_columns", ROLES[table])
            self._check_keys(f"{table}_format", FORMAT_KEYS[table])
        for table in (*ROLES, "holdout_calls"):
            self._check_keys(f"{table}_filter", ())

    def _check_keys(self, name: str, known: tuple[str, ...]) -> None:
        """With no `known` keys, any will do."""
        given = getattr(self, name)
        if not isinstance(given, dict):
            raise InputError(
                f"instance.{name} is {given!r}; set one key at a time, "
                f"as in instance.{name}.{known[0] if known else 'COLUMN'}=VALUE."
            )
        for key in given:
            if known and key not in known:
                raise InputError(
                    f"There is no setting instance.{name}.{key}. {suggest(str(key), known)}"
                )
