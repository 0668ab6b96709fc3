"""GIS formats give the positions that their own coordinate system means."""

import io
import json
import sys

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio
import pytest
import shapely
from pyproj import CRS

from tests.inputs.reading.saving import zipped

# One point in Korea's unified system and in degrees, as the road authority publishes both.
X, Y, DEGREES = 967570, 1944453, [37.49874, 127.13311]
POINT = shapely.Point(X, Y)
# A ring of land around a lake, so that its centroid lies outside it.
RING = shapely.Point(127, 37).buffer(0.2).difference(shapely.Point(127, 37).buffer(0.1))


def layer(path, shapes=(POINT,), crs="EPSG:5179", columns=None, **options):
    columns = columns or {"id": [f"병원{i}" for i in range(len(shapes))]}
    pyogrio.raw.write(
        path,
        shapely.to_wkb(np.array(shapes)),
        [np.array(values, dtype=object) for values in columns.values()],
        list(columns),
        crs=crs,
        geometry_type=shapes[0].geom_type if path.suffix == ".shp" else "Unknown",
        **options,
    )
    return path


def geoparquet(geometry, **description):
    about = {"primary_column": "shape", "columns": {"shape": {"encoding": "WKB"} | description}}
    table, saved = pa.table({"id": ["a"], "shape": geometry}), io.BytesIO()
    pq.write_table(table.replace_schema_metadata({"geo": json.dumps(about)}), saved)
    return saved.getvalue()


def position(region, centers, **settings):
    return region.read(centers=centers, **settings).centers.position[0]


@pytest.mark.parametrize("ending", ["shp", "gpkg", "fgb"])
def test_layer_is_read_in_its_own_system(region, ending):
    inputs = region.read(centers=layer(region.folder / f"a.{ending}"), crs="EPSG:32652")
    assert inputs.centers.ids == ("병원0",)
    assert inputs.centers.position[0] == pytest.approx(DEGREES, abs=1e-4)


def test_system_without_a_code(region):
    crs = CRS("+proj=tmerc +lat_0=37 +lon_0=127.25 +x_0=1000 +y_0=2000 +datum=WGS84").to_wkt()
    path = layer(region.folder / "a.shp", [shapely.Point(1000, 2000)], crs)
    assert position(region, path) == pytest.approx([37, 127.25])


def test_shapefile_with_its_side_files_on_disk_or_zipped(region):
    path = layer(region.folder / "a.shp")
    files = sorted(region.folder.glob("a.*"))
    assert set(files) < set(region.read(centers=path).files)
    assert position(region, region.folder / "a.*") == pytest.approx(DEGREES, abs=1e-4)
    archive = zipped(**{f"gis/{file.name.upper()}": file.read_bytes() for file in files})
    assert position(region, archive) == pytest.approx(DEGREES, abs=1e-4)

    path.with_suffix(".prj").unlink()
    assert "crs=" in region.refusal(centers=path)
    assert position(region, path, crs="EPSG:5179") == pytest.approx(DEGREES, abs=1e-4)
    assert "Name the .shp" in region.refusal(centers=path.with_suffix(".dbf"))
    path.with_suffix(".dbf").unlink()
    assert "without its .dbf" in region.refusal(centers=path)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp949", "한빛병원"), ("utf-8", "한빛병원"), ("gbk", "人民医院"), ("big5", "臺大醫院")],
)
def test_shapefile_that_does_not_name_its_code_page(region, encoding, name):
    path = layer(region.folder / "a.shp", columns={"id": [name]}, encoding=encoding)
    path.with_suffix(".cpg").unlink()
    assert region.read(centers=path).centers.ids == (name,)


def test_layer_is_chosen_by_name_or_setting(region):
    path = region.folder / "all.gpkg"
    for name in ("old", "new", "Heliports"):
        layer(path, columns={"id": [name]}, layer=name)
    assert "instance.centers_format.layer=" in region.refusal(centers=path)
    inputs = region.read(centers=path, heliports=path, centers_format={"layer": "new"})
    assert (inputs.centers.ids, inputs.heliports.ids) == (("new",), ("Heliports",))


def test_layers_of_different_formats_are_stacked(region):
    files = [layer(region.folder / f"a.{end}", columns={"id": [end]}) for end in ("gpkg", "shp")]
    assert region.read(centers=files).centers.ids == ("gpkg", "shp")


def test_geoparquet(region):
    crs = CRS("EPSG:5179").to_json_dict()
    native = geoparquet([{"x": float(X), "y": float(Y)}], crs=crs, encoding="point")
    for saved in geoparquet([POINT.wkb], crs=crs), native:
        assert position(region, saved) == pytest.approx(DEGREES, abs=1e-4)


def test_polygon_stands_at_a_point_inside_it(region):
    shape = shapely.geometry.mapping(RING)
    rings = [[{"x": x, "y": y} for x, y in ring] for ring in shape["coordinates"]]
    arcgis = {"attributes": {"id": "a"}, "geometry": {"rings": shape["coordinates"]}}
    for saved in (
        layer(region.folder / "a.shp", [RING], "EPSG:4326"),
        geoparquet([RING.wkb]),
        geoparquet([rings], encoding="polygon"),
        json.dumps({"type": "Feature", "id": "a", "geometry": shape}),
        json.dumps({"features": [arcgis]}),
    ):
        assert RING.contains(shapely.Point(position(region, saved)[::-1]))


def test_arcgis_json_in_web_mercator(region):
    feature = {"attributes": {"id": "a"}, "geometry": {"x": 14137575.33, "y": 4439106.79}}
    document = {"spatialReference": {"wkid": 102100}, "features": [feature], "fields": [{"n": 1}]}
    assert position(region, json.dumps(document)) == pytest.approx([37, 127], abs=1e-5)


@pytest.mark.parametrize(
    ("shape", "problem"),
    [(shapely.LineString([(X, Y), (X + 9, Y)]), "a line"), (None, "no position")],
)
def test_feature_without_one_position_is_a_bad_row(region, shape, problem):
    path = layer(region.folder / "a.gpkg", [POINT, shape])
    assert f"row 2 has {problem}" in region.refusal(centers=path)


def test_damaged_layer_is_refused(region):
    data = layer(region.folder / "a.gpkg").read_bytes()
    assert "cannot be read as a GIS file" in region.refusal(centers=data[:3000])


def test_without_the_extra_the_message_gives_the_command(region, monkeypatch, pytestconfig):
    path = layer(region.folder / "a.gpkg")
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    assert f"{pytestconfig.rootpath}[gis]" in region.refusal(centers=path)
