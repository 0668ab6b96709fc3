"""A doubt about positions: one point that stands in for all those that were not found."""

import numpy as np
import pandas as pd

from trauma_exp._inputs.reading.lists import as_typed
from trauma_exp._inputs.reading.meanings.placement import RowPositions
from trauma_exp._support.arrays import Floats

_LEAST_ROWS = 10
_LEAST_SHARE = 0.04
_LEAST_OTHER_POINTS = 20
_MOST_DEFAULTS = 5  # a geocoder may have one for each county


def warn_of_default_point(located: RowPositions, minute: Floats | None = None) -> None:
    """Warn of many rows at one point, where most others have a point of their own.

    A log that is coded to villages repeats all its points, and the patients of one crash share
    their `minute` too, so neither counts.
    """
    source, every = located.source, located.position @ np.array([1, 1j])  # one number a point
    point = pd.Series(every)
    if minute is not None:
        point = point[~pd.DataFrame({"point": point, "minute": minute}).duplicated()]
    counts = point.value_counts()
    most, others = int(counts.iloc[0]), counts.to_numpy()[1:]
    if most < max(_LEAST_ROWS, _LEAST_SHARE * len(point)) or len(others) < _LEAST_OTHER_POINTS:
        return
    if others[others <= 2].sum() <= others[_MOST_DEFAULTS - 1 :].sum() * 0.6:
        return
    rows = np.flatnonzero(every == counts.index[0])
    first, second = located.position[rows[0]]
    header, cells = located.first_column
    source.warn(
        f"has {len(rows):,} of its {len(located.position):,} rows at the one point {first:.7g}, "
        f"{second:.7g}, first {located.row(rows[0])}. That may be a geocoder's default for an "
        "address that it did not find, and it draws a center to it. If so, leave those rows out "
        f"with {source.filter_setting(header, '!' + as_typed([cells[rows[0]].as_py()]))}."
    )
