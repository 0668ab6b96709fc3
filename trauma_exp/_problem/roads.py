"""Ground trips by road, from a table or from a map."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from trauma_exp._support.arrays import Floats, freeze_arrays


@dataclass(frozen=True, eq=False)
class DriveGrid:
    """The drive from each point of a grid to each center, from which any plan's reach is drawn."""

    lat: Floats  # per row
    lon: Floats  # per column; rising, so past 180 across the date line
    minutes: NDArray[np.float16]  # [center, row, column]; inf where it is far too long

    def __post_init__(self) -> None:
        freeze_arrays(self)


@dataclass(frozen=True, eq=False)
class Roads:
    """`length[row, center]` is the drive alone, with centers in id order; inf with no road.

    A table has a row for each of its places. A map has one for each distinct position, and inf
    also where the drive is too long to matter.
    """

    length: Floats
    unit: Literal["km", "min"]
    from_map: bool = False
    # The rest is only for a map.
    network_id: str = ""  # equal for equal roads and speeds, in whichever form of file
    speed_factor: float = 1.0
    own_speeds: tuple[tuple[str, float], ...] = ()  # km/h by class, where the user set it
    drive_grid: DriveGrid | None = None

    def __post_init__(self) -> None:
        freeze_arrays(self)
