import itertools
import re
from datetime import datetime
from importlib import resources
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from trauma_exp._inputs.reading.meanings.role_guide import RoleGuide
from trauma_exp._inputs.reading.meanings.times.zones import offsets_min
from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.text import as_text


def calls(header, *rows):
    return "\n".join([f"{header};lat;lon", *(f"{row};37.5;127.0" for row in rows)])


def times(inputs):
    return np.datetime_as_string(inputs.calls.time, "s").tolist()


def test_usual_spellings_give_one_time(region):
    spellings = [
        *("2020-01-13T20:15", "2020-01-13 20:15:00.000", "2020/1/13 8:15 PM", "202001132015"),
        *("20200113T201500", "20200113 2015", "13.01.2020 20.15", "13/01/2020, 20h15"),
        *("13 Jan 2020 20:15", "Monday, January 13th, 2020 at 8:15 p.m.", "13JAN2020:20:15:00"),
        *("2020년 1월 13일 20시 15분", "2020. 1. 13. 오후 8:15:00", "2020-01-13(월) 20:15"),
        "２０２０-01-13 20:15",
    ]
    inputs = region.read(calls=calls("time", *spellings))
    assert times(inputs) == ["2020-01-13T20:15:00"] * len(spellings)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date;Time", "1/13/2020;8:15 AM"),
        ("CRASH DATE;CRASH TIME", "2020-01-13 00:00:00;815"),
        ("date;time", "2020-01-13;08.15.00"),
        ("date;time", "2020-01-13;1899-12-30 08:15:00"),
        ("date;time;AM/PM", "2020-01-13;8:15;AM"),
        ("date;response_time", "2020-01-13 08:15;12"),
        ("date;hour", "2020-01-13 08:15;8"),
        ("date;hour;minute", "20200113;8;15"),
        ("time;hour;minute", "2020-01-13;8;15"),
        ("timestamp;hour;minute", "2020-01-13 08:15;8;15"),
        ("year;month;day;time", "2020;Jan;13;08:15"),
        ("year;month;day;hour;minute;second", "2020.0;1;13;8;15;0"),
        ("발생년월일시;발생분", "2020011308;15"),
        ("time;arrival_time", "2020-01-13 08:15;2020-01-13 09:00"),
    ],
)
def test_time_in_several_columns(region, header, row):
    assert times(region.read(calls=calls(header, row))) == ["2020-01-13T08:15:00"]


def test_midnight_and_noon(region):
    rows = ["2020-01-13 12:05 AM", "2020-01-13 12:05 PM", "2020-01-13 24:00"]
    expected = ["2020-01-13T00:05:00", "2020-01-13T12:05:00", "2020-01-14T00:00:00"]
    assert times(region.read(calls=calls("time", *rows))) == expected


def test_clocks_that_lost_their_leading_zeros(region):
    inputs = region.read(calls=calls("date;time", "2020-01-13;15", "2020-01-13;2130"))
    assert times(inputs) == ["2020-01-13T00:15:00", "2020-01-13T21:30:00"]


def test_day_and_month_that_could_be_swapped_need_the_setting(region):
    unclear = calls("time", "03/04/2020 08:00")
    assert "instance.calls_format.date_order=dmy" in region.refusal(calls=unclear)
    for order, date in [("dmy", "2020-04-03"), ("mdy", "2020-03-04")]:
        inputs = region.read(calls=unclear, calls_format={"date_order": order})
        assert times(inputs) == [f"{date}T08:00:00"]


def test_one_day_over_12_settles_the_order_and_two_orders_are_refused(region):
    rows = ["03/04/2020 08:00", "13/04/2020 08:00"]
    assert times(region.read(calls=calls("time", *rows)))[0] == "2020-04-03T08:00:00"
    mixed = calls("time", *rows, "04/14/2020 08:00")
    assert "one order" in region.refusal(calls=mixed, skip_bad_rows=True)


def test_a_full_date_beside_another_time_needs_the_setting(region):
    text = calls("date;arrival_time", "2020-01-13 08:15;2020-01-13 08:40")
    assert "instance.calls_columns.time=" in region.refusal(calls=text)
    inputs = region.read(calls=text, calls_columns={"time": "date"})
    assert times(inputs) == ["2020-01-13T08:15:00"]


@pytest.mark.parametrize(
    "time",
    ["2020-01-13 99:00", "2020-01-13 08:60", "2020-02-30 08:00", "9999-12-31 00:00", "", "soon"],
)
def test_impossible_time_is_refused_or_skipped(region, time):
    text = calls("time", "2020-01-13 08:15", time)
    assert "1 bad row of 2: row 3 has an impossible" in region.refusal(calls=text)
    inputs = region.read(calls=text, skip_bad_rows=True)
    assert (len(inputs.calls), inputs.skipped_rows) == (1, {"calls": 1})


@pytest.mark.parametrize("header", ["date;time", "date;hour"])
@pytest.mark.parametrize("unknown", ["", "9999", "08:00-09:00"])
def test_an_unknown_time_of_day_is_a_bad_row_and_changes_no_other(region, header, unknown):
    text = calls(header, "2020-01-13;8", f"2020-01-13;{unknown}")
    assert times(region.read(calls=text, skip_bad_rows=True)) == ["2020-01-13T08:00:00"]


def test_offsets_order_the_calls_and_days_stay_local(region):
    rows = ["2020-11-01T01:10-0500", "2020-11-01T01:50 EDT", "2020-11-01 23:30 -05"]
    read = region.read(calls=calls("time", *rows)).calls
    assert read.source_row.tolist() == [3, 2, 4]
    assert read.minute.tolist() == [0, 20, 1360]
    assert read.day.tolist() == [0, 0, 0]


def test_offsets_in_only_some_rows_are_refused(region):
    rows = ["2020-01-13T08:00+09:00", "2020-01-13T09:00+09:00", "2020-01-13T10:00"]
    assert "row 4 has no offset" in region.refusal(calls=calls("time", *rows))


@pytest.mark.parametrize(
    "text", [calls("time", "2020-01-13T20:00Z"), calls("Time (UTC)", "2020011320")]
)
def test_utc_can_be_moved_to_a_zone(region, text):
    assert "calls_format.time_zone=" in region.warnings(calls=text)
    inputs = region.read(calls=text, calls_format={"time_zone": "Asia/Seoul"})
    assert times(inputs) == ["2020-01-14T05:00:00"]
    assert inputs.calls.utc_offset_min.tolist() == [540]


@pytest.mark.parametrize(
    ("time", "time_format"),
    [
        ("43843.34375", "excel"),
        ("1578903300", "unix"),
        ("1578903300000", "unix"),
        ("08:15 on 13.01.2020", "%H:%M on %d.%m.%Y"),
    ],
)
def test_other_spellings_need_a_time_format(region, time, time_format):
    assert "instance.calls_format.time_format=" in region.refusal(calls=calls("time", time))
    inputs = region.read(calls=calls("time", time), calls_format={"time_format": time_format})
    assert times(inputs) == ["2020-01-13T08:15:00"]


@pytest.mark.parametrize("text", [calls("note", "x"), calls("date", "2020-01-13")])
def test_calls_without_times_point_to_places(region, text):
    assert "instance.places=FILE with instance.calls_per_day=" in region.refusal(calls=text)


def test_a_stand_in_date_is_warned_of(region):
    text = calls("time", "1970-01-01 00:00", "2020-01-13 08:15")
    assert "no calls between 1970-01-01 and 2020-01-13" in region.warnings(calls=text)


@pytest.mark.parametrize("odd", ["2023-03-14 09:05", "12/30/1899 09:05", "1/0/1900 9:05 AM"])
def test_a_few_cells_with_a_date_do_not_change_a_column_of_times_of_day(region, odd):
    rows = ["2023-03-14;08:20", f"2023-03-14;{odd}", "2023-03-15;14:20"]
    inputs = region.read(calls=calls("date;time", *rows))
    assert times(inputs) == ["2023-03-14T08:20:00", "2023-03-14T09:05:00", "2023-03-15T14:20:00"]
    assert bool(inputs.warnings) == odd.startswith("2023")


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("date;hour", ["2023-03-14 13:00;13", "2023-03-14;14", "2023-03-14;15"]),
        ("date;hour", [f"2023-03-14 12:00;{hour}" for hour in (13, 14, 15)]),
        ("time;am_pm", ["2023-03-14 1:00 PM;PM", "2023-03-14 2:00;PM", "2023-03-14 3:00;PM"]),
    ],
)
def test_an_odd_cell_or_a_stand_in_does_not_switch_off_another_column(region, header, rows):
    expected = [f"2023-03-14T{hour}:00:00" for hour in (13, 14, 15)]
    assert times(region.read(calls=calls(header, *rows))) == expected


@pytest.mark.parametrize(
    ("written", "meant"),
    [("21/03/67", "2024-03-21"), ("21/03/2567", "2024-03-21"), ("29/02/2567", "2024-02-29")],
)
def test_buddhist_years_name_their_setting(region, written, meant):
    text = calls("time", f"{written} 08:00")
    said = region.refusal(calls=text) if "2567" in written else region.warnings(calls=text)
    assert "instance.calls_format.era=buddhist" in said
    inputs = region.read(calls=text, calls_format={"era": "buddhist"})
    assert (times(inputs), inputs.warnings) == ([f"{meant}T08:00:00"], ())


def test_other_calls_in_the_future_are_warned_of(region):
    assert "1 call in the future" in region.warnings(calls=calls("time", "2190-01-13 08:00"))


def stamped(zone, position):
    place = f"lat,lon\n{{}},{position}" if position else "x_km,y_km\n{},1,1"
    return {
        "calls": "time," + place.format(f"2023-05-01 08:00:00 {zone}"),
        "centers": "id," + place.format("a"),
        "heliports": None,
    }


@pytest.mark.parametrize(
    ("zone", "position", "time_zone", "hours"),
    [
        ("CST", "31.2,121.5", None, 8),
        ("CST", "31.2,121.5", "Asia/Shanghai", 8),
        ("CST", None, "Asia/Taipei", 8),
        ("CST", "30,-90", None, -6),
        ("CDT", "23.1,-82.4", None, -4),
        ("PST", "14.6,121", None, 8),
        ("IST", "19,72.9", None, 5.5),
        ("IST", "53.3,-6.3", None, 1),
        ("IST", "32,34.8", None, 2),
        ("BST", None, "Asia/Dhaka", 6),
        ("AST", "24.7,46.7", None, 3),
        ("EDT", None, None, -4),
    ],
)
def test_an_abbreviation_is_read_by_the_zone_or_the_position(
    region, zone, position, time_zone, hours
):
    inputs = region.read(**stamped(zone, position), calls_format={"time_zone": time_zone})
    assert times(inputs) == ["2023-05-01T08:00:00"]
    assert inputs.calls.utc_offset_min.tolist() == [hours * 60]


@pytest.mark.parametrize("position", [None, "48.9,2.3"])
def test_an_abbreviation_that_stays_ambiguous_stops_the_run(region, position):
    assert "CST, which may be" in region.refusal(**stamped("CST", position), skip_bad_rows=True)


def test_summer_time_among_rows_in_gmt(region):
    rows = "time,lat,lon\n2023-03-26 00:50 GMT,51.5,-0.1\n2023-03-26 02:10 BST,51.5,-0.1\n"
    read = region.read(calls=rows, centers="id,lat,lon\na,51.5,0", heliports=None).calls
    assert read.minute.tolist() == [0, 20]


def test_every_abbreviation_of_the_tz_database_is_read_at_its_own_city():
    tab = resources.files("tzdata").joinpath("zoneinfo/zone1970.tab").read_text(encoding="utf-8")
    cities = re.findall(r"\t([+-]\d{4})\d*([+-]\d{5})\d*\t(\S+)", tab)
    assert len(cities) > 300
    for (lat, lon, zone), month in itertools.product(cities, (1, 7)):
        moment = datetime(2023, month, 15, tzinfo=ZoneInfo(zone))
        city = np.array([int(lat), int(lon)]) / 100
        written = as_text([moment.tzname().lower()])
        read = offsets_min(written, np.array([]), Source("calls", "log.csv", RoleGuide), None, city)
        assert read == [moment.utcoffset().total_seconds() / 60], zone


def test_a_zone_leaves_times_without_an_offset_as_they_are(region):
    read = region.read(calls_format={"time_zone": "America/Chicago"})
    assert (times(read), read.calls.utc_offset_min) == (times(region.read()), None)
