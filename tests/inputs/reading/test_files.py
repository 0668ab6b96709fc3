"""Several files for one table: lists, patterns and archives."""

import gzip
from pathlib import Path

import pytest

from tests.inputs.reading.region import CLEAN, content
from tests.inputs.reading.saving import zipped
from trauma_exp._inputs.reading.settings import FileSettings

FIRST = "time,lat,lon,count,region\n2020-01-13T08:15:00,37.5123,127.0456,1,서울\n"
SECOND = """Report
Longitude;Latitude;count;region;Date;Time
127,5;36,25;2;Daejeon;14.01.2020;19:40:30
129,0321;35,1234;1;Busan;03.02.2020;00:05:00
"""


@pytest.fixture
def logs(region, monkeypatch):
    monkeypatch.chdir(region.folder)
    return region.save("log 1, a.csv", FIRST), region.save("log2.csv", SECOND.encode("utf-16"))


@pytest.mark.parametrize(
    "calls", [Path("log*.csv"), Path('[log2.csv, "log 1, a.csv"]'), ["log 1, a.csv", "**/log?.csv"]]
)
def test_each_file_is_read_by_its_own_header(region, logs, calls):
    inputs = region.read(calls=calls)
    assert content(inputs) == content(region.read())
    assert {file.resolve() for file in inputs.files[:2]} == set(logs)
    assert "2 files" in inputs.notes[0]


def test_a_name_that_looks_like_a_pattern_is_still_a_name(region):
    assert len(region.read(calls=region.save("[2020] calls?.csv", FIRST)).calls) == 1


def test_a_bad_row_is_named_with_its_own_file(region, logs):
    region.save("log2.csv", SECOND.replace("35,1234", ""))
    assert "log2.csv has 1 bad row of 2: row 4 has" in region.refusal(calls=list(logs))
    inputs = region.read(holdout_calls=list(logs), skip_bad_rows=True)
    assert (len(inputs.holdout_calls), inputs.skipped_rows) == (3, {"holdout_calls": 1})


def test_a_filter_may_keep_nothing_of_one_file(region, logs):
    inputs = region.read(calls=list(logs), calls_filter={"region": "Daejeon"})
    assert (len(inputs.calls), inputs.warnings) == (2, ())
    assert "kept 1 row and dropped 2" in inputs.notes[0]


def test_a_column_set_by_hand_need_not_be_in_every_file(region, logs):
    other = region.save("other.csv", "Eingang,lat,lon\n2020-01-15 10:00,36,127\n")
    inputs = region.read(calls=[logs[0], other], calls_columns={"time": "Eingang"})
    assert len(inputs.calls) == 2
    assert "has no column 'Eingang', so its time is read from 'time'" in inputs.warnings[0]


def test_mistakes_in_naming_files(region, logs):
    assert "no file matches 'lag*.csv'" in region.refusal(calls=Path("lag*.csv"))
    assert "log3.csv does not exist" in region.refusal(calls=Path("[log2.csv,log3.csv]"))
    assert "name missing" in region.refusal(calls=Path("[]"))
    region.save("log3.csv.gz", gzip.compress(FIRST.encode()))
    assert "would count twice" in region.refusal(calls=Path("log*"))


def test_sites_from_several_files_are_stacked_if_their_columns_agree(region):
    north = region.save("north.csv", "id,lat,lon,capacity\na,37.5,127,5\nb,37,127,6\n")
    south = region.save("south.csv", "Longitude,capacity,Latitude,code,beds\n129,7,35,c,9\n")
    centers = region.read(centers=[north, south]).centers
    assert (centers.ids, centers.position[2].tolist()) == (("a", "b", "c"), [35, 129])
    region.save("south.csv", "lon,capacity,lat,id\n129,x,35,c\n")
    assert f"row 2 of {south} has" in region.refusal(centers=[north, south])
    region.save("south.csv", "lon,lat,id\n129,35,c\n")
    assert "Give them the same columns" in region.refusal(centers=[north, south])


def test_road_files_in_different_units_are_not_stacked(region):
    calls = "time,lat,lon,place\n2020-01-13 08:15,37.5,127,p\n"
    roads = [region.save(f"{u}.csv", f"place,center,{u}\np,007,9\n") for u in ("km", "miles")]
    assert "Give them the same columns" in region.refusal(calls=calls, roads=roads)


def test_road_matrices_are_stacked_by_their_headers(region):
    calls = "time,lat,lon,place\n2020-01-13 08:15,37.5,127,p\n2020-01-13 09:15,36.5,127,q\n"
    roads = [
        region.save("p.csv", ",007,NA\np,9,120\n"),
        region.save("q.csv", ",NA,007\nq,10,130\n"),
    ]
    inputs = region.read(calls=calls, roads=roads, roads_format={"unit": "km"})
    assert inputs.roads.length[:, :2].tolist() == [[9, 120], [130, 10]]


def test_archive_of_several_logs(region):
    archive = zipped(**{"2019/a.csv": FIRST, "b.csv": SECOND, "README.txt": "x", "map.pdf": "x"})
    assert content(region.read(calls=archive)) == content(region.read())
    assert len(region.read(calls=archive, calls_format={"member": "a.csv"}).calls) == 1
    assert "Did you mean 'b.csv'" in region.refusal(calls=archive, calls_format={"member": "b.cvs"})
    refusal = region.refusal(calls=zipped(**{"a.csv": FIRST, "cars.csv": "make,model\nKia,Ray\n"}))
    assert "calls.csv/cars.csv has no" in refusal
    assert "instance.calls_format.member=a.csv" in refusal


def test_archive_of_a_whole_region(region):
    archive = region.save("all.zip", zipped(**{f"{k.title()}.csv": v for k, v in CLEAN.items()}))
    inputs = region.read(calls=archive, centers=archive, heliports=archive)
    assert (content(inputs), inputs.files) == (content(region.read()), (archive,))


def test_a_map_is_left_to_the_router(region):
    map_file = region.folder / "region.OSM.pbf"
    assert FileSettings(roads=str(map_file)).road_map == map_file
    assert region.read(roads=map_file).roads is None
    assert "not for a map" in region.refusal(roads=map_file, roads_format={"unit": "km"})
