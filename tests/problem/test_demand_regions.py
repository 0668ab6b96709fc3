"""The program's demand cells and their reach sets, against positions worked out by hand."""

from dataclasses import replace
from math import dist

import numpy as np
import pytest

from tests.builders import instance_of
from trauma_exp._problem.calls import Labels, Places
from trauma_exp._problem.instance import tables_of, with_background
from trauma_exp._problem.roads import Roads

A, H = {"A": (0, 0)}, {"H": (0, 0)}
SOME_IN_ONE_CELL = [(0, -12, 2), (0, -8, 4), (0, -8, 4), (0, 28, -10)]


def regions(instance):
    """(x, y, patients), sorted."""
    found = tables_of(instance).demand().regions
    return np.array(sorted(np.column_stack([found.position, found.patients]).tolist()))


def by_road(instance, codes, lengths):
    place = Labels(np.array(codes), tuple(f"p{n}" for n in range(len(lengths))))
    calls, roads = replace(instance.calls, place=place), Roads(np.array(lengths, float), "km")
    return with_background(replace(instance, calls=calls), roads=roads)


@pytest.mark.parametrize("seed", range(5))
def test_the_reach_sets_are_those_of_the_definition(seed):
    rng = np.random.default_rng(seed)
    calls, centers, heliports = (rng.random((count, 2)) * 150 for count in (20, 3, 6))
    instance = instance_of(
        [(0, *call) for call in calls],
        {f"c{j}": site for j, site in enumerate(centers)},
        {f"h{h}": site for h, site in enumerate(heliports)},
    )
    expected = {
        tuple(dist(base, call) + dist(call, center) <= 120 for base in heliports)
        for call in calls
        for center in centers
        if dist(call, center) > 30
    }
    assert sorted(map(tuple, instance.reach_sets.tolist())) == sorted(filter(any, expected))


def test_where_nobody_needs_a_helicopter_there_is_no_reach_set():
    assert instance_of([(0, 1, 0)], A, H).reach_sets.shape == (0, 1)


@pytest.mark.parametrize("problem", [{"grid_above": 3}, {"grid_above": 2, "grid_km": 0}])
def test_few_positions_or_no_grid_leave_each_position_a_region(problem):
    instance = instance_of(SOME_IN_ONE_CELL, A, H, **problem)
    assert regions(instance).tolist() == [[-12, 2, 1], [-8, 4, 2], [28, -10, 1]]
    assert tables_of(instance).demand().regions.on_grid is False


def test_a_cell_sits_at_the_mean_of_its_calls():
    instance = instance_of(SOME_IN_ONE_CELL, A, H, grid_above=2)
    assert regions(instance) == pytest.approx(np.array([[-28 / 3, 10 / 3, 3], [28, -10, 1]]))
    assert tables_of(instance).demand().regions.on_grid is True


def test_cells_are_measured_from_the_middle_of_the_calls():
    calls = [(0, 1010 + x, 510) for x in (-24, -1, 1, 24)]
    instance = instance_of(calls, A, H, grid_above=1)
    assert regions(instance).tolist() == [[997.5, 510, 2], [1022.5, 510, 2]]


def test_cells_are_kilometers_on_the_sphere_too():
    # At 60° north, a degree of longitude is 56 km: the cells' edges are at ±0.45°.
    calls = [(0, 60, 10 + east) for east in (-0.6, -0.4, -0.2, 0.2, 0.4, 0.6)]
    calls = [(0, lat + north, lon) for _, lat, lon in calls for north in (-0.1, 0.1)]
    instance = replace(instance_of(calls, A, H, grid_above=1), planar=False)
    assert sorted(regions(instance)[:, 2]) == [1, 1, 1, 1, 2, 2, 2, 2]


def test_with_a_road_table_the_regions_are_its_places():
    instance = instance_of([(0, 40, 0), (0, 60, 20), (0, 5, 0)], A, H, grid_above=1)
    instance = by_road(instance, [2, 2, 0], [[99], [1], [20]])
    assert regions(instance).tolist() == [[5, 0, 1], [50, 10, 2]]
    demand = tables_of(instance).demand()
    flown = demand.regions.position[demand.pair_region[demand.pair_set >= 0]]
    assert flown.tolist() == [[5, 0]]  # near as the crow flies, and far by road


def test_places_without_a_road_table_are_only_labels():
    instance = by_road(instance_of([(0, 10, 0), (0, 50, 0)], A, H), [0, 0], [[1]])
    instance = with_background(instance, roads=None)
    assert regions(instance).tolist() == [[10, 0, 1], [50, 0, 1]]


@pytest.mark.parametrize(("has_roads", "flown"), [(True, [[10, 0]]), (False, [[50, 0]])])
def test_places_with_weights_are_used_exactly(has_roads, flown):
    instance = by_road(instance_of([(0, 0, 0)], A, H), [0], [[5], [99]])
    labels = Labels(np.array([1, 0]), ("p0", "p1"))
    places = Places(np.array([[10.0, 0], [50, 0]]), np.array([0.5, 7]), place=labels)
    instance = with_background(
        instance, places=places, roads=tables_of(instance).roads if has_roads else None
    )
    assert regions(instance).tolist() == [[10, 0, 0.5], [50, 0, 7]]
    demand = tables_of(instance).demand()
    assert demand.regions.position[demand.pair_region[demand.pair_set >= 0]].tolist() == flown


def test_places_with_weights_need_no_labels():
    places = Places(np.array([[10.0, 0]]), np.array([3.0]))
    instance = with_background(instance_of([(0, 0, 0)], A, H), places=places)
    assert regions(instance).tolist() == [[10, 0, 3]]
