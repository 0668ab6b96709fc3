"""Where and when patients need care: a log of calls, or places with weights."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trauma_exp._support.arrays import Floats, Ints, freeze_arrays, read_only

Times = NDArray[np.datetime64]


@dataclass(frozen=True, eq=False)
class Labels:
    """A text for each row, stored as an index into `names`."""

    codes: Ints
    names: tuple[str, ...]

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __getitem__(self, rows: Any) -> "Labels":
        return Labels(self.codes[rows], self.names)


@dataclass(frozen=True, eq=False)
class Observed:
    """What a log says really happened to each patient. What is unknown is NaN, or empty text.

    Attributes:
        minutes: From the call to the hospital.
        center: That hospital's id or name, as the log has it.
        mode: `ground` or `air`.
    """

    minutes: Floats
    center: Labels
    mode: Labels

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __getitem__(self, rows: Any) -> "Observed":
        return Observed(self.minutes[rows], self.center[rows], self.mode[rows])

    def arrays(self) -> list[np.ndarray]:
        """Return the three columns as arrays that are equal whenever the observations are."""
        texts = (np.array(c.names, dtype=object)[c.codes] for c in (self.center, self.mode))
        return [np.nan_to_num(self.minutes, nan=-1), *(text.astype(str) for text in texts)]


@dataclass(frozen=True, eq=False)
class Calls:
    """A row per patient: a call for three patients is three rows in a row.

    Attributes:
        time: On the local clock, as datetime64[us].
        position: `[patient, 2]`: `(lat, lon)` in degrees or, on a plane, `(x_km, y_km)`.
        utc_offset_min: Where the times had offsets.
        region: Where the file had regions.
        place: Where the file had places. With a road table, the codes are its rows.
        given_position: `[patient, 2]`: x and y as given, where they were converted from a CRS.
        source_row: The row in the user's file.
        map_row: With roads from a map, the row of their table.
        observed: Where the user named a column of observed minutes.
    """

    time: Times
    position: Floats
    utc_offset_min: Ints | None = None
    region: Labels | None = None
    place: Labels | None = None
    given_position: Floats | None = None
    source_row: Ints | None = None
    map_row: Ints | None = None
    observed: Observed | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", self.time.astype("datetime64[us]"))
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: Any) -> "Calls":
        columns = {field.name: getattr(self, field.name) for field in fields(self)}
        return Calls(**{name: c[rows] for name, c in columns.items() if c is not None})

    def in_replay_order(self) -> "Calls":
        """Return the calls sorted by real time. Equal times keep their order."""
        return self[np.argsort(self._real_time(), kind="stable")]

    @cached_property
    def date(self) -> Times:
        """The local date of each call, as datetime64[D]."""
        return read_only(self.time, "datetime64[D]")

    @cached_property
    def day(self) -> Ints:
        """Local days since the first."""
        return read_only(self.date - self.date.min(), np.int64)

    @cached_property
    def minute(self) -> Floats:
        """Real minutes since the first call."""
        real = self._real_time()
        return read_only((real - real.min()) / np.timedelta64(1, "m"))

    def _real_time(self) -> Times:
        if self.utc_offset_min is None:
            return self.time
        return self.time - self.utc_offset_min.astype("timedelta64[m]")


@dataclass(frozen=True, eq=False)
class Places:
    """Demand with no times: a weight for each place, such as its residents."""

    position: Floats
    weight: Floats
    region: Labels | None = None
    place: Labels | None = None  # with a road table, the codes are its rows
    map_row: Ints | None = None  # with roads from a map, the row of their table
    name: Labels | None = None  # what the user calls each place; only for messages

    def __post_init__(self) -> None:
        freeze_arrays(self)


def road_rows(demand: Calls | Places) -> Ints | None:
    """Return the row of the road table for each call or place, or None if there is none."""
    if demand.map_row is not None:
        return demand.map_row
    return demand.place.codes if demand.place else None
