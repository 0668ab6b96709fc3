import gzip
import lzma
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import osmium
import pytest
from numpy import inf

from tests.inputs.maps.sketch import assert_minutes
from trauma_exp import InputError
from trauma_exp._inputs.maps import map_file
from trauma_exp._inputs.maps.routing import route
from trauma_exp._inputs.maps.settings import MapSettings
from trauma_exp._inputs.reading.settings import FileSettings
from trauma_exp._problem.sites import Centers

TRIP = [(0, 0)], [(7, 7)]
ENDINGS = [".osm.pbf", ".osm.gz", ".osm.bz2", ".osm"]


def convert(sketch, ending):
    source, sketch.file = sketch.write().file, sketch.file.with_name(f"지도, copy{ending}")
    with osmium.SimpleWriter(sketch.file) as writer:
        osmium.apply(source, writer)


@pytest.mark.parametrize("ending", ENDINGS)
def test_every_format_gives_the_same_roads_whatever_its_name(sketch, ending):
    first = sketch.town(0, 0).route(*TRIP).roads
    convert(sketch, ending)
    sketch.file = sketch.file.rename(sketch.file.with_name("misnamed.osm.bz2"))
    second = sketch.route(*TRIP).roads
    assert_minutes(second.length, 14)
    assert second.network_id == first.network_id
    assert sketch.route(*TRIP, road_speed_factor=2).roads.network_id != first.network_id


@pytest.mark.parametrize("form", [{"sign": -1}, {"backward": True}, {"sign": -1, "backward": True}])
@pytest.mark.parametrize("on_disk", [False, True])
def test_negative_ids_and_unsorted_files_are_read(sketch, form, on_disk, monkeypatch):
    if on_disk:
        monkeypatch.setattr(map_file, "_LARGEST_INDEXED_IN_MEMORY", 0)
    assert_minutes(sketch.town(0, 0).write(**form).minutes(*TRIP), 14)


def zipped(file, **members):
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_map_is_known_by_its_content_in_a_zip_or_under_any_name(sketch, ending, tmp_path):
    convert(sketch.town(0, 0), ending)
    content = sketch.file.read_bytes()
    clutter = {"README.txt": "A map.", "__MACOSX/._map.osm": "x", "calls.csv": "time,lat,lon"}
    (tmp_path / "export.xml").write_bytes(content)
    for file in zipped(tmp_path / "a.zip", **clutter, export=content), tmp_path / "export.xml":
        sketch.file = FileSettings(roads=str(file)).road_map
        assert_minutes(sketch.minutes(*TRIP), 14)


@pytest.mark.parametrize(("ending", "pack"), [(".osm", lzma.compress), (".pbf", gzip.compress)])
def test_a_compression_that_osmium_lacks_is_undone(sketch, ending, pack):
    convert(sketch.town(0, 0), ending)
    sketch.file.write_bytes(pack(sketch.file.read_bytes()))
    assert_minutes(sketch.minutes(*TRIP), 14)


def test_a_table_of_trips_stays_one_even_beside_a_map(sketch, tmp_path):
    trips, content = "place,center,minutes\n", sketch.town(0, 0).write().file.read_bytes()
    (tmp_path / "trips.csv.gz").write_bytes(gzip.compress(trips.encode()))
    tables = [
        {"roads": tmp_path / "trips.csv.gz"},
        {"roads": tmp_path / "*.csv"},
        {"roads": zipped(tmp_path / "a.zip", **{"trips.csv": trips})},
        {"roads": zipped(tmp_path / "b.zip", **{"roads.csv": trips, "a.osm": content})},
        {
            "roads": zipped(tmp_path / "c.zip", **{"trips.csv": trips, "a.osm": content}),
            "roads_format": {"member": "trips.csv"},
        },
    ]
    assert not any(FileSettings(**settings).road_map for settings in tables)


def test_a_zip_of_two_maps_or_of_none_is_refused(sketch):
    content = sketch.town(0, 0).write().file.read_bytes()
    zipped(sketch.file, **{"a.osm": content, "b.xml": content})
    with pytest.raises(InputError, match=r"several maps .*'a.osm'.*'b.xml'"):
        sketch.route(*TRIP)
    zipped(sketch.file, **{"roads.shp": "x"})
    with pytest.raises(InputError, match="holds no map"):
        sketch.route(*TRIP)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress])
@pytest.mark.parametrize(
    "ending",
    [
        '<remark> runtime error: Query timed out in "print" at line 4. </remark>',
        "<error>Query timed out</error>",
    ],
)
def test_a_download_that_its_server_cut_short_is_refused(sketch, pack, ending, monkeypatch):
    monkeypatch.setattr(map_file, "_CHUNK_BYTES", 90)
    text = sketch.town(0, 0).write().file.read_text()
    sketch.file.write_bytes(pack(text.replace("</osm>", f"{ending}</osm>").encode()))
    with pytest.raises(InputError, match=r"cut short by the server.*Query"):
        sketch.route(*TRIP)


def test_a_harmless_remark_or_a_tag_that_quotes_an_error_is_no_fault(sketch):
    sketch.node_tags[0, 0] = {"note": "<remark> runtime error"}
    text = sketch.town(0, 0).write().file.read_text()
    remark = "<remark> runtime remark: Timeout is 180. </remark>"
    sketch.file.write_text(text.replace("</osm>", f"{remark}</osm>"))
    assert_minutes(sketch.minutes(*TRIP), 14)


@pytest.mark.parametrize("form", ["pbf", "osm"])
def test_locations_on_the_ways_are_read(sketch, form):
    """As `osmium add-locations-to-ways` writes them, keeping only the nodes that have tags."""
    sketch.node_tags = {(0, 0): {"highway": "stop"}, (2, 0): {"barrier": "bollard"}}
    plain = sketch.way((0, 0), (2, 0), (4, 0), (4, 4), (0, 4), (0, 0)).write().file
    sketch.file = plain.with_name("located")
    target = osmium.io.File(str(sketch.file), f"{form},locations_on_ways=true")
    with osmium.SimpleWriter(target) as writer:
        for each in osmium.FileProcessor(plain).with_locations():
            if each.tags:
                writer.add(each)
    routed = sketch.route([(1, 0)], [(3, 0)])
    assert_minutes(routed.roads.length, 14)
    assert "16 km of road in 1 connected part; the median" in routed.notes[0]


@pytest.mark.parametrize("name", ["region.osm", "지도.osm"])
def test_on_windows_osmium_is_given_only_ascii_names(sketch, name, tmp_path, monkeypatch):
    def by_ascii_name(opener):
        def checked(name, *more):
            assert name.isascii()
            return opener(name, *more)

        return checked

    (home := tmp_path / "Björn").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(home))
    monkeypatch.setattr(map_file, "_NEEDS_ASCII_NAMES", True)
    monkeypatch.setattr(map_file, "_LARGEST_INDEXED_IN_MEMORY", 0)
    monkeypatch.setattr(osmium.io, "File", by_ascii_name(osmium.io.File))
    monkeypatch.setattr(osmium.index, "create_map", by_ascii_name(osmium.index.create_map))
    sketch.file, before = home / name, Path.cwd()
    assert_minutes(sketch.town(0, 0).minutes(*TRIP), 14)
    assert (Path.cwd(), list(home.iterdir())) == (before, [sketch.file])


def test_a_way_that_leaves_the_extract_is_not_joined_across_the_gap(sketch):
    sketch.way((0, 0), (6, 0), (9, 9), (12, 0), (18, 0)).write(without=[(9, 9)])
    routed = sketch.route([(0, 0), (12, 0)], [(6, 0), (18, 0)])
    assert_minutes(routed.roads.length[routed.row], [6, inf, inf, 6])
    assert "1 way cut" in routed.notes[0]


def test_odd_ways_do_no_harm(sketch):
    sketch.way().way((0, 0)).way((0, 0), (0, 0), (0, 0, "twin"), (7, 0), (7, 7)).way()
    assert_minutes(sketch.minutes(*TRIP), 14)


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("share", [0.02, 0.5, 0.97])
def test_a_cut_off_file_is_refused(sketch, ending, share):
    convert(sketch.town(0, 0), ending)
    content = sketch.file.read_bytes()
    sketch.file.write_bytes(content[: int(share * len(content))])
    with pytest.raises(InputError, match=r"The map .*copy.* cut off"):
        sketch.route(*TRIP)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"<!DOCTYPE html><html>Not found</html>", "no OpenStreetMap file"),
        (b"place,center,minutes\n", "no OpenStreetMap file"),
        (b"\x00\x00\xff\xfe" * 99, "no OpenStreetMap file"),
        (b'<osm version="0.6"><node id="1" lat="0" lon="0"/></osm>', "no road that a car may use"),
        (b'<osmChange version="0.6"></osmChange>', "changes or history"),
        (b'{"version": 0.6, "generator": "Overpass API 0.7", "elements": []}', "again as XML"),
    ],
)
def test_an_unusable_file_is_refused(sketch, content, message):
    sketch.file.write_bytes(content)
    with pytest.raises(InputError, match=message):
        sketch.route(*TRIP)


def test_roads_without_their_nodes_are_refused(sketch):
    sketch.town(0, 0).write(without=sketch.ids)
    with pytest.raises(InputError, match="not their nodes"):
        sketch.route(*TRIP)


@pytest.mark.parametrize(
    ("start", "center", "message"), [(0, 900, "of any center"), (900, 0, "of any call")]
)
def test_a_map_of_somewhere_else_is_refused(sketch, start, center, message):
    with pytest.raises(InputError, match=f"no road within 5 km {message}"):
        sketch.town(0, 0).route([(start, start)], [(center, center)])


@pytest.mark.parametrize(
    ("name", "planar", "message"),
    [("none.osm", False, "does not exist"), (".", False, "is a folder"), ("a.osm", True, "plane")],
)
def test_a_wrong_path_and_planar_positions_are_refused(tmp_path, name, planar, message):
    position, centers = np.zeros((1, 2)), Centers.of(["c"], [(0, 0)])
    with pytest.raises(InputError, match=message):
        route(tmp_path / name, MapSettings(), position, centers, 40, planar=planar)
