"""What is drawn is where it belongs."""

import numpy as np
import pytest
from matplotlib.path import Path

import trauma_exp as te
from tests.reports.drawing.cases import CENTERS, calls_at, instance_of, result_of, scattered
from trauma_exp._reports.drawing import symbols
from trauma_exp._reports.drawing.areas import air_area
from trauma_exp._reports.drawing.land import land_around
from trauma_exp._reports.drawing.map_layers import place_tags
from trauma_exp._reports.drawing.scene import scene_of
from trauma_exp._reports.drawing.sheet import Sheet

FIJI = np.array([[-18.1, 178.4], [-16.8, -179.95], [-16.4, 179.4]])


def haversine_km(a, b):
    (lat1, lon1), (lat2, lon2) = np.radians(a).T, np.radians(b).T
    h = (
        np.sin((lat2 - lat1) / 2) ** 2
        + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    )
    return 2 * 6371.0088 * np.arcsin(np.sqrt(h))


def signed_area(ring):
    x, y = ring.T
    return (x[:-1] @ y[1:] - y[:-1] @ x[1:]) / 2


def is_filled(rings, points):
    """As a renderer decides it: a ring that runs the other way is a hole."""
    return sum(np.sign(signed_area(r)) * Path(r).contains_points(points) for r in rings) != 0


def sheet_around(position):
    return Sheet.around(np.array(position, float), np.empty((0, 2)), planar=False)


@pytest.mark.parametrize(
    "centers", [CENTERS, FIJI, np.array([[61.2, -149.9], [25.8, -80.2], [47.6, -122.3]])]
)
def test_the_air_area_holds_the_points_that_some_flight_serves(centers):
    heliports, sheet = centers + np.array([0.4, -0.5]), sheet_around(centers)
    patients = scattered(centers, 0.5, 3000)
    flights = [
        haversine_km(h, patients) + haversine_km(patients, c) for h in heliports for c in centers
    ]
    shortest = np.min(flights, axis=0)
    is_clear = np.abs(shortest - 120) > 1.5
    drawn = is_filled(air_area(sheet, centers, heliports, 120), sheet.flat(patients))
    assert 0.2 < drawn.mean() < 0.8
    assert (drawn == (shortest <= 120))[is_clear].all()


def test_one_heliport_and_one_center_reach_an_ellipse():
    center, heliport = np.array([[0.0, 0]]), np.array([[72.0, 0]])
    (ring,) = air_area(Sheet.around(center, heliport, planar=True), center, heliport, 120)
    assert abs(signed_area(ring)) == pytest.approx(np.pi * 60 * 48, rel=0.002)


def test_each_heliport_has_its_own_range():
    center, heliports = np.array([[0.0, 0]]), np.array([[20.0, 0], [-100, 0]])
    rings = air_area(Sheet.around(center, heliports, True), center, heliports, np.array([60, 200]))
    # The far one reaches from -150 to 50; the near one would reach 110 with the other's range.
    points = np.array([[-155, 0], [-145, 0], [45, 0], [55, 0]])
    assert is_filled(rings, points).tolist() == [False, True, True, False]


@pytest.mark.parametrize("range_km", [-30, 0, 50])
def test_a_range_too_short_for_any_flight_has_no_area(range_km):
    center, heliport = np.array([[0.0, 0]]), np.array([[72.0, 0]])
    assert air_area(Sheet.around(center, heliport, planar=True), center, heliport, range_km) == []


def test_a_ground_circle_is_true_far_from_the_middle():
    sheet, anchorage = sheet_around([[25.8, -80.2]]), np.array([61.2, -149.9])
    assert haversine_km(sheet.position(sheet.circle(anchorage, 30)), anchorage) == pytest.approx(30)


@pytest.mark.parametrize(
    ("land", "water"),
    [
        ([[37.4, 127.5], [33.38, 126.55]], [[36, 125], [37, 130]]),  # Korea with Jeju
        ([[40.3, -76.9], [42.9, -81.2]], [[42.2, -81.2], [39, -73.5]]),  # Lake Erie is water
        ([[-17.8, 178.0], [-16.85, -179.97]], [[-17.5, 179.9], [-17.2, -179.6]]),
        ([[38.5, -98.0]], []),  # no coast is near
    ],
)
def test_land_is_land_and_water_is_water(land, water):
    sheet = sheet_around(land + water)
    filled = is_filled(land_around(sheet).rings, sheet.flat(np.array(land + water, float)))
    assert filled.tolist() == [True] * len(land) + [False] * len(water)


def test_a_straight_state_line_crosses_a_small_map_in_the_right_place():
    # Pennsylvania meets New York on the 42nd parallel.
    sheet = sheet_around([[42.0, -78.4], [42.0, -77.0]])
    points = np.vstack(land_around(sheet).state_lines)
    on_map = points[(np.abs(points) < 30).all(axis=1)]
    assert sheet.position(on_map)[:, 0] == pytest.approx(42, abs=0.02)
    assert len(on_map)


def test_a_map_finer_than_the_borders_has_none():
    assert not land_around(sheet_around([[42.44, 1.45], [42.63, 1.73]])).borders  # Andorra
    assert land_around(sheet_around([[42, 1], [43, 2]])).borders


def test_the_date_line_neither_splits_the_map_nor_shows_as_a_coast():
    sheet = sheet_around(FIJI)
    assert sheet.size_km.max() < 300
    for coast in land_around(sheet).coasts:
        on_date_line = np.abs(sheet.position(coast)[:, 1]) > 180 - 1e-7
        assert not (on_date_line[:-1] & on_date_line[1:]).any()


def test_a_stray_call_does_not_shrink_the_map():
    assert sheet_around([*scattered(CENTERS, 0.2), [0, 0]]).size_km.max() < 600


def test_centers_beside_fixed_ones_are_new():
    instance = instance_of(calls_at(CENTERS), fixed=[True, False, False])
    scene = scene_of(result_of(instance, te.Plan(["c0", "c2"])))
    assert {site.id: site.symbol for site in scene.sites if site.id.startswith("c")} == {
        "c0": symbols.OPEN_CENTER,
        "c1": symbols.UNUSED_CENTER,
        "c2": symbols.NEW_CENTER,
    }


def test_a_tag_with_no_room_is_left_out():
    spots = place_tags(np.full((30, 2), 30.0), np.full((30, 2), 14.0), np.array([60.0, 60]))
    placed = ~np.isnan(spots[:, 0])
    assert placed[0]
    assert not placed[-1]


@pytest.mark.parametrize(
    ("around", "spread", "has_coast"),
    [
        ([43.738, 7.424], 0.004, False),  # Monaco
        ([35.9, 14.45], 0.08, False),  # many of these are off Malta's coarse outline
        ([33.38, 126.55], 0.04, True),  # the middle of Jeju
    ],
)
def test_a_coast_that_would_put_calls_in_the_sea_is_left_out(around, spread, has_coast):
    calls = calls_at(scattered(np.array([around]), spread))
    scene = scene_of(result_of(instance_of(calls, [around], []), te.Plan(["c0"])))
    assert bool(scene.land.coasts) == has_coast
    assert (scene.land.background == symbols.SEA) == has_coast
