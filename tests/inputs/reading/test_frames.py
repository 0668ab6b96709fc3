"""DataFrames in place of files. Each must give what the same table gives as a clean CSV file."""

import io
from datetime import datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest

import trauma_exp
from tests.inputs.reading.region import CLEAN, content


def frame(table):
    times = {"parse_dates": ["time"]} if table == "calls" else {}
    text = io.StringIO(CLEAN[table])
    return pd.read_csv(text, dtype={"id": str}, keep_default_na=False, **times)


WAYS = {
    "as read": lambda table: table,
    "objects": lambda table: table.astype(object),
    "text": lambda table: table.astype(str),
    "categories": lambda table: table.astype("category"),
    "nullable": lambda table: table.convert_dtypes(),
    "arrow": lambda table: table.convert_dtypes(dtype_backend="pyarrow"),
    "pieced together": lambda table: pd.concat([table[:1], table[1:]], ignore_index=True),
    "named index": lambda table: table.set_index(table.columns[0]),
    "index and column": lambda table: table.set_index(table.columns[0], drop=False),
    "two levels": lambda table: table.set_index(["lat", "lon"]),
    "odd columns": lambda table: table.assign(notes=[{"a": 1}, [1, 2], b"\xff"]).rename(
        columns={"notes": 7}
    ),
    "two rows of headers": lambda table: table.set_axis(
        pd.MultiIndex.from_product([table.columns, [""]]), axis=1
    ),
    "a list": lambda table: [table[:1], table[1:]],
}


@pytest.mark.parametrize("way", WAYS)
def test_frames_read_as_their_files_do(region, way):
    read = region.read(**{table: WAYS[way](frame(table)) for table in CLEAN})
    assert content(read) == content(region.read())
    assert read.warnings == ()


def test_load_names_the_case_and_leaves_the_frames_alone():
    frames = {table: frame(table).rename_axis("n") for table in CLEAN}
    case = trauma_exp.load(**frames, problem={"centers": 2, "helicopters": 1})
    assert (case.name, case.instance.centers.ids) == ("calls", ("007", "NA", "c3"))
    for table, given in frames.items():
        pd.testing.assert_frame_equal(given, frame(table).rename_axis("n"))


def test_a_list_may_mix_frames_and_files_but_not_repeat_one(region):
    calls = frame("calls")
    file = region.save("rest.csv", calls[1:].to_csv(index=False))
    assert content(region.read(calls=[calls[:1], file])) == content(region.read())
    assert "DataFrame 2 holds the same as DataFrame 1" in region.refusal(
        calls=[calls, calls.copy()]
    )


def test_zoned_times_keep_their_own_clocks(region):
    calls = frame("calls").assign(count=1)
    zoned = region.read(calls=calls.assign(time=calls.time.dt.tz_localize("Asia/Seoul"))).calls
    assert zoned.time.tolist() == calls.time.tolist()
    assert zoned.utc_offset_min.tolist() == [540] * 3
    mixed = [datetime(2020, 1, h, 8, tzinfo=timezone(timedelta(hours=h))) for h in (7, 8, 9)]
    read = region.read(calls=calls.assign(time=mixed)).calls
    assert [time.hour for time in read.time.tolist()] == [8, 8, 8]
    assert read.utc_offset_min.tolist() == [420, 480, 540]


@pytest.mark.parametrize("clock", [lambda t: t.dt.time, lambda t: t - t.dt.normalize()])
def test_a_date_beside_a_time_of_day(region, clock):
    calls = frame("calls")
    calls = calls.assign(date=calls.time.dt.normalize(), time=clock(calls.time))
    assert content(region.read(calls=calls)) == content(region.read())


def test_ids_that_became_floats_and_empty_cells(region):
    centers = frame("centers").assign(
        id=[1.0, 20.0, 123456789012.0], capacity=pd.array([5, None, 7]), fixed=[True, None, False]
    )
    read = region.read(centers=centers).centers
    assert read.ids == ("1", "123456789012", "20")
    np.testing.assert_array_equal(read.own_capacity, [5, 7, np.nan])
    assert read.fixed.tolist() == [True, False, False]
    assert "rounded" in region.refusal(centers=centers.assign(id=[1, 2, 1.2345678901234568e18]))


def test_messages_name_the_argument_and_the_row(region):
    calls = frame("calls").assign(lat=[37.5, np.nan, 35.1]).set_axis([10, 20, 30])
    assert "The calls DataFrame has 1 bad row of 3: row 20 has no" in region.refusal(calls=calls)
    by_position = region.refusal(holdout_calls=calls.set_axis([0, 0, 1]))
    assert "holdout calls DataFrame (rows by position) has 1 bad row of 3: row 1 " in by_position
    assert region.read(calls=calls, skip_bad_rows=True).calls.source_row.tolist() == [10, 30]
    assert "has no rows" in region.refusal(calls=calls[:0])
    assert "has no columns" in region.refusal(calls=pd.DataFrame())


def test_roads_no_fly_places_and_settings(region):
    places = pd.DataFrame([[1, 37.5, 127.0, 5], [2, 36.5, 127.0, 0], [3, 35.2, 129.0, 2]])
    matrix = pd.DataFrame([[9.0, np.nan, 900], [900, 900, 12]], columns=["007", "NA", "c3"])
    read = region.read(
        places=places,
        places_columns={"place": 0, "lat": 1, "lon": 2, "weight": 3},
        places_filter={3: ">0"},
        roads=matrix.set_axis(pd.Index([1.0, 3.0], name="minutes")),
    )
    assert read.roads.length.tolist() == [[9, np.inf, 900], [900, 900, 12]]
    start = pd.to_datetime(["2020-01-13 08:00"])
    no_fly = region.read(no_fly=pd.DataFrame({"start": start, "end": start + pd.Timedelta("2h")}))
    assert no_fly.no_fly.end.tolist() == [datetime(2020, 1, 13, 10)]


def test_a_geodataframe_is_read_in_its_own_system(region):
    geopandas = pytest.importorskip("geopandas")
    plain = frame("centers")
    points = geopandas.points_from_xy(plain.lon, plain.lat, crs="EPSG:4326")
    centers = geopandas.GeoDataFrame(plain[["id"]], geometry=points).rename_geometry("where")
    projected = centers.to_crs("EPSG:5179")
    for given in centers, projected, projected.set_geometry(projected.buffer(10)):
        position = region.read(centers=given).centers.position
        np.testing.assert_allclose(position, plain[["lat", "lon"]], atol=1e-4)
    unnamed = projected.set_crs(None, allow_override=True)
    assert "look like meters" in region.refusal(centers=unnamed)


@pytest.mark.parametrize(
    "wrong",
    [3, {"lat": [1]}, pd.Series([1.0]), np.ones((2, 2)), [{"lat": 1}], io.StringIO("a"), len, b"x"],
    ids=lambda value: type(value).__name__,
)
@pytest.mark.parametrize("table", ["calls", "roads"])
def test_anything_else_is_refused_by_name(table, wrong):
    with pytest.raises(trauma_exp.InputError, match=rf"instance\.{table} .* DataFrame"):
        trauma_exp.load(**{"calls": frame("calls"), "centers": frame("centers"), table: wrong})
