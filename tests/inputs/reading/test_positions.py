import shlex

import pytest

PLANAR = {
    "calls": "time,x_km,y_km\n2020-01-13 08:00,0,0\n2020-01-13 09:00,20,5\n",
    "centers": "id,x_km,y_km\na,10,4\n",
    "heliports": None,
}
PITTSBURGH = {"calls": "time,lat,lon\n2020-01-13 08:00,40.4,-80\n", "heliports": None}
PROJECTED = "time,X,Y\n2020-01-13 08:00,967570,1944453\n"


def test_swapped_columns_are_named_and_the_suggested_settings_mend_them(region):
    centers = "id,Lat (N),lon\na,127.0,37.5\n"
    refusal = region.refusal(centers=centers, skip_bad_rows=True)
    assert "look swapped" in refusal
    pasted = shlex.split(refusal.partition("or set ")[2].removesuffix("."))
    columns = dict(word.removeprefix("instance.centers_columns.").split("=") for word in pasted)
    inputs = region.read(centers=centers, centers_columns=columns)
    assert inputs.centers.position.tolist() == [[37.5, 127.0]]


@pytest.mark.parametrize(
    ("centers", "message"),
    [
        ("id,lat,lon\na,-80,40.5\n", "look swapped"),
        ("id,lat,lon\na,40.5,80\n", "minus sign"),
        ("id,lat,lon\na,48.9,2.3\n", "6,2"),
        ("id,lat,lon\na,4470000,585000\n", "look like meters"),
        ("id,lat,lon\na,40.5,-80\nb,0,0\n", "row 3 has no position"),
        ("id,lat,lon\na,40.5,-80\nb,77.7777,777.7777\n", "not in degrees"),
        (
            "id,lat,lon\na,40.5,-80\nb,40,-79\nc,-100,40\n",
            "row 4 has a latitude and longitude that",
        ),
        ("id,x_km,y_km\na,1,2\n", "same kind of position"),
        ("id,x,y\na,-80,40.5\n", "instance.crs="),
    ],
)
def test_misplaced_centers_are_refused(region, centers, message):
    assert message in region.refusal(**PITTSBURGH, centers=centers)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (PITTSBURGH | {"centers": "id,lat,lon\na,43.4,-80\n"}, "about 334 km"),
        (PITTSBURGH | {"centers": "id,lat,lon\na,40,-80\nb,41,-80\nc,-80,40\n"}, "look swapped"),
        (
            PITTSBURGH
            | {"calls": "time,lat,lon\n2020011308,-80,40\n", "centers": "id,lat,lon\na,-80,40\n"},
            "near a pole",
        ),
        (PLANAR | {"centers": "id,x_km,y_km\na,10000,4000\n"}, "looks like meters"),
        (
            PLANAR | {"calls": "time,x_km,y_km\n2020011308,127.123,37.5\n2020011309,128,36\n"},
            "If these are degrees",
        ),
        ({"crs": "EPSG:5179"}, "without instance.crs"),
    ],
)
def test_doubtful_positions_are_warned_of(region, tables, message):
    assert message in region.warnings(**tables)


def test_planar_tables(region):
    inputs = region.read(**PLANAR)
    assert inputs.planar
    assert inputs.calls.position.tolist() == [[0, 0], [20, 5]]
    assert (len(inputs.heliports), inputs.warnings) == (0, ())
    meters = PLANAR | {"centers": "id,x_km,y_km\na,967570,1944453\n"}
    assert "look like meters" in region.refusal(**meters)


@pytest.mark.parametrize("setting", [{"crs": "EPSG:5179"}, {"calls_format": {"crs": "5179"}}])
def test_named_crs_is_converted(region, setting):
    calls = region.read(calls=PROJECTED, **setting).calls
    assert calls.position[0] == pytest.approx([37.49874, 127.13311], abs=1e-4)
    assert calls.given_position.tolist() == [[967570, 1944453]]


def test_wrong_crs_is_refused(region):
    assert "instance.crs is 'EPSG:0'" in region.refusal(calls=PROJECTED, crs="EPSG:0")
    assert "outside the area" in region.refusal(calls=PROJECTED, crs="EPSG:4326")


def test_swapped_x_and_y_are_noticed_though_the_tables_agree(region):
    tables = {"calls": PROJECTED.replace("X,Y", "Y,X"), "centers": "id,Y,X\na,967570,1944453\n"}
    assert "look swapped" in region.warnings(**tables, heliports=None, crs="EPSG:5179")


def test_degrees_with_minutes_and_hemispheres(region):
    centers = "id;lat;lon\na;40°30'00\"N;80°15′W\nb;N 40.5;−80,25°\n"
    assert (
        region.read(**PITTSBURGH, centers=centers).centers.position.tolist() == [[40.5, -80.25]] * 2
    )


def center_at(region, header, cells, **format):
    tables = PITTSBURGH | {"centers": f"id\t{header}\na\t{cells}\n"}
    return region.read(**tables, centers_format=format).centers.position[0].tolist()


@pytest.mark.parametrize(
    "cells",
    [
        *("40-30-36.0000N\t080-15-00.0000W", "40 30 36 N\t80 15 00 W", "40:30:36\t-80:15:00"),
        *("40d30m36s\t80d15m0sW", "40.30.36N\t80.15.00W", "N40°30.6'\tW80°15'", "40_30_36\t-80_15"),
        *("40º 30´ 36´´\t-80º 15´", "40도 30분 36초\t-80도 15분", "40/30/36,0 N\t80/15/0 W"),
        *("403036N\t0801500W", "N403036.00\tW801500.00", "4030.6N\t08015.0W"),
    ],
)
def test_minutes_and_seconds_with_any_separator_or_none(region, cells):
    assert center_at(region, "lat\tlon", cells) == pytest.approx([40.51, -80.25], abs=1e-12)


@pytest.mark.parametrize("lat", ["40-61-00N", "40.5 30", "40.123.456", "40-30E", "n"])
def test_what_is_no_latitude_is_not_read_as_one(region, lat):
    assert "row 2 has no position" in region.refusal(centers=f"id,lat,lon\na,{lat},127\n")


@pytest.mark.parametrize(
    ("cells", "degrees"),
    [
        ("4051000\t-8025000", "100000"),
        ("405100000\t-802500000", "10000000"),
        ("4051000N\t8025000W", "100000"),
        ("403036\t-801500", "dms"),
        ("4030.6\t-8015", "dm"),
    ],
)
def test_bare_digits_need_the_setting_that_the_message_names(region, cells, degrees):
    refusal = region.refusal(centers=f"id\tlat\tlon\na\t{cells}\n")
    assert f"instance.centers_format.degrees={degrees}" in refusal.replace(";", " ").replace(
        ". ", " "
    )
    assert center_at(region, "lat\tlon", cells, degrees=degrees) == pytest.approx([40.51, -80.25])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("geometry", "POINT (-80.25 40.51)"),
        ("WKT", "SRID=4326;POINT Z(-80.25 40.51 300)"),
        ("the_geom", "SRID=3857;POINT(-8933389.136 4940333.31)"),
        ("location", "40.51, -80.25"),
        ("location", "12 Main St (rear) (40.51,-80.25)"),
        ("coordinates", "40,51; -80,25"),
        ("position", "40,51 -80,25"),
        ("position", "40°30'36\"N 80°15'00\"W"),
        ("position", "80.25W, 40.51N"),
        ("gps", "403036N0801500W"),
        ("lon_lat", "[-80.25, 40.51]"),
    ],
)
def test_a_position_in_one_cell(region, header, cell):
    assert center_at(region, header, cell) == pytest.approx([40.51, -80.25], abs=1e-3)


@pytest.mark.parametrize(
    ("header", "cell", "message"),
    [
        ("coordinates", "[-80.25, 40.51]", "centers_format.point_order=lon_lat"),
        ("location", "-80.25, 40.51", "centers_format.point_order=lon_lat"),
        ("Standort", "40.51, -80.25", "centers_columns.point=Standort"),
        ("location", "12 Main St", "centers_columns.lat="),
    ],
)
def test_a_doubtful_point_names_its_setting(region, header, cell, message):
    assert message in region.refusal(**PITTSBURGH, centers=f"id\t{header}\na\t{cell}\n")


def test_the_order_in_a_point_can_be_set(region):
    assert center_at(region, "location", "-80.25, 40.51", point_order="lon_lat") == [40.51, -80.25]


def test_a_point_tells_the_tables_decimal_mark(region):
    for point, weight in ("POINT (127.1 37.5)", 1200), ("37,5 127,1", 1.2):
        assert region.read(places=f"position\tweight\n{point}\t1,200\n").places.weight == [weight]
