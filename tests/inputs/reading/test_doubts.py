"""Files that can be read and are wrong, each beside its clean twin, which must stay quiet."""

import json
import shlex
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from tests.inputs.reading.saving import workbook


def log(rows=120):
    """Calls at all hours of three months, each at a point of its own."""
    rng = np.random.default_rng(0)
    minutes = np.sort(rng.integers(0, 90 * 1440, rows))
    time = pd.Timestamp("2021-01-01") + pd.to_timedelta(minutes, "min")
    lat, lon = (37 + rng.random(rows)).round(5), (127 + rng.random(rows)).round(5)
    return pd.DataFrame({"time": time, "lat": lat, "lon": lon})


def csv(table):
    return table.to_csv(index=False)


def advice(message, nth=0):
    """The nth setting that a message names, as keywords."""
    words = [w for w in shlex.split(message[message.index(" set ") :]) if w.startswith("instance.")]
    key, value = words[nth].rstrip(".;,").split("=", 1)
    _, group, name = key.split(".")
    return {group: {name: value}}


@pytest.mark.parametrize("filler", ["2024-06-14 ", "01/01/2000 ", "2021-02-03T"])
@pytest.mark.parametrize("in_parts", [False, True])
def test_a_filler_date_stops_the_run_and_the_advice_mends_it(region, filler, in_parts):
    calls = log()
    days = calls.time.dt
    dates = {"year": days.year, "month": days.month, "day": days.day}
    wrong = calls.assign(time=days.strftime(filler + "%H:%M"))
    wrong = csv(wrong.assign(**dates) if in_parts else wrong.assign(crash_date=days.date))
    mended = region.read(calls=wrong, **advice(region.refusal(calls=wrong)))
    assert mended.calls.time.tolist() == calls.time.tolist()


def test_other_dates_beside_the_time(region):
    calls = log()
    shift_began = (calls.time - pd.Timedelta("6h")).dt.date
    assert region.warnings(calls=csv(calls.assign(date=shift_began))) == ""
    reported = (calls.time + pd.Timedelta("9D")).dt.date
    assert "other dates in 'time'" in region.warnings(calls=csv(calls.assign(date=reported)))
    unknown = calls.assign(time=calls.time.dt.strftime("2024-06-14 %H:%M"), OCC=calls.time.dt.date)
    assert "calls_columns.date=OCC" in region.warnings(calls=csv(unknown))


def page(rows, **more):
    return json.dumps({"records": rows.astype({"time": str}).to_dict("records"), **more})


@pytest.mark.parametrize(
    "more",
    [
        {"exceededTransferLimit": True},
        {"properties": {"exceededTransferLimit": True}},
        {"numberMatched": 120},
        {"total": 120},
        {"@odata.nextLink": "page2"},
        {"remark": "runtime error: Query timed out"},
    ],
    ids=str,
)
def test_a_download_that_is_cut_short_is_refused_unless_all_pages_are_there(region, more):
    calls = log()
    assert "is cut short" in region.refusal(calls=page(calls[:50], **more))
    if "remark" not in more:
        pages = page(calls[:50], **more), page(calls[50:], exceededTransferLimit=False)
        files = [region.save(f"{n}.json", text) for n, text in enumerate(pages)]
        assert len(region.read(calls=files, calls_filter={"lat": "<37.5"}).calls) > 40


@pytest.mark.parametrize(
    ("header", "closed", "working"),
    [
        ("STATUS", "CLOSED", "OPEN"),
        ("type", "closed", "heliport"),
        ("Facility status", "Permanently closed", ""),
        ("영업상태", "폐업", "정상"),
        ("active", "N", "Y"),
        ("date_closed", "2019-03-01", ""),
    ],
)
@pytest.mark.parametrize("table", ["centers", "heliports"])
def test_closed_sites_earn_a_warning_whose_filter_leaves_them_out(
    region, table, header, closed, working
):
    rows = [f"s{n},37,{127 + n / 1000},{working}" for n in range(250)] + [f"old,37,127,{closed}"]
    sites = {table: "\n".join([f"id,lat,lon,{header}", *rows])}
    (warning,) = region.read(**sites).warnings
    assert "1 site" in warning
    assert "row 252" in warning
    mended = region.read(**sites, **advice(warning))
    assert (len(getattr(mended, table)), mended.warnings) == (250, ())


def test_closed_on_sundays_is_not_closed(region):
    assert region.warnings(centers="id,lat,lon,Sunday hours\na,37,127,Closed") == ""


def test_a_default_point_earns_a_warning_and_villages_do_not(region):
    calls = log(300)
    calls.loc[::5, ["lat", "lon"]] = 37.25, 127.75
    warning = region.warnings(calls=csv(calls))
    assert "60 of its 300 rows at the one point 37.25, 127.75" in warning
    assert len(region.read(calls=csv(calls), calls_filter={"lat": "![37.25]"}).calls) == 240
    calls.loc[1::5, ["lat", "lon"]] = 37.5, 127.5
    assert "at the one point" in region.warnings(calls=csv(calls))
    rng = np.random.default_rng(1)
    for villages in 4, 15, 60:
        size = 1 / np.arange(1, villages + 1)
        where = log()[["lat", "lon"]].to_numpy()[rng.choice(villages, 300, p=size / size.sum())]
        assert region.warnings(calls=csv(calls.assign(lat=where[:, 0], lon=where[:, 1]))) == ""


def test_a_twelve_hour_clock_without_its_halves(region):
    calls = log()
    twelve = calls.assign(time=calls.time.dt.strftime("%Y-%m-%d %I:%M"))
    assert "12-hour clock" in region.warnings(calls=csv(twelve))
    assert region.warnings(calls=csv(twelve.assign(am_pm=calls.time.dt.strftime("%p")))) == ""
    assert region.warnings(calls=csv(twelve), calls_columns={"am_pm": "none"}) == ""
    by_hour = calls.assign(hour=calls.time.dt.hour)
    assert region.warnings(calls=csv(by_hour), calls_filter={"hour": "<12"}) == ""


@pytest.mark.parametrize("written", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_dates_that_a_spreadsheet_half_converted(region, written):
    calls = log()

    def opened(time):
        as_dates = time.replace(day=time.month, month=min(time.day, 12)).to_pydatetime()
        return as_dates if time.day <= 12 else time.strftime(written)

    rows = [["time", "lat", "lon"], *([opened(t), lat, lon] for t, lat, lon in calls.to_numpy())]
    assert "converted half of them" in region.warnings(calls=workbook(a=rows))
    changed_spelling = [t.strftime(written if t.month > 1 else "%F %H:%M") for t in calls.time]
    assert region.warnings(calls=csv(calls.assign(time=changed_spelling))) == ""


def test_a_site_on_several_rows_is_one_site_if_all_that_is_read_is_alike(region):
    rows = "id,name,lat,lon,capacity,ward\n7,A,37,127,{},X\n8,B,36,127,,X\n7,A,37,127,{},Y"
    read = region.read(centers=rows.format("", ""))
    assert (read.centers.ids, read.warnings) == (("7", "8"), ())
    assert "capacity counts once" in region.warnings(centers=rows.format(5, 5))
    assert "twice, in rows 2 and 4" in region.refusal(centers=rows.format(5, 6))
    named = region.read(heliports="name,lat,lon,operator\nPad,37,127,X\nPad,37,127,Y")
    assert named.heliports.ids == ("Pad",)


@pytest.mark.parametrize("mark", ",;\t")
@pytest.mark.parametrize("words", ["Survey {} (WGS)", "Survey: {} : deg", "Where | {} | deg"])
def test_wordy_headers_stay_whole(region, mark, words):
    lat, lon = words.format("latitude"), words.format("longitude")
    text = f"code,Name of site,{lat},{lon}\na1,Alder General,37.5,127\n".replace(",", mark)
    assert f"centers_columns.lat={shlex.quote(lat)}" in region.refusal(centers=text)
    read = region.read(centers=text, centers_columns={"lat": lat, "lon": lon})
    assert read.centers.position.tolist() == [[37.5, 127]]


@pytest.mark.parametrize(
    ("header", "first"), [("Run", 170000013), ("Run", 201700001301), ("CallNumber", 202101011300)]
)
def test_a_serial_number_is_not_offered_as_the_time(region, header, first):
    calls = log(30).rename(columns={"time": "DispatchTime"})
    read = region.read(calls=csv(calls.assign(**{header: first + np.arange(30)})))
    assert read.calls.time.tolist() == calls.DispatchTime.tolist()
    assert header not in " ".join(read.notes)


@pytest.mark.parametrize(
    ("table", "settings"),
    [
        ("start_date,start_time,end_date,end_time\n2020-01-13,23:00,2020-01-14,01:00", {}),
        ("Date from,Time from,Date to,Time to\n13/01/2020,2300,14/01/2020,0100", {}),
        ("start_date,start_time,end_time\n2020-01-13,23:00,01:00", {}),
        ("date,start,end\n2020-01-13,1899-12-30 23:00,1899-12-30 01:00", {}),
        ("date,start,end\n2020-01-13,2020-01-13 23:00,2020-01-14 01:00", {}),
        ("date,start,end\n2020-01-13,2024-06-14 23:00,2024-06-14 01:00", {"date": "date"}),
        ("start_date,end_date\n2020-01-13 23:00,2020-01-14 01:00", {}),
        ("date,down,up\n2020-01-13,23:00,01:00", {"start": "down", "end": "up"}),
    ],
)
def test_two_hours_without_flights_in_many_forms(region, table, settings):
    read = region.read(no_fly=table, no_fly_columns=settings)
    period = read.no_fly.start.item(), read.no_fly.end.item()
    assert (period, read.warnings) == ((datetime(2020, 1, 13, 23), datetime(2020, 1, 14, 1)), ())


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("date,grounded_at,resumed_at\n2020-01-13,08:00,10:00", "columns.start=grounded_at"),
        ("date,grounded_at,resumed_at\n2020-01-13,0800,1000", "columns.end=resumed_at"),
        ("date,hours\n2020-01-13,2", "whole days would be grounded"),
        ("date,when\n2020-01-13,08:00-10:00", "whole days would be grounded"),
        ("start,end,down,up\n2020-01-13,2020-01-14,23:00,01:00", "columns.start_date=start"),
        ("date,start,end\n2020-01-13,2024-06-14 08:00,2024-06-14 10:00", "only a filler"),
    ],
)
def test_times_of_no_fly_periods_are_never_passed_over(region, table, message):
    assert message in region.refusal(no_fly=table)


@pytest.mark.parametrize(
    ("header", "cell", "warned"),
    [
        ("hours", "08:00-20:00", True),
        ("Betrieb", "daylight", True),
        ("operating_hours", "8am-8pm", True),
        ("opens", "08:00", True),
        ("hours", "1250", False),
        ("hours", "24/7", False),
        ("runway", "04-22", False),
    ],
)
def test_flying_hours_are_known_by_their_cells(region, header, cell, warned):
    heliports = f"id,lat,lon,{header}\nh,37,127,{cell}"
    warnings = region.read(heliports=heliports).warnings
    assert ["heliports_columns.flying_hours=" in each for each in warnings] == [True] * warned
    assert region.warnings(heliports=heliports, heliports_columns={"flying_hours": "none"}) == ""


def test_a_geopackages_primary_key_is_its_id(region):
    geopandas = pytest.importorskip("geopandas")
    points = geopandas.points_from_xy([127, 128], [37, 36], crs="EPSG:4326")
    sites = geopandas.GeoDataFrame({"id": [17, 42], "name": ["A", "B"]}, geometry=points)
    sites.to_file(keyed := region.folder / "keyed.gpkg", FID="id")
    sites.drop(columns="id").to_file(plain := region.folder / "plain.gpkg")
    assert region.read(centers=keyed).centers.ids == ("17", "42")
    assert region.read(centers=plain).centers.ids == ("A", "B")
    assert region.read(centers=plain, centers_columns={"id": "fid"}).centers.ids == ("1", "2")
