import numpy as np
import pytest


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


@pytest.mark.parametrize("first", ["call_time", "date"])
def test_two_columns_that_could_be_the_time_need_the_setting(region, first):
    text = calls(f"{first};arrival_time", "2020-01-13 08:15;2020-01-13 08:40")
    assert "instance.calls_columns.time=" in region.refusal(calls=text)
    inputs = region.read(calls=text, calls_columns={"time": first})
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
