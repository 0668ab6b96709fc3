"""With a time zone, the minutes between calls are real on the nights when the clocks change."""

import numpy as np
import pandas as pd
import pytest

import trauma_exp

SITE = pd.DataFrame({"id": ["a"], "lat": [47.4], "lon": [8.5]})


def load(times, zone="Europe/Zurich", **settings):
    calls = pd.DataFrame({"time": times, "lat": 47.0, "lon": 8.5})
    sites = {"centers": SITE, "heliports": SITE}
    return trauma_exp.load(calls=calls, **sites, calls_format={"time_zone": zone}, **settings)


def outcomes(case):
    result = trauma_exp.evaluate(case, {"centers": ["a"], "helicopters": {"a": 1}})
    return result.in_sample.evaluation.patients()["outcome"].tolist()


@pytest.mark.parametrize(
    ("day", "clocks", "minutes"),
    [
        ("2021-03-28", ["01:50", "03:05"], [0, 15]),
        ("2021-03-28", ["01:50", "02:30", "03:05"], [0, 10, 15]),
        ("2021-10-31", ["01:50", "02:30", "03:05"], [0, 40, 135]),
        ("2021-06-01", ["01:50", "03:05"], [0, 75]),
    ],
)
def test_minutes_are_real(day, clocks, minutes):
    times = [f"{day} {clock}" for clock in clocks]
    assert load(times).instance.calls.minute.tolist() == minutes
    held_out = load(["2021-01-01 12:00", *times], holdout_start=day).holdout
    assert held_out.calls.minute.tolist() == minutes


def test_the_helicopter_is_still_out_after_the_spring_night():
    times = ["2021-03-28 01:50", "2021-03-28 03:05"]
    assert outcomes(load(times)) == ["air", "no_helicopter"]
    assert outcomes(load(times, zone=None)) == ["air", "air"]


def test_no_fly_periods_in_the_repeated_hour():
    first_to_second = pd.DataFrame(
        {"start": ["2021-10-31 02:45+02:00"], "end": ["2021-10-31 02:15+01:00"]}
    )
    case = load(["2021-10-31 01:00", "2021-10-31 02:50"], no_fly=first_to_second)
    assert outcomes(case) == ["air", "not_flying"]
    first_only = pd.DataFrame({"start": ["2021-10-31 02:00"], "end": ["2021-10-31 02:30"]})
    case = load(["2021-10-31 02:10+02:00", "2021-10-31 02:10+01:00"], no_fly=first_only)
    assert outcomes(case) == ["not_flying", "air"]


def test_drawn_calls_have_the_offsets_of_their_own_dates():
    zone = {"calls_format": {"time_zone": "Europe/Zurich"}}
    from_places = trauma_exp.load(
        places=SITE.assign(weight=1), centers=SITE, calls_per_day=3, **zone
    )
    scaled = load(pd.date_range("2021-03-20", "2021-04-05", freq="5h"), scale=3)
    for calls in from_places.instance.calls, scaled.instance.calls:
        real = pd.DatetimeIndex(calls.time).tz_localize("Europe/Zurich")
        np.testing.assert_allclose(calls.minute, (real - real[0]) / pd.Timedelta("1min"))
