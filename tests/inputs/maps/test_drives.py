"""On a `Sketch` a km of road takes a minute, and a km off the road takes four."""

import pickle
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy import inf
from scipy.sparse import random_array
from scipy.sparse.csgraph import dijkstra

from tests.builders import SAMPLES, needs_samples
from tests.inputs.maps.sketch import KM_PER_DEGREE, Sketch, assert_minutes
from trauma_exp import InputError
from trauma_exp._inputs.maps.routing import route
from trauma_exp._inputs.maps.settings import MapSettings
from trauma_exp._inputs.maps.shortest_paths import lengths_from
from trauma_exp._problem.sites import Centers


def test_both_ends_join_one_long_segment_at_its_nearest_points(sketch):
    sketch.way((0, 0), (80, 0))
    minutes = sketch.minutes([(30, 1), (47, 0), (40, 0), (83, 0)], [(40, -0.5)])
    assert_minutes(minutes, [4 + 10 + 2, 7 + 2, 2, 12 + 40 + 2])


def test_a_long_segment_is_found_among_many_nearer_nodes(sketch):
    sketch.way((-20, 0), (20, 0), (20, 0.05), *((x / 200, 0.05) for x in range(100, -100, -1)))
    starts = [(x / 50, 0.02) for x in range(-20, 20)]
    assert_minutes(sketch.minutes(starts, [(-20, 0)]), [20.08 + x for x, _ in starts])


@pytest.mark.parametrize(("oneway", "expected"), [("yes", [1, 15]), ("-1", [15, 1])])
def test_whoever_is_past_the_center_on_a_one_way_ring_drives_round(sketch, oneway, expected):
    sketch.one_way((0, 0), (4, 0), (4, 4), (0, 4), (0, 0), oneway=oneway)
    assert_minutes(sketch.minutes([(1, 0), (3, 0)], [(2, 0)]), expected)


def test_the_drive_is_from_the_patient_to_the_center(sketch):
    sketch.one_way((0, 0), (9, 0))
    assert_minutes(sketch.minutes([(0, 0), (9, 0)], [(0, 0), (9, 0)]), [0, 9, inf, 0])


def test_the_quicker_of_parallel_roads_counts(sketch):
    sketch.way((0, 0), (1, 0)).way((1, 0), (6, 0), highway="service").way((1, 0), (6, 0))
    sketch.way((6, 0), (7, 0))
    assert_minutes(sketch.minutes([(0, 0)], [(7, 0)]), 7)


def test_a_bridge_is_no_junction_even_with_a_node_right_above(sketch):
    sketch.way((-6, 0), (0, 0), (6, 0)).way((0, -6), (0, 0, "above"), (0, 6))
    assert_minutes(sketch.minutes([(-6, 0), (0, -6)], [(6, 0)]), [12, inf])


def test_a_bollard_closes_a_road_and_leaves_both_sides_in_use(sketch):
    sketch.way((0, 0), (2, 0), (4, 0), (4, 4), (0, 4), (0, 0))
    sketch.node_tags[2, 0] = {"barrier": "bollard"}
    assert_minutes(sketch.minutes([(1.5, 0), (2.5, 0)], [(3, 0)]), [14.5, 0.5])


@pytest.mark.parametrize("tags", [{"maxheight": "1.8"}, {"maxwidth": "2"}, {"barrier": "chain"}])
def test_a_node_that_no_ambulance_gets_past_closes_the_road(sketch, tags):
    sketch.way((0, 0), (2, 0), (4, 0), (4, 4), (0, 4), (0, 0))
    sketch.node_tags[2, 0] = tags
    assert_minutes(sketch.minutes([(1, 0)], [(3, 0)]), 14)


def test_a_footway_for_emergencies_is_a_shortcut(sketch):
    sketch.way((0, 0), (0, 9), (1, 9), (1, 0))
    sketch.way((0, 0), (1, 0), highway="footway", emergency="designated")
    assert_minutes(sketch.minutes([(0, 0)], [(1, 0)]), 4)


@pytest.mark.parametrize(
    "tags",
    [
        {"highway": "primary", "tunnel": "yes"},
        {"highway": "primary", "bridge": "viaduct"},
        {"highway": "trunk", "motorroad": "yes"},
        {"highway": "motorway", "oneway": "no"},
        {"highway": "motorway_link"},
    ],
)
def test_only_a_call_joins_a_road_that_cannot_be_entered_there(sketch, tags):
    """The point (10, 1) lies on the closed-off road, and a km from the end of a street."""
    sketch.way((10, 0), (0, 0), (0, 1)).way((0, 1), (20, 1), maxspeed="150", **tags)
    assert_minutes(sketch.minutes([(8, 0)], [(10, 1)]), 2 + 4)
    place_and_call = sketch.minutes([(10, 1), (10, 1)], [(0, 0)], places=1)
    assert_minutes(place_and_call, [4 + 10, 5 + 1])


def test_a_village_above_a_long_tunnel_has_no_drive(sketch):
    sketch.way((0, 0), (2, 0)).way((2, 0), (30, 0), highway="primary", tunnel="yes")
    routed = sketch.route([(1, 0), (20, 0)], [(0, 0)], places=2)
    assert_minutes(routed.roads.length[routed.row], [1, inf])
    assert "1 of 2 places" in routed.warnings[0]


def test_a_map_of_motorways_alone_can_still_be_used(sketch):
    sketch.way((0, 0), (9, 0), highway="motorway")
    assert_minutes(sketch.minutes([(0, 0)], [(9, 0)], places=1), 6)


def test_longer_drives_are_routed_only_when_they_are_asked_for(sketch, cache_folder):
    routed = sketch.way((0, 0), (200, 0)).route([(30, 0), (150, 0), (170, 0)], [(0, 0)], 40)
    roads = pickle.loads(pickle.dumps(routed.roads))
    assert roads.reaching(40) is roads
    assert len(list(cache_folder.rglob("*.npz"))) == 1
    assert_minutes(roads.reaching(160).length[routed.row], [30, 150, inf])
    assert roads.reaching(160) is roads.reaching(160)
    assert_minutes(roads.length[routed.row], [30, inf, inf])
    sketch.way((0, 0), (200, 1)).write()
    with pytest.raises(InputError, match="changed while it was in use"):
        roads.reaching(200)


def test_drawn_calls_are_routed_from_where_they_fall_with_their_sources_way_to_the_road(sketch):
    routed = sketch.way((0, 0), (200, 0)).route([(10, 0.5), (30, 0)], [(0, 0)], 40)
    drawn = sketch.position([(14, 3), (39, 4), (35, 9), (120, 0)])
    roads, row = routed.roads.from_positions(drawn, routed.row[[0, 1, 1, 0]])
    assert_minutes(roads.length[row], [14 + 2, 39, 30, inf])
    assert_minutes(roads.reaching(160).length[row], [14 + 2, 39, 30, 120 + 2])
    roads, row = routed.roads.from_positions(drawn)
    assert_minutes(roads.length[row], [14 + 12, inf, inf, inf])


def test_one_way_stubs_trap_nobody(sketch):
    sketch.town(0, 0).one_way((0, 0), (-2, 0)).one_way((-2, 7), (0, 7))
    assert_minutes(sketch.minutes([(-2, 0), (-2, 7)], [(0, 3)]), [8 + 3, 2 + 4])
    assert_minutes(sketch.minutes([(0, 3)], [(-2, 0), (-2, 7)]), [3 + 2, 4 + 8])


def test_a_dead_end_serves_up_to_the_center_on_it(sketch):
    sketch.town(0, 0).one_way((0, 0), (-3, 0))
    assert_minutes(sketch.minutes([(-1, 0), (-3, 0)], [(-2, 0)]), [1, 12 + 2])


def test_islands_keep_their_roads_but_scraps_and_ferries_do_not_count(sketch):
    sketch.town(0, 0).town(20, 0).town(40, 0).way((0, -1), (1, -1))
    sketch.way((7, 0), (20, 0), route="ferry", motorcar="yes")
    routed = sketch.route([(0, -1), (20, 0), (40, 0)], [(3, 0), (22, 2)])
    assert_minutes(routed.roads.length[routed.row], [4 + 3, inf, inf, 4, inf, inf])
    assert "3 connected parts; 1 scrap" in routed.notes[0]
    (warning,) = routed.warnings
    assert "1 of 3 calls" in warning
    assert "lead to no candidate center" in warning


def test_roads_cross_the_date_line(tmp_path):
    sketch = Sketch(tmp_path / "fiji.osm", lon=180).way((-5, 0), (5, 0))
    routed = sketch.route([(-3, 0.5), (0, 0)], [(4, 0)])
    assert_minutes(routed.roads.length[routed.row], [2 + 7, 4])
    assert np.ptp(routed.roads.drive_grid.lon) < 1


def test_the_factor_speeds_up_the_drive_and_not_the_way_to_the_road(sketch):
    sketch.way((0, 0), (10, 0), highway="residential").way((10, 0), (11, 0), highway="track")
    trip = [(0, 1)], [(11, 0)]
    assert_minutes(sketch.minutes(*trip), 4 + 24 + 4)
    roads = sketch.route(*trip, road_speed_factor=2).roads
    assert_minutes([*roads.length[0], *roads.off_road_min, *roads.center_off_road_min], [20, 4, 4])
    assert_minutes(sketch.minutes(*trip, road_speeds={"residential": 60, "track": 30}), 4 + 10 + 2)


def test_drives_beyond_the_longest_are_dropped_and_equal_positions_share_a_row(sketch):
    routed = sketch.way((0, 0), (30, 0)).route([(11, 0), (9, 0), (11, 0)], [(0, 0)], 10)
    assert_minutes(routed.roads.length[routed.row], [inf, 9, inf])
    assert len(routed.roads.length) == 2


def test_whoever_is_far_from_the_roads_is_counted(sketch):
    sketch.way((0, 0), (30, 0), (30, 30))
    starts = [(1, 0), (10, 4.9), (10, 5.1), (10, 5.1), (60, 0), (32, 9)]
    routed = sketch.route(starts, [(0, 0), (-9, 0)])
    assert_minutes(routed.roads.length[routed.row, 0], [1, 29.6, inf, inf, inf, 47])
    assert np.isinf(routed.roads.length[:, 1]).all()
    expected = [
        ("1 of 6 calls", ") outside the map"),
        ("2 of 6 calls", "more than 5 km from any road"),
        ("1 of 6 calls", "just outside the map"),
        ("1 of 6 calls", "1 to 5 km from any road"),
        ("1 center ('c01')", "outside the map"),
    ]
    for warning, (who, where) in zip(routed.warnings, expected, strict=True):
        assert who in warning
        assert where in warning


@pytest.mark.parametrize("seed", range(8))
def test_networkx_and_a_look_at_every_segment_agree(sketch, seed):
    rng = np.random.default_rng(seed)
    as_stored = (rng.uniform(0, 6, (60, 2)) / KM_PER_DEGREE).round(7) * KM_PER_DEGREE
    points = [tuple(point) for point in as_stored]
    # The ring keeps every junction in reach of every other.
    lines = [[*points, points[0]]]
    lines += [[points[i] for i in rng.choice(60, 3, replace=False)] for _ in range(8)]
    segments = []
    for line in lines:
        limit, oneway = int(rng.integers(20, 100)), rng.choice(["yes", "no", "-1"])
        if any({a, b} == {*old[:2]} for a, b in pairwise(line) for old in segments):
            continue  # of two roads on one line, neither is the nearest
        sketch.way(*line, highway="tertiary", maxspeed=str(limit), oneway=oneway)
        segments += [(a, b, 75 / limit, oneway) for a, b in pairwise(line)]
    ends = rng.uniform(-0.5, 6.5, (40, 2))
    assert_minutes(sketch.minutes(ends[5:], ends[:5]), plain_minutes(segments, ends)[5:, :5])


def plain_minutes(segments, ends):
    """On the plane, with each end made a node of its nearest segment."""
    a, b = (np.array([segment[i] for segment in segments]) for i in (0, 1))
    stops = [{0: segment[0], 1: segment[1]} for segment in segments]
    joins, off_road = [], []
    for number, end in enumerate(ends):
        share = (((end - a) * (b - a)).sum(axis=1) / ((b - a) ** 2).sum(axis=1)).clip(0, 1)
        km = np.linalg.norm(a + share[:, None] * (b - a) - end, axis=1)
        joins.append(stops[km.argmin()].setdefault(share[km.argmin()], number))
        off_road.append(4 * km.min())
    graph = nx.MultiDiGraph()
    for (tail, head, pace, oneway), on_it in zip(segments, stops, strict=True):
        for (low, u), (high, v) in pairwise(sorted(on_it.items())):
            minutes = (high - low) * np.linalg.norm(np.subtract(head, tail)) * pace
            if oneway != "-1":
                graph.add_edge(u, v, weight=minutes)
            if oneway != "yes":
                graph.add_edge(v, u, weight=minutes)
    drive = dict(nx.all_pairs_dijkstra_path_length(graph))
    return np.array([[drive[u][v] for v in joins] for u in joins]) + np.add.outer(*[off_road] * 2)


@pytest.mark.parametrize("limit", [0.05, inf])
def test_the_search_finds_what_dijkstra_does(limit):
    graph = random_array((2000, 2000), density=0.002, format="csr", random_state=0)
    graph.data = (graph.data**8).round(3)  # many of no length, and a few long ones
    for source in range(10):
        expected = dijkstra(graph, indices=source, limit=limit)
        np.testing.assert_allclose(lengths_from(graph, source, limit), expected)


@needs_samples
def test_andorra_agrees_with_osrm():
    places, osrm = (pd.read_csv(SAMPLES / "andorra" / n) for n in ("places.csv", "osrm_car.csv"))
    position = places[["lat", "lon"]].to_numpy()
    centers = Centers.of(list(places.id), position)
    routed = route(SAMPLES / "andorra" / "andorra.osm.pbf", MapSettings(), position, centers, inf)
    ours = pd.DataFrame(routed.roads.length[routed.row], places.id, centers.ids).stack()
    error = ours[list(zip(osrm["from"], osrm["to"], strict=True))].to_numpy() - osrm.minutes
    assert (error.abs() <= np.maximum(2, 0.15 * osrm.minutes)).mean() >= 0.98
