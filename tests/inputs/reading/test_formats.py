"""Each way of saving a table gives the clean file's result, or a message that names the cause."""

import bz2
import gzip
import json
import lzma
import unicodedata
from datetime import date, time

import pyarrow as pa
import pytest

from tests.inputs.reading.region import CLEAN, Region, content
from tests.inputs.reading.saving import frame, geojson, rows_of, workbook, zipped


def with_lines(change):
    return lambda text: "\n".join(change(text.splitlines()))


def as_json(orient, **options):
    return lambda text: frame(text).to_json(orient=orient, date_format="iso", **options)


def nested(text):
    records = frame(text).to_dict("records")
    for record in records:
        record["location"] = {"lat": record.pop("lat"), "lon": record.pop("lon")}
        record["hospital"] = {"note": {"lat": 1, "lon": 2}}
    return json.dumps({"links": [{"href": "x"}], "result": {"items": records}}, default=str)


def under_header(cell_for):
    return with_lines(lambda ls: [ls[0], ",".join(map(cell_for, ls[0].split(","))), *ls[1:]])


def backward(line):
    return ",".join(line.split(",")[::-1])


WAYS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "CP949": lambda text: text.encode("cp949"),
    "decomposed letters": lambda text: unicodedata.normalize("NFD", text),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: "sep=;\n" + text.replace(",", ";").replace(".", ","),
    "padded bars": lambda text: text.replace(",", " | "),
    "all quoted": with_lines(lambda ls: ['"' + line.replace(",", '", "') + '"' for line in ls]),
    "capital headers": with_lines(lambda lines: [lines[0].upper().replace("_", " "), *lines[1:]]),
    "Korean headers": lambda text: text.replace("lat,lon", "위도,경도").replace("time", "발생일시"),
    "title": lambda text: "Report, 2020\nYear,2020,Month,1,Region,All,Name,Kim\n\n" + text,
    "blank rows": lambda text: text.replace("\n", "\n\n,,,\n  \n"),
    "footer": lambda text: text + "\nFire Agency\nSource: dispatch,,\n(3 rows)\n",
    "totals": lambda text: text + "Total,,,4,\n",
    "rows reversed": with_lines(lambda lines: [lines[0], *lines[:0:-1]]),
    "files joined": with_lines(lambda lines: [*lines[:2], lines[0], *lines[2:]]),
    "trailing delimiter": with_lines(lambda lines: [lines[0], *(f"{x}," for x in lines[1:])]),
    "pasted in another order": with_lines(lambda ls: [*ls[:2], *map(backward, ls[:1] + ls[2:])]),
    "pasted with other names": with_lines(
        lambda ls: [*ls[:3], "(2 rows)", ls[0].replace("lat,lon", "Latitude,LNG"), *ls[3:]]
    ),
    "tags under the header": under_header(lambda header: f"#meta+{header}"),
    "units under the header": under_header(lambda h: "degrees" if h in ("lat", "lon") else ""),
    "rule under the header": under_header(lambda header: "---"),
    "header in two languages": under_header(lambda h: {"lat": "위도", "lon": "경도"}.get(h, "값")),
    **{
        f"delimiter {mark!r}": lambda text, mark=mark: text.replace(",", mark)
        for mark in ("~", "^", "\x01", "¦", "，", "~|~", "||", "::")
    },
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "zstd": lambda text: pa.compress(text.encode(), "zstd", asbytes=True),
    "zip": lambda text: zipped(**{"table.csv": text, "__MACOSX/._table.csv": "x"}),
    "Excel": lambda text: workbook(About=[["Notes"]], Data=[[], ["Title"], *rows_of(text)]),
    "Parquet": lambda text: frame(text).to_parquet(),
    "GeoJSON": geojson,
    **{f"JSON {form}": as_json(form) for form in ("records", "columns", "table")},
    "JSON rows": as_json("split", index=False),
    "JSON lines": as_json("records", lines=True),
    "JSON in a fence": lambda text: f"```json\n// pasted\n{as_json('records')(text)}\n```\n",
    "JSON nested under a key": nested,
    "compressed GeoJSON": lambda text: gzip.compress(geojson(text).encode()),
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return content(Region(tmp_path_factory.mktemp("clean")).read())


@pytest.mark.parametrize("way", WAYS)
def test_way_of_saving_gives_the_clean_result(region, clean, way):
    inputs = region.read(**{name: WAYS[way](text) for name, text in CLEAN.items()})
    assert content(inputs) == clean
    assert not inputs.warnings


def test_clean_files_are_read_exactly(region):
    inputs = region.read(calls=CLEAN["calls"].replace("35.1234", "35.123456789012344"))
    assert inputs.calls.position[-1].tolist() == [35.123456789012344, 129.0321]
    assert inputs.calls.source_row.tolist() == [2, 3, 3, 4]
    assert inputs.centers.ids == ("007", "NA", "c3")
    assert "3 rows; 2020-01-13 to 2020-02-03; columns time, lat, lon" in inputs.notes[0]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Hôpital"]),
        ("cp1252", ["Zürich", "Forlì", "São João", "L’Aquila"]),
        ("cp1250", ["Łódź", "Kraków", "Gdańsk"]),
        ("cp1251", ["Больница"]),
        ("cp949", ["수원", "목포", "안동"]),
        ("gbk", ["北京协和医院"]),
        ("gbk", ["华山医院", "瑞金医院", "上海市第六人民医院"]),
        ("big5", ["臺大醫院"]),
        ("big5", ["長庚紀念醫院", "高雄榮民總醫院"]),
        ("shift_jis", ["東京大学病院"]),
        ("shift_jis", ["さいたま赤十字病院", "救命救急センター"]),
        ("euc_jp", ["さいたま赤十字病院", "東京大学病院"]),
        ("tis_620", ["โรงพยาบาลศิริราช", "เชียงใหม่"]),
    ],
)
def test_a_code_page_is_guessed_and_the_guess_is_shown(region, encoding, names):
    centers = "id,lat,lon\n" + "".join(f"{name},37.5,127\n" for name in names)
    inputs = region.read(centers=centers.encode(encoding))
    assert sorted(inputs.centers.ids) == sorted(names)
    assert names[0] in inputs.warnings[0]
    assert "instance.centers_format.encoding=" in inputs.warnings[0]


def test_a_code_page_can_be_set(region):
    centers = "id,lat,lon\nPlzeň,36.5,127.5\n".encode("cp1250")
    inputs = region.read(centers=centers, centers_format={"encoding": "cp1250"})
    assert (inputs.centers.ids, inputs.warnings) == (("Plzeň",), ())


def test_json_with_two_tables_asks_which(region):
    sites = {key: [{"name": key, "lat": 37.5, "lon": 127}] for key in ("old", "new")}
    text = json.dumps({"sites": sites})
    assert "instance.centers_format.records=sites.old" in region.refusal(centers=text)
    inputs = region.read(centers=text, centers_format={"records": "sites.new"})
    assert inputs.centers.ids == ("new",)


def test_json_position_of_something_else_is_not_the_calls(region):
    call = {"time": "2020-01-13 08:15", "hospital": {"lat": 37.5, "lon": 127}}
    assert "has no lat and lon" in region.refusal(calls=json.dumps([call]))


def test_layout_can_be_set_by_hand(region):
    centers = "id:lat:lon\nold:1:1\nid:lat:lon\na:37.5:127\n"
    inputs = region.read(centers=centers, centers_format={"delimiter": ":", "header_row": "3"})
    assert inputs.centers.ids == ("a",)


@pytest.mark.parametrize(
    ("centers", "message"),
    [
        ("", "is empty"),
        ("id_lat_lon\na_37.5_127\n", "centers_format.delimiter="),
        ("id,lat,lon\na,37.5,127\n\nPage,,\n", "row 4 has no position"),
        ("id,lat,lon\n", "no rows under its header"),
        ("a,37.5,127\nb,36.5,127\n", "header_row"),
        ('id,lat,lon\n"a,37.5,127\nb,36.5,127\n"c",35,129\n', "not closed"),
        ("id,lat,lon\na,37,5,127,1\nb,36,127\n", "row 2 has more cells"),
        ("id,lat,lon\na,37.5,127\nMercy East,,\n", "row 3 has no position"),
        ("id,lat,lon\nHôpital é,37.5,127\n".encode() + b"\xe9,36,127\n", "line 3"),
        (gzip.compress(CLEAN["centers"].encode())[:-20], "cannot be unpacked"),
        (zipped(a="x", b="y"), "archive of 2 files"),
        (zipped(**{"xl/workbook.xml": "<"}), "cannot be read as a workbook"),
        (b"PAR1 cut short", "cannot be read as Parquet"),
        (b"%PDF-1.7", "is a PDF"),
        ('{"id": "a"}', "no list of records"),
        ('{"features": [', "not valid JSON"),
        (geojson(CLEAN["centers"]).replace("Point", "Polygon"), "row 1 has no position"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_unreadable_file_is_refused_with_the_cause(region, centers, message):
    refusal = region.refusal(centers=centers)
    assert message in refusal
    assert "centers.csv" in refusal


def test_a_quote_within_a_cell_or_a_cell_of_two_lines_loses_no_row(region):
    centers = 'id,name,lat,lon\na,"North\nwing",37.5,127\nb,"Old" Mercy,36.5,127\nc,,35,129\n'
    assert region.read(centers=centers).centers.names == ("North\nwing", "Old Mercy", "c")


def test_excel_numbers_are_ids_without_a_point_and_rows_keep_their_numbers(region):
    rows = [[], [], [None, "id", "lat", "lon"], [None, 12, 37.5, 127], [None, 13.0, 36, 127]]
    assert region.read(centers=workbook(Sheet=rows)).centers.ids == ("12", "13")
    assert "row 6 has" in region.refusal(centers=workbook(Sheet=[*rows, [None, 14, None, 127]]))


def test_excel_date_and_time_cells(region):
    rows = [["date", "time", "lat", "lon"], [date(2020, 3, 4), time(8, 15), 37.5, 127]]
    assert str(region.read(calls=workbook(Sheet=rows)).calls.time[0]).startswith("2020-03-04T08:15")


def test_sheet_is_chosen_by_name_or_setting(region, clean):
    book = workbook(**{name.title(): rows_of(text) for name, text in CLEAN.items()})
    assert content(region.read(calls=book, centers=book, heliports=book)) == clean
    book = workbook(Old=rows_of(CLEAN["heliports"]), New=rows_of(CLEAN["centers"]))
    assert "instance.centers_format.sheet=Old" in region.refusal(centers=book)
    assert content(region.read(centers=book, centers_format={"sheet": "New"})) == clean


def test_parquet_keeps_local_times_categories_and_whole_ids(region):
    calls = frame(CLEAN["calls"]).astype({"region": "category"})
    calls["time"] = calls.time.dt.tz_localize("Asia/Seoul")
    centers = frame(CLEAN["centers"]).assign(id=[1.0, 2.0, 60816029000.0])
    inputs = region.read(calls=calls.to_parquet(), centers=centers.to_parquet())
    assert str(inputs.calls.time[-1]).startswith("2020-02-03T00:05")
    assert set(inputs.calls.utc_offset_min) == {540}
    assert inputs.centers.ids == ("1", "2", "60816029000")


def test_geojson_uses_its_declared_crs_and_feature_ids(region):
    crs = {"properties": {"name": "urn:ogc:def:crs:EPSG::5179"}}
    document = json.loads(geojson("lat,lon\n1944453,967570\n", crs=crs))
    document["features"][0]["id"] = 0
    centers = region.read(centers=json.dumps(document)).centers
    assert centers.ids == ("0",)
    assert centers.position[0] == pytest.approx([37.49874, 127.13311], abs=1e-4)


@pytest.mark.parametrize(
    "records",
    [
        {"a": {"lat": 37.5, "lon": 127}, "b": {"lat": 36, "lon": 128}},
        [
            {"id": "a", "geocoded_column": {"type": "Point", "coordinates": [127, 37.5]}},
            {"id": "b", "geocoded_column": {"type": "Point", "coordinates": [128, 36]}},
        ],
    ],
    ids=["by id", "open data portal"],
)
def test_other_shapes_of_json_records(region, records):
    centers = region.read(centers=json.dumps(records)).centers
    assert (centers.ids, centers.position.tolist()) == (("a", "b"), [[37.5, 127], [36, 128]])
