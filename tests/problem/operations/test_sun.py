"""The sun, against the astral library and an almanac."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from astral import Observer
from astral.sun import elevation

from trauma_exp._problem.calls import Calls
from trauma_exp._problem.operations.duty import Roster

PLACES = {
    "Asia/Seoul": (37.57, 126.98),
    "America/New_York": (40.71, -74.01),  # daylight saving
    "Australia/Lord_Howe": (-31.55, 159.08),  # of half an hour
    "Arctic/Longyearbyen": (78.22, 15.65),  # polar day and night
    "Antarctica/McMurdo": (-77.85, 166.67),
    "Pacific/Kiritimati": (1.87, -157.43),  # UTC+14, east of the date line
    "Pacific/Fiji": (-16.8, 179.99),
}


def in_daylight(times, zone, position, offset=None):
    calls = Calls(np.array(times, "datetime64[us]"), np.tile(position, (len(times), 1)), offset)
    duty = Roster(("daylight",), None, zone).duty(calls)
    return duty.on_duty[duty.pattern, 0]


@pytest.mark.parametrize("zone", PLACES)
def test_daylight_is_astrals_all_year(zone):
    utc = [datetime(2023, 1, 1, tzinfo=UTC) + timedelta(minutes=353 * n) for n in range(1500)]
    local = [t for t in (t.astimezone(ZoneInfo(zone)) for t in utc) if not t.fold]
    observer = Observer(*PLACES[zone])
    height = np.array([elevation(observer, t.astimezone(UTC), False) for t in local])
    clear = abs(height + 0.833) > 0.03
    clock = [t.replace(tzinfo=None) for t in local]
    offset = np.array([t.utcoffset() // timedelta(minutes=1) for t in local])
    for found in (
        in_daylight(clock, zone, PLACES[zone]),
        in_daylight(clock, None, PLACES[zone], offset),
    ):
        assert (found == (height > -0.833))[clear].all()
    assert clear.mean() > 0.99


def test_sunrise_moves_with_the_clock_when_daylight_saving_begins():
    # New York's sun rose at 06:15 on 11 March 2023, and at 07:13 the next day. 02:30 never came.
    times = ["11T06:12", "11T06:18", "12T02:30", "12T07:10", "12T07:16"]
    found = in_daylight([f"2023-03-{t}" for t in times], "America/New_York", (40.71, -74.01))
    assert found.tolist() == [False, True, False, False, True]


@pytest.mark.parametrize(("date", "hours"), [("2023-06-21", 24), ("2023-12-21", 0)])
def test_duty_hours_in_polar_day_and_night(date, hours):
    position = np.array([PLACES["Arctic/Longyearbyen"]])
    calls = Calls(np.array([date], "datetime64[us]"), position)
    roster = Roster(("daylight",), None, "Arctic/Longyearbyen")
    assert roster.hours_a_day(calls, calls.date, position) == [hours]
