import pytest

from trauma_exp._problem.flying_hours import parse_flying_hours

SPELLINGS = {
    "always": ["Always", "24/7", "24h", "24 hours", "H24", "24x7", "00:00-24:00", "0-24"],
    "daylight": ["DAYLIGHT", "day", "daylight only", "sunrise to sunset", "SR-SS"],
    "08:00-20:00": ["8:00–20:00", "0800-2000", "8-20", "8am - 8 p.m.", "08.00 — 20.00", "8h~20h"],
    "19:30-07:00": ["19:30-7:00", "7:30pm-7am", "19:30:00-07:00:00"],
    "12:00-00:00": ["12:00-24:00", "12pm-12am"],
    "08:00-06:00": ["08:00-06:00"],
    None: ["", "1200", "24", "12.5", "8-6", "1-9pm", "25:00-26:00", "08:60-20:00", "weekdays"],
}


@pytest.mark.parametrize(("text", "hours"), [(t, h) for h in SPELLINGS for t in SPELLINGS[h]])
def test_spellings(text, hours):
    assert parse_flying_hours(text) == hours
