"""Which heliports are on duty for each call, and for how many hours a day."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trauma_exp._problem.calls import Calls, Times
from trauma_exp._problem.flying_hours import ALWAYS, DAYLIGHT, window_of
from trauma_exp._problem.operations.clock import utc_of, utc_of_calls
from trauma_exp._problem.operations.no_fly import EVERY_HELIPORT, Downtime, NoFly
from trauma_exp._problem.operations.sun import is_daylight, sun_direction
from trauma_exp._support.arrays import Bools, Floats, Ints, read_only

_MOST_CHECKS = 5e7  # of a heliport at a moment, to find the hours on duty
_STEPS_MIN = (1, 7, 37, 181, 1009)  # none divides a day, so every minute of it has its turn


@dataclass(frozen=True, eq=False)
class Duty:
    """Calls that meet the same heliports on duty share a pattern."""

    pattern: Ints  # per call
    on_duty: Bools  # [pattern, heliport]


@dataclass(frozen=True, eq=False)
class Roster:
    """All that decides duty. Daylight needs the calls' offsets, or else their zone."""

    hours: tuple[str, ...]  # per heliport
    no_fly: NoFly | None
    time_zone: str | None
    downtime: Downtime | None = None

    def duty(self, calls: Calls, *, shared_only: bool = False) -> Duty:
        """Work out who is on duty. `shared_only` leaves out the periods of single heliports."""
        if self._is_unlimited():
            return _patterns(len(calls), [np.True_], np.zeros(len(self.hours), int))
        moments = _Moments(
            calls.time, utc_of_calls(calls, self.time_zone), self.no_fly, self.downtime
        )
        with_own = set() if shared_only or not self.no_fly else set(self.no_fly.heliport.tolist())
        if self.downtime and not shared_only:
            with_own = set(range(len(self.hours)))
        # Heliports with the same hours and no periods of their own are worked out once.
        schedules = [(hours, h if h in with_own else None) for h, hours in enumerate(self.hours)]
        index = {schedule: n for n, schedule in enumerate(dict.fromkeys(schedules))}
        columns = (moments.on_duty(hours, own, calls.position) for hours, own in index)
        return _patterns(len(calls), columns, np.array([index[s] for s in schedules], int))

    def hours_a_day(self, calls: Calls, dates: Times, heliports: Floats) -> Floats:
        """Return D_h, each heliport's mean hours on duty on these dates, counted by the minute."""
        if self._is_unlimited():
            return read_only(np.full(len(heliports), 24.0))
        minutes = len(dates) * 1440
        fitting = (step for step in _STEPS_MIN if minutes / step * len(heliports) <= _MOST_CHECKS)
        day, minute = np.divmod(np.arange(0, minutes, next(fitting, _STEPS_MIN[-1])), 1440)
        local = (dates[day] + (60 * minute + 30).astype("timedelta64[s]")).astype(calls.time.dtype)
        moments = _Moments(local, utc_of(local, calls, self.time_zone), self.no_fly, self.downtime)
        on_duty = (moments.on_duty(hours, h, heliports[[h]]) for h, hours in enumerate(self.hours))
        return read_only([24 * moment.mean() for moment in on_duty], float)

    def _is_unlimited(self) -> bool:
        return not self.hours or (
            not self.no_fly and not self.downtime and set(self.hours) == {ALWAYS}
        )


@dataclass(eq=False)
class _Moments:
    local: Times
    utc: Times | None
    no_fly: NoFly | None
    downtime: Downtime | None

    def on_duty(self, hours: str, heliport: int | None, position: Floats) -> Bools:
        free = self._in_hours(hours, position) & ~self._all_grounded
        if self.downtime and heliport is not None:
            free &= ~self.downtime.grounds(heliport, self.local)
        return free if heliport is None else free & ~self._grounded(heliport)

    def _in_hours(self, hours: str, position: Floats) -> Bools:
        if hours == ALWAYS:
            return np.ones(len(self.local), bool)
        if hours == DAYLIGHT:
            return is_daylight(self._sun, position)
        start, end = window_of(hours)
        return (self._minute - start) % 1440 < (end - start) % 1440

    def _grounded(self, heliport: int) -> Bools:
        if self.no_fly is None or heliport not in self.no_fly.heliport:
            return np.zeros(len(self.local), bool)
        time = self.utc if self.no_fly.in_utc and self.utc is not None else self.local
        return self.no_fly.grounds(heliport, time)

    @cached_property
    def _all_grounded(self) -> Bools:
        return self._grounded(EVERY_HELIPORT)

    @cached_property
    def _minute(self) -> Ints:
        return self.local.astype("datetime64[m]").astype(np.int64)

    @cached_property
    def _sun(self) -> Floats:
        assert self.utc is not None  # `load` refuses daylight without a zone
        return sun_direction(self.utc)


def _patterns(calls: int, columns: Iterable[Bools | np.bool_], column_of: Ints) -> Duty:
    """A column says per call whether one schedule is on duty, and splits each pattern in two."""
    pattern, packed = np.zeros(calls, np.int64), []
    for on_duty in columns:
        split = 2 * pattern + on_duty
        pattern = (np.cumsum(np.bincount(split) > 0) - 1)[split]
        packed.append(np.packbits(np.broadcast_to(on_duty, calls)))
    example = np.zeros(pattern.max(initial=0) + 1, np.int64)  # a call of each pattern
    example[pattern] = np.arange(calls)
    table = np.array([np.unpackbits(bits)[example] for bits in packed], bool)
    return Duty(read_only(pattern, np.int32), read_only(np.ascontiguousarray(table[column_of].T)))
