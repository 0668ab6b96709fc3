"""Array types, and read-only arrays for frozen dataclasses."""

from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def read_only(values: Any, dtype: Any = None) -> NDArray[Any]:
    """Return a contiguous copy that nobody can write to."""
    array = np.array(values, dtype=dtype, order="C")
    array.setflags(write=False)
    return array


def freeze_arrays(record: Any) -> None:
    """Replace each array field of a frozen dataclass by a read-only copy."""
    for field in fields(record):
        value = getattr(record, field.name)
        if isinstance(value, np.ndarray):
            object.__setattr__(record, field.name, read_only(value))
