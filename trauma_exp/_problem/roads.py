"""Ground trips by road, from a table or from a map."""

from dataclasses import dataclass, field, replace
from typing import Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from trauma_exp._support.arrays import Floats, Ints, freeze_arrays


@dataclass(frozen=True, eq=False)
class DriveGrid:
    """The drive from each point of a grid to each center, from which any plan's reach is drawn."""

    lat: Floats  # per row
    lon: Floats  # per column; rising, so past 180 across the date line
    minutes: NDArray[np.float16]  # [center, row, column]; inf where it is far too long

    def __post_init__(self) -> None:
        freeze_arrays(self)


class Router(Protocol):
    """What routes a map's positions again. `_inputs` supplies it, since it reads the map."""

    def minutes(self, longest_min: float) -> Floats:
        """Return the drives as `[position, center]`, or inf beyond `longest_min`."""

    def moved(self, position: Floats, source_row: Ints | None) -> "Router":
        """Return the router for calls at other positions on the same map."""


@dataclass(frozen=True, eq=False)
class Roads:
    """`length[row, center]` is the drive alone, with centers in id order; inf with no road.

    A table has a row for each of its places. A map has one for each distinct position, and inf
    also where the drive is longer than `known_min`.
    """

    length: Floats
    unit: Literal["km", "min"]
    from_map: bool = False
    # The rest is only for a map.
    network_id: str = ""  # equal for equal roads and speeds, in whichever form of file
    speed_factor: float = 1.0
    own_speeds: tuple[tuple[str, float], ...] = ()  # km/h by class, where the user set it
    drive_grid: DriveGrid | None = None
    off_road_min: Floats | None = None  # per row: the part of each drive that is the way to a road
    center_off_road_min: Floats | None = None  # the same at the other end, per center
    known_min: float = np.inf
    router: Router | None = None
    _farther: dict[float, "Roads"] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def reaching(self, drive_min: float) -> "Roads":
        """Return the same rows with every drive of up to `drive_min`, routed now if need be.

        A map is first routed only to the time limit, which is all that the paper's world needs.
        """
        if self.router is None or drive_min <= self.known_min:
            return self
        if drive_min not in self._farther:
            length = self.router.minutes(drive_min)
            self._farther[drive_min] = replace(self, length=length, known_min=drive_min)
        return self._farther[drive_min]

    def from_positions(
        self, position: Floats, source_row: Ints | None = None
    ) -> tuple["Roads", Ints]:
        """Route calls at other positions on the same map, and return their roads and their rows.

        Calls that were drawn about those of `source_row` keep their sources' way to the road, since
        a random step lands off the roads far more often than a patient does.
        """
        assert self.router, "only a map can be routed on"
        router = self.router.moved(position, source_row)
        roads = replace(
            self, length=router.minutes(self.known_min), router=router, off_road_min=None
        )
        return roads, np.arange(len(position))
