"""Which days of a user's calls are planned for, and which are held out."""

import math
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from trauma_exp._inputs.held_out import check_held_out
from trauma_exp._problem.calls import Calls, Times
from trauma_exp._problem.size_limits import MAX_CALLS
from trauma_exp._support.errors import InputError
from trauma_exp._support.settings import Number, check_fields, setting

_SHARE_SEED = 0  # not the run's, so that every method and seed is tested on the same days
_UNLIKELY_CALLS_MISSED = 15  # by chance, three times in ten million
_MANY_EMPTY_DAYS = 0.05
_SOME_DAYS = Number(above=0, below=1, advice="a share between 0 and 1, such as 0.3")


@dataclass(frozen=True, kw_only=True)
class DaySettings:
    """Each field is the command-line setting `instance.<field>`."""

    label: str | None = setting(help="the instance's name in tables; by default the calls file's")
    start: str | None = setting(help="first day to use, as 2017-01-01")
    end: str | None = setting(help="last day to use")
    holdout_start: str | None = setting(help="first day to hold out")
    holdout_end: str | None = setting(help="last day to hold out")
    holdout_share: float | None = setting(
        None, _SOME_DAYS, help="share of whole days to hold out, such as 0.3"
    )
    skip_empty_days: bool = setting(False, help="count only the days that have calls")
    calls_per_day: float | None = setting(
        None,
        Number(above=0, most=MAX_CALLS),
        help="with instance.places: the mean of the synthetic calls",
    )
    synthetic_days: int = setting(
        100, Number(above=0, most=100_000, whole=True), help="and on how many days they fall"
    )

    def __post_init__(self) -> None:
        check_fields(self, "instance")

    def date(self, name: str) -> np.datetime64 | None:
        text = getattr(self, name)
        try:
            return None if text is None else np.datetime64(date.fromisoformat(str(text)))
        except ValueError:
            raise InputError(f"instance.{name} is {text!r}; give a day as 2017-06-30.") from None


@dataclass(frozen=True, eq=False)
class Period:
    """Calls, and the days that they are spread over."""

    calls: Calls
    dates: Times  # the days that count, in order, as datetime64[D]; some may have no call
    warnings: tuple[str, ...] = ()

    @property
    def days(self) -> int:
        return len(self.dates)


def span(calls: Calls) -> Times:
    """List the calendar days from the first call to the last."""
    return np.arange(calls.date.min(), calls.date.max() + 1)


def _between(days: Times, first: np.datetime64 | None, last: np.datetime64 | None) -> Times:
    days = days if first is None else days[days >= first]
    return days if last is None else days[days <= last]


def _period(calls: Calls, days: Times, what: str) -> Period:
    """Take the calls on these days, and the days from the first of those calls to the last."""
    chosen = calls[np.isin(calls.date, days)]
    if not len(chosen):
        raise InputError(
            f"No call is left {what}: the calls run from {calls.date.min()} to {calls.date.max()}. "
            "Check instance.start, instance.end and the instance.holdout settings."
        )
    return Period(chosen, _between(days, chosen.date.min(), chosen.date.max()))


def split(
    calls: Calls, second: Calls | None, settings: DaySettings
) -> tuple[Period, Period | None]:
    """Split a log into the calls to plan for and those held out, which `second` may supply."""
    first_held, last_held = settings.date("holdout_start"), settings.date("holdout_end")
    has_range = first_held is not None or last_held is not None
    if has_range + (second is not None) + (settings.holdout_share is not None) > 1:
        raise InputError(
            "Hold out days in one way only: instance.holdout_calls, instance.holdout_share, "
            "or instance.holdout_start and instance.holdout_end."
        )
    days = _between(_counted_days(calls, settings), settings.date("start"), settings.date("end"))
    whole = _period(calls, days, "to plan for")
    whole = replace(whole, warnings=_warn_of_gaps(whole.calls, whole.dates, "calls"))
    if second is not None:
        apart = held_out_file(second, settings)
        return whole, replace(apart, warnings=check_held_out(whole.calls, second) + apart.warnings)
    if has_range:
        held = _between(_counted_days(calls, settings), first_held, last_held)
    elif settings.holdout_share is not None:
        held = _share_of(whole.dates, settings.holdout_share)
    else:
        return whole, None
    planned = _period(calls, np.setdiff1d(days, held), "to plan for")
    return replace(planned, warnings=whole.warnings), _period(calls, held, "to hold out")


def held_out_file(calls: Calls, settings: DaySettings) -> Period:
    """Take all the days of `instance.holdout_calls`."""
    days = _counted_days(calls, settings)
    return Period(calls, days, _warn_of_gaps(calls, days, "holdout_calls"))


def _counted_days(calls: Calls, settings: DaySettings) -> Times:
    return np.unique(calls.date) if settings.skip_empty_days else span(calls)


def _share_of(days: Times, share: float) -> Times:
    """Draw a share of the days, leaving at least one on either side."""
    if len(days) < 2:
        raise InputError("instance.holdout_share needs calls on two days or more; remove it.")
    count = min(max(1, math.floor(share * len(days) + 0.5)), len(days) - 1)
    draw = np.random.default_rng(_SHARE_SEED).random(len(days))
    return np.sort(days[np.argsort(draw)[:count]])


def _warn_of_gaps(calls: Calls, days: Times, name: str) -> tuple[str, ...]:
    """Warn if a log is too busy for its empty days to be chance."""
    busy = np.unique(calls.date)
    gaps = np.diff(np.searchsorted(days, busy)) - 1
    # A day with any call has at most one more, on average, than a Poisson day has.
    per_day = len(np.unique(calls.time)) / len(busy) - 1
    empty = int(gaps[gaps * per_day > _UNLIKELY_CALLS_MISSED].sum())
    if empty < max(2, _MANY_EMPTY_DAYS * len(days)):
        return ()
    at = gaps.argmax()
    return (
        f"instance.{name} has calls on only {len(busy):,} of its {len(days):,} days, and none "
        f"between {busy[at]} and {busy[at + 1]}. Empty days count, which makes room at the centers "
        "and thins out the helicopters' work. If those days were not logged, set "
        "instance.skip_empty_days=true.",
    )
