"""From the calls' local clock to real time, which the sun keeps."""

from dataclasses import replace
from typing import Any

import numpy as np

from trauma_exp._problem.calls import Calls, Times


def utc_of_calls(calls: Calls, time_zone: str | None) -> Times | None:
    """Return the calls' times in UTC, or None if they have neither offsets nor a zone."""
    if calls.utc_offset_min is None:
        return utc_of(calls.time, calls, time_zone)
    return calls.time - calls.utc_offset_min.astype("timedelta64[m]")


def utc_of(local: Times, calls: Calls, time_zone: str | None) -> Times | None:
    """Convert any moments on the calls' clock: by their zone, or else by the next call's offset."""
    if time_zone is not None:
        return utc_in_zone(local, time_zone)
    if calls.utc_offset_min is None:
        return None
    following = np.searchsorted(np.maximum.accumulate(calls.time), local)
    offset = calls.utc_offset_min[np.minimum(following, len(calls) - 1)]
    return local - offset.astype("timedelta64[m]")


def utc_in_zone(local: Times, time_zone: str) -> Times:
    """Convert a zone's times to UTC. A repeated time is the first; a skipped one moves forward."""
    return _zoned(local, time_zone).tz_convert(None).to_numpy()


def clock_changes(local: Times, time_zone: str) -> bool:
    """Whether the zone's clocks are put forward or back on the days that these times span."""
    if not len(local):
        return False
    first, last = (time.astype("datetime64[D]") for time in (local.min(), local.max()))
    days = np.arange(first, last + 2).astype("datetime64[s]")
    return len(np.unique(days - utc_in_zone(days, time_zone))) > 1


def in_real_time(calls: Calls, time_zone: str | None) -> Calls:
    """Give calls their zone's offsets if its clocks change among them, so that minutes are real."""
    if (
        calls.utc_offset_min is not None
        or not time_zone
        or not clock_changes(calls.time, time_zone)
    ):
        return calls
    zoned = _zoned(calls.time, time_zone)
    local, utc = zoned.tz_localize(None).to_numpy(), zoned.tz_convert(None).to_numpy()
    offset = (local - utc).astype("timedelta64[m]").astype(np.int16)
    return replace(calls, time=local, utc_offset_min=offset).in_replay_order()


def _zoned(local: Times, time_zone: str) -> Any:
    import pandas as pd

    first_passing = np.ones(len(local), bool)
    return pd.DatetimeIndex(local).tz_localize(time_zone, first_passing, "shift_forward")
