"""Synthetic calls from places with weights.

Only uniform draws and plain arithmetic are used. NumPy keeps those the same in every version
and on every machine, which it does not promise for its other distributions.
"""

from collections.abc import Sequence

import numpy as np

from trauma_exp._problem.calls import Calls, Places
from trauma_exp._support.arrays import Floats, Ints

# In percent from 00 to 23, of a year's fatal road crashes (docs/background/data.md has the source).
USUAL_HOUR_PERCENT = (
    *(4.1, 3.1, 3.1, 2.6, 3.9, 4.4, 4.8, 3.2, 3.4, 4.2, 4.3, 4.5),
    *(3.5, 3.9, 4.3, 4.5, 4.2, 4.9, 6.7, 5.7, 4.7, 4.2, 3.7, 4.3),
)
# Standard deviation over mean of the calls on the paper's five days.
_DAILY_VARIATION = 0.166


def daily_counts(total: int, days: int, rng: np.random.Generator) -> Ints:
    """Split `total` calls over days that vary about as much as the paper's."""
    bell = rng.random((12, days)).cumsum(axis=0)[-1] - 6
    return _apportion(total, 1 + _DAILY_VARIATION * bell, rng)


def draw_calls(
    places: Places,
    calls_by_day: Sequence[int] | Ints,
    first_day: str,
    rng: np.random.Generator,
    cell_degrees: float = 0,
    hour_percent: Sequence[float] = USUAL_HOUR_PERCENT,
) -> Calls:
    """Draw calls at random times, so that each place gets its share of them to within one.

    With `cell_degrees`, a place is the middle of a square cell, and its calls fall anywhere in it.
    """
    day = np.repeat(np.arange(len(calls_by_day)), calls_by_day)
    place = _shuffled(_apportion(len(day), places.weight, rng), rng)
    hour = _shuffled(_apportion(len(day), np.array(hour_percent), rng), rng)
    second = (day * 24 + hour) * 3600 + (rng.random(len(day)) * 3600).astype(np.int64)
    position = places.position[place]
    if cell_degrees:
        position = (position + (rng.random(position.shape) - 0.5) * cell_degrees).round(5)
    return Calls(
        np.datetime64(first_day, "s") + second.astype("timedelta64[s]"),
        position,
        region=places.region and places.region[place],
        place=places.place and places.place[place],
        map_row=None if places.map_row is None else places.map_row[place],
    ).in_replay_order()


def _apportion(total: int, weight: Floats, rng: np.random.Generator) -> Ints:
    """Split `total` into whole numbers in proportion to `weight`, by systematic sampling."""
    cumulative = np.cumsum(weight)
    upto = np.floor(cumulative / cumulative[-1] * total + rng.random()).astype(np.int64)
    return np.diff(upto, prepend=0)


def _shuffled(counts: Ints, rng: np.random.Generator) -> Ints:
    """List each index as many times as its count, in random order."""
    items = np.repeat(np.arange(len(counts)), counts)
    return items[np.argsort(rng.random(len(items)), kind="stable")]
