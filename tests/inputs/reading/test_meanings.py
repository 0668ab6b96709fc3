"""Which column is which, and what the rows and labels of a log stand for."""

import numpy as np
import pytest

from tests.inputs.reading.region import labels

CALL, LATER = "2020-01-13 08:15", "2020-01-13 09:40"


def minutes(inputs):
    return np.datetime_as_string(inputs.calls.time, "m").tolist()


@pytest.mark.parametrize("scene", ["pickup", "scene", "incident", "injury", "origin"])
@pytest.mark.parametrize("other", ["hospital", "destination", "station"])
def test_a_call_is_at_its_scene(region, scene, other):
    calls = f"call_time,{other}_lat,{other}_lon,{scene}_lat,{scene}_lon\n{CALL},36,128,37,127\n"
    assert region.read(calls=calls).calls.position.tolist() == [[37, 127]]


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("calls", f"time,hospital_lat,hospital_lon,b,l\n{CALL},36,128,37,127\n"),
        ("calls", f'time,hospital_location\n{CALL},"36.5, 128.1"\n'),
        ("places", "weight,hospital_lat,hospital_lon\n1,36,128\n"),
        ("centers", "id,incident_lat,incident_lon\na,36,128\n"),
    ],
)
def test_another_tables_position_is_not_taken(region, table, text):
    assert f"instance.{table}_columns.lat=" in region.refusal(**{table: text})


@pytest.mark.parametrize(
    "header",
    [
        "发生时间,纬度,经度,地区",
        "發生時間,緯度,經度,地區",
        "発生日時,緯度,経度,都道府県",
        "วันเวลา,ละติจูด,ลองจิจูด,จังหวัด",
    ],
)
def test_headers_in_chinese_japanese_and_thai(region, header):
    calls = region.read(calls=f"{header}\n{CALL},37,127,x\n").calls
    assert (calls.position.tolist(), calls.region.names) == ([[37, 127]], ("x",))


def test_one_file_gives_each_table_its_own_columns(region):
    both = "hospital_id,hospital_lat,hospital_lon,helipad_id,helipad_lat,helipad_lon\n"
    both += "c,37,127,h,37.1,127.1\n"
    inputs = region.read(centers=both, heliports=both)
    assert (inputs.centers.ids, inputs.centers.position.tolist()) == (("c",), [[37, 127]])
    assert (inputs.heliports.ids, inputs.heliports.position.tolist()) == (("h",), [[37.1, 127.1]])
    hospitals = "hospital_id,hospital_lat,hospital_lon\nc,37,127\n"
    assert region.read(heliports=hospitals).heliports.ids == ("c",)


@pytest.mark.parametrize("call", ["call_received", "CallDateTime", "time", "received", "신고일시"])
@pytest.mark.parametrize("other", ["hospital_arrival_time", "call_closed_time", "Ankunft"])
def test_of_two_times_the_calls_is_taken_and_the_other_named(region, call, other):
    inputs = region.read(calls=f"{other},{call},lat,lon\n{LATER},{CALL},37,127\n")
    assert minutes(inputs) == ["2020-01-13T08:15"]
    assert f"passed over ('{other}')" in " ".join(inputs.notes)


@pytest.mark.parametrize(
    "header",
    ["Eingang,hospital_arrival_time", "dispatch_time,arrival_time", "call_time,crash_time"],
)
def test_two_times_that_the_headers_do_not_settle_need_the_setting(region, header):
    calls, first = f"{header},lat,lon\n{CALL},{LATER},37,127\n", header.split(",")[0]
    assert f"instance.calls_columns.time={first}" in region.refusal(calls=calls)
    assert minutes(region.read(calls=calls, calls_columns={"time": first})) == ["2020-01-13T08:15"]


def test_a_time_of_day_in_digits_wins_over_a_full_later_time(region):
    calls = f"call_date,call_time,arrival_time,reported,lat,lon\n2020-01-13,815,{LATER},Y,37,127\n"
    assert minutes(region.read(calls=calls)) == ["2020-01-13T08:15"]


def test_the_calls_time_is_taken_among_numbers_too(region):
    calls = "arrival_time,call_received,lat,lon\n1578908400,1578903300,37,127\n"
    inputs = region.read(calls=calls, calls_format={"time_format": "unix"})
    assert minutes(inputs) == ["2020-01-13T08:15"]


def test_a_lone_time_that_sounds_late_is_warned_of(region):
    assert "sounds later" in region.warnings(calls=f"admission_time,lat,lon\n{LATER},37,127\n")


PARTIES = """crash_id,party,time,lat,lon
7,driver,2020-01-13 08:15,37,127
8,driver,2020-01-13 09:00,36,127
7,passenger,2020-01-13 08:15,37,127
7,passenger,2020-01-13 08:15,37,127
8,driver,2020-01-13 08:55,36,127
,driver,2020-01-14 10:00,36,128
,driver,2020-01-14 11:00,36,128
7,driver,2020-12-01 12:00,35,129
"""


def test_rows_of_one_crash_are_warned_of_and_the_setting_makes_them_one_call(region):
    assert "instance.calls_columns.incident=crash_id" in region.warnings(calls=PARTIES)
    inputs = region.read(calls=PARTIES, calls_columns={"incident": "crash_id"})
    assert (inputs.calls.source_row.tolist(), inputs.warnings) == ([2, 6, 7, 8, 9], ())
    inputs = region.read(calls=PARTIES, calls_columns={"incident": "none"})
    assert (len(inputs.calls), inputs.warnings) == (8, ())


def test_an_incident_has_its_largest_count(region):
    calls = f"case,count,time,lat,lon\n1,2,{CALL},37,127\n1,3,{CALL},37,127\n"
    assert len(region.read(calls=calls, calls_columns={"incident": "case"}).calls) == 3


def test_a_column_that_is_no_incidents_id(region):
    calls = f"incident,time,lat,lon\nfall,{CALL},37,127\nfall,{LATER},36,127\n"
    assert len(region.read(calls=calls).calls) == 2
    assert "111 km for 'fall'" in region.warnings(
        calls=calls, calls_columns={"incident": "incident"}
    )


def test_regions_that_differ_by_case_or_spaces_are_one(region):
    def log(day, *names):
        rows = (f"2020-01-{day} {hour + 1}:00,37,127,{name}\n" for hour, name in enumerate(names))
        return "time,lat,lon,region\n" + "".join(rows)

    calls = log(13, "NORTH", "north ", "North", "Far  West", "Far West", "Far West")
    inputs = region.read(calls=calls, holdout_calls=log(14, "NORTH", "South"))
    assert labels(inputs.calls.region) == ["North"] * 3 + ["Far West"] * 3
    assert labels(inputs.holdout_calls.region) == ["North", "South"]
    assert "differ only by case, spaces" in inputs.warnings[0]
    places = region.read(places="lat,lon,weight,region\n37,127,1,Süd\n36,127,1,SÜD\n").places
    assert places.region.names == ("Süd",)


def test_several_files_are_judged_as_one_log(region):
    (region.folder / "a.csv").write_text(f"id,time,lat,lon,region\n1,{CALL},37,127,North\n")
    (region.folder / "b.csv").write_text(
        "lon,lat,time,id,region\n127,37,13.01.2020 08:20,1,x\n128,36,14.01.2020 09:00,2,NORTH\n"
    )
    inputs = region.read(calls=region.folder / "?.csv", calls_columns={"incident": "id"})
    assert minutes(inputs) == ["2020-01-13T08:15", "2020-01-14T09:00"]
    assert inputs.calls.position.tolist() == [[37, 127], [36, 128]]
    assert inputs.calls.region.names == ("North",)


@pytest.mark.parametrize(
    ("second", "message"),
    [(f"{LATER}Z,47,8", "offsets from UTC, and the"), (f"{LATER},8,47", "look swapped")],
)
def test_files_of_one_log_that_disagree_are_refused(region, second, message):
    (region.folder / "a.csv").write_text(f"time,lat,lon\n{CALL},47,8\n")
    (region.folder / "b.csv").write_text(f"time,lat,lon\n{second}\n")
    assert message in region.refusal(calls=region.folder / "?.csv")


@pytest.mark.parametrize(
    "places",
    [
        "date,age,lat,lon\n2020-01-13,40,37,127\n2020-01-13,52,37,127\n",
        "Unfalltag,age,lat,lon\n13.01.2020,40,37,127\n14.01.2020,52,36,127\n",
        "town,lat,lon\nA,37,127\nB,36,127\n",
    ],
)
def test_a_row_weighs_1_where_no_column_could_be_its_weight(region, places):
    inputs = region.read(places=places)
    assert inputs.places.weight.tolist() == [1, 1]
    assert "each row weighs 1" in inputs.warnings[0]


def test_a_column_that_may_be_the_weight_is_not_passed_over_unasked(region):
    places = "lat,lon,POP2000\n37,127,5\n"
    assert "instance.places_columns.weight=none" in region.refusal(places=places)
    assert region.read(places=places, places_columns={"weight": "none"}).places.weight == [1]


def test_tiny_weights_are_kept(region):
    places = "lat,lon,weight\n37,127,1.5e-9\n36,127,0.000000002\n35,129,3E-300\n"
    assert region.read(places=places).places.weight.tolist() == [1.5e-9, 2e-9, 3e-300]


@pytest.mark.parametrize(("header", "name"), [("id,town", "Ordino"), ("id,remark", "7")])
def test_a_place_goes_by_its_name_or_else_its_id(region, header, name):
    places = region.read(places=f"{header},lat,lon,weight\n7,Ordino,37,127,1\n").places
    assert (labels(places.name), places.place) == ([name], None)


def test_the_scene_goes_before_a_site_which_may_be_the_hospital(region):
    calls = f"time,site_lat,site_lon,{{0}}_lat,{{0}}_lon\n{CALL},36,128,37,127\n"
    assert region.read(calls=calls.format("scene")).calls.position.tolist() == [[37, 127]]
    assert "calls_columns.lat=" in region.refusal(calls=calls.format("patient"))


@pytest.mark.parametrize("later", ["arrival_time", "on_scene_time"])
def test_the_time_that_is_suggested_is_not_the_arrival(region, later):
    calls = f"{later},Einsatzbeginn,lat,lon\n{LATER},{CALL},37,127\n"
    assert "calls_columns.time=Einsatzbeginn" in region.refusal(calls=calls)


def test_a_code_that_lost_its_zeros_is_the_same_region(region):
    rows = [f"{CALL},37,127.{i},{code}" for i, code in enumerate(["01", "01", "1", "10", "1.10"])]
    inputs = region.read(calls="\n".join(["time,lat,lon,region", *rows]))
    assert labels(inputs.calls.region) == ["01", "01", "01", "10", "1.10"]
    assert "'1' as '01'" in inputs.warnings[0]
