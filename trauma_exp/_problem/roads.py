"""Ground trips by road."""

from dataclasses import dataclass
from typing import Literal

from trauma_exp._support.arrays import Floats, freeze_arrays


@dataclass(frozen=True, eq=False)
class Roads:
    """`length[place, center]`, with centers in id order; inf where there is no road."""

    length: Floats
    unit: Literal["km", "min"]

    def __post_init__(self) -> None:
        freeze_arrays(self)
