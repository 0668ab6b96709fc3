"""Days that were not logged, and held-out calls that are not held out."""

import numpy as np
import pytest

from trauma_exp import InputError
from trauma_exp._inputs.days import DaySettings, split
from trauma_exp._problem.calls import Calls

NEW_YEAR = np.datetime64("2020-01-01")


def log(days, per_day, seed=0, degrees=2):
    rng = np.random.default_rng(seed)
    day = np.repeat(days, rng.poisson(per_day, len(days)))
    time = NEW_YEAR + (day * 86400 + rng.integers(86400, size=len(day))).astype("timedelta64[s]")
    return Calls(time, (rng.random((len(day), 2)) * degrees + [36, 127]).round(6)).in_replay_order()


def rounded(calls, minutes=None, decimals=6):
    step = np.timedelta64(minutes or 1, "m" if minutes else "s")
    return Calls(calls.time - (calls.time - NEW_YEAR) % step, calls.position.round(decimals))


@pytest.mark.parametrize(
    ("days", "per_day", "is_warned"),
    [
        ([0, 91, 182, 273], 30, True),
        ([day for day in range(60) if day % 7 < 5], 40, True),
        (range(365), 0.05, False),
        (range(365), 1, False),
        ([day for day in range(365) if day != 100], 40, False),
    ],
)
def test_empty_days_are_warned_of_unless_they_may_be_chance(days, per_day, is_warned):
    planned, _ = split(log(list(days), per_day), None, DaySettings())
    assert ("instance.skip_empty_days=true" in " ".join(planned.warnings)) == is_warned


def test_only_days_with_calls_can_be_counted():
    calls = log([0, 91, 182, 273], 30)
    assert split(calls, None, DaySettings())[0].days == 274
    planned, held = split(calls, None, DaySettings(skip_empty_days=True, holdout_share=0.25))
    assert (planned.days, held.days, planned.warnings) == (3, 1, ())
    assert {*planned.dates, *held.dates} == set(calls.date)


@pytest.mark.parametrize(
    ("minutes", "decimals"), [(None, 4), (None, 1), (1, 6), (15, 3), (60, 2), (1440, 2)]
)
def test_rounded_copies_are_not_held_out(minutes, decimals):
    calls = log(range(30), 20)
    copies = rounded(calls, minutes, decimals)
    for planned, held in (calls, copies), (copies, calls[::3]):
        with pytest.raises(InputError, match="not held out"):
            split(planned, held, DaySettings())


@pytest.mark.parametrize(("per_day", "degrees"), [(20, 2), (100, 0.2), (500, 0.1)])
def test_other_calls_of_the_same_days_are_only_warned_of_however_coarse(per_day, degrees):
    planned, held = (rounded(log(range(10), per_day, seed, degrees), 60, 1) for seed in (1, 2))
    held = Calls(held.time, held.position + 0.003)
    assert "shares 10 of its 10 dates" in split(planned, held, DaySettings())[1].warnings[0]


def test_other_days_earn_no_warning():
    assert split(log(range(10), 20), log(range(10, 20), 20), DaySettings())[1].warnings == ()


@pytest.mark.parametrize("minutes", [-540, 60, 330])
def test_copies_in_another_time_zone_are_not_held_out(minutes):
    calls = log(range(30), 20)
    copies = Calls(calls.time + np.timedelta64(minutes, "m"), calls.position.round(3))
    with pytest.raises(InputError, match="but for their time zone"):
        split(calls, copies, DaySettings())
