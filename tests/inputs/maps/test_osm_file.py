import numpy as np
import osmium
import pytest
from numpy import inf

from tests.inputs.maps.sketch import assert_minutes
from trauma_exp import InputError
from trauma_exp._inputs.maps import osm_file
from trauma_exp._inputs.maps.routing import route
from trauma_exp._inputs.maps.settings import MapSettings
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
        monkeypatch.setattr(osm_file, "_LARGEST_INDEXED_IN_MEMORY", 0)
    assert_minutes(sketch.town(0, 0).write(**form).minutes(*TRIP), 14)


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
