"""From the calls' local clock to real time, which the sun keeps."""

import numpy as np

from trauma_exp._problem.calls import Calls, Times


def utc_of_calls(calls: Calls, time_zone: str | None) -> Times | None:
    """Return the calls' times in UTC, or None if they have neither offsets nor a zone."""
    if calls.utc_offset_min is None:
        return utc_of(calls.time, calls, time_zone)
    return calls.time - calls.utc_offset_min.astype("timedelta64[m]")


def utc_of(local: Times, calls: Calls, time_zone: str | None) -> Times | None:
    """Convert any moments on the calls' clock. Where calls have offsets, the next call's holds."""
    if calls.utc_offset_min is not None:
        following = np.searchsorted(np.maximum.accumulate(calls.time), local)
        offset = calls.utc_offset_min[np.minimum(following, len(calls) - 1)]
        return local - offset.astype("timedelta64[m]")
    if time_zone is None:
        return None
    import pandas as pd

    # The hour that a clock repeats is taken as its first passing; the one that it skips, as over.
    first_passing = np.ones(len(local), bool)
    zoned = pd.DatetimeIndex(local).tz_localize(time_zone, first_passing, "shift_forward")
    return zoned.tz_convert(None).to_numpy()
