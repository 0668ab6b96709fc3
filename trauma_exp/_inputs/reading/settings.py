"""Which files to read, and the settings that overrule each guess about them."""

from dataclasses import dataclass, field
from typing import Any

from trauma_exp._inputs.reading.roles import FORMAT_KEYS, ROLES
from trauma_exp._support.errors import InputError, suggest


def _optional(description: str) -> Any:
    return field(default=None, metadata={"help": description})


def _columns(table: str, example: str) -> dict[str, str]:
    return {"help": f"which column is which, as in instance.{table}_columns.{example}"}


def _format(table: str) -> dict[str, str]:
    return {"help": f"how the file is written: {', '.join(FORMAT_KEYS[table])}"}


@dataclass(frozen=True, kw_only=True)
class FileSettings:
    """Each field is the command-line setting `instance.<field>`.

    The keys are checked by hand: a schema library would need as many lines to declare them, and
    more to turn its errors into one sentence that suggests the right spelling.
    """

    calls: str | None = _optional("file of calls: time, lat, lon")
    places: str | None = _optional("file of places, where there is no call log: lat, lon, weight")
    centers: str | None = _optional("file of candidate centers: id, lat, lon")
    heliports: str | None = _optional("file of heliports: id, lat, lon")
    roads: str | None = _optional("file of ground trips: place, center, and km or minutes")
    holdout_calls: str | None = _optional("second file of calls, to test the plan on")
    skip_bad_rows: bool = field(
        default=False, metadata={"help": "leave out rows that cannot be read, and count them"}
    )
    crs: str | None = _optional("coordinate system of x and y columns, such as EPSG:5179")
    calls_columns: dict[str, str] = field(
        default_factory=dict, metadata=_columns("calls", "time=Received")
    )
    places_columns: dict[str, str] = field(
        default_factory=dict, metadata=_columns("places", "weight=POP2020")
    )
    centers_columns: dict[str, str] = field(
        default_factory=dict, metadata=_columns("centers", "id=Code")
    )
    heliports_columns: dict[str, str] = field(
        default_factory=dict, metadata=_columns("heliports", "id=ident")
    )
    roads_columns: dict[str, str] = field(
        default_factory=dict, metadata=_columns("roads", "length=Drive")
    )
    calls_format: dict[str, str] = field(default_factory=dict, metadata=_format("calls"))
    places_format: dict[str, str] = field(default_factory=dict, metadata=_format("places"))
    centers_format: dict[str, str] = field(default_factory=dict, metadata=_format("centers"))
    heliports_format: dict[str, str] = field(default_factory=dict, metadata=_format("heliports"))
    roads_format: dict[str, str] = field(default_factory=dict, metadata=_format("roads"))

    def __post_init__(self) -> None:
        if not isinstance(self.skip_bad_rows, bool):
            raise InputError(
                f"instance.skip_bad_rows is {self.skip_bad_rows!r}; give true or false."
            )
        for table in ROLES:
            self._check_keys(f"{table}_columns", ROLES[table])
            self._check_keys(f"{table}_format", FORMAT_KEYS[table])

    def _check_keys(self, name: str, known: tuple[str, ...]) -> None:
        given = getattr(self, name)
        if not isinstance(given, dict):
            raise InputError(
                f"instance.{name} is {given!r}; set one key at a time, "
                f"as in instance.{name}.{known[0]}=VALUE."
            )
        for key in given:
            if key not in known:
                raise InputError(
                    f"There is no setting instance.{name}.{key}. {suggest(str(key), known)}"
                )
