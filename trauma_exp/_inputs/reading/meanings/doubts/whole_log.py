"""Times that were read, but are likely not what was meant."""

import numpy as np

from trauma_exp._inputs.reading.meanings.times.dates import BUDDHIST_YEARS_AHEAD
from trauma_exp._inputs.reading.source import Source, counted
from trauma_exp._problem.calls import Calls, Times

_LONG_SILENCE_DAYS = 366


def review_times(calls: Calls, planar: bool, source: Source) -> None:
    """Note the dates of a whole log, and warn of what looks wrong."""
    dates = np.unique(calls.date)
    source.facts.insert(1, f"{dates[0]} to {dates[-1]}")
    _warn_of_wrong_years(calls.date, source)
    silences = np.diff(dates).astype(np.int64)
    if silences.max(initial=0) > _LONG_SILENCE_DAYS:
        at = silences.argmax()
        source.warn(
            f"has no calls between {dates[at]} and {dates[at + 1]}. Check those dates: empty days "
            "thin out the workload, unless instance.skip_empty_days=true."
        )
    if len(dates) > 1 and (calls.time == calls.date).all():
        source.warn(
            "has every call at midnight, so a day's calls all compete for the helicopters at "
            f"once. If the time of day is in another column, set {source.column_setting('time')}."
        )
    is_utc = calls.utc_offset_min is not None and not calls.utc_offset_min.any()
    is_far_from_greenwich = not planar and np.median(np.abs(calls.position[:, 1])) > 25
    if is_utc and is_far_from_greenwich and "time_zone" not in source.format:
        source.warn(
            "has times in UTC, so days begin at midnight UTC. For local days, name the zone, "
            f"as in {source.format_setting('time_zone', 'Asia/Seoul')}."
        )


def _warn_of_wrong_years(dates: Times, source: Source) -> None:
    """Warn of dates in the future, and of those that may be Buddhist years of two digits."""
    tomorrow = np.datetime64("today") + 1  # which it may already be, where the calls came
    years = dates.astype("datetime64[Y]").astype(int) + 1970
    as_buddhist = 2500 + years % 100 - BUDDHIST_YEARS_AHEAD
    is_recent = (as_buddhist >= 2000) & (as_buddhist <= tomorrow.item().year)
    future = dates > tomorrow
    odd = future | (is_recent & (years < 2000) & (years >= 1969))
    if not odd.any():
        return
    first = odd.argmax()
    when = "in the future" if future[first] else "long ago"
    cause = "Check the years, and the order of day and month"
    if is_recent[first] and "era" not in source.format:
        cause = (
            f"If {years[first] % 100} is the Buddhist year {2500 + years[first] % 100}, which is "
            f"{as_buddhist[first]}, set {source.format_setting('era', 'buddhist')}"
        )
    elif source.format.get("date_order"):
        cause += f" ({source.format_setting('date_order', source.format['date_order'])})"
    count = int((odd & (future == future[first])).sum())
    source.warn(f"has {counted(count, 'call')} {when}, first on {dates[first]}. {cause}.")
