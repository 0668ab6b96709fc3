"""Demand cells: the groups of patients that the integer program tells apart.

A region is a place and a pattern of duty. The place is a position, a cell of the grid, or a row of
the road table.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._problem.calls import Calls, Places, road_rows
from trauma_exp._problem.geometry import km_between, mean_positions, middle, points_of, project_km
from trauma_exp._problem.operations.duty import Duty
from trauma_exp._support.arrays import Floats, Ints


class Regions(NamedTuple):
    position: Floats
    patients: Floats  # f in the paper
    pattern: Ints  # of duty
    road_row: Ints | None
    on_grid: bool = False


def regions_of_places(places: Places, duty: Duty) -> Regions:
    """Places have no times, so each splits its weight between the patterns as the calls do."""
    share = np.bincount(duty.pattern) / len(duty.pattern)
    place, pattern = np.divmod(np.arange(len(places.weight) * len(share)), len(share))
    road_row = road_rows(places)
    on_roads = None if road_row is None else road_row[place]
    return Regions(places.position[place], places.weight[place] * share[pattern], pattern, on_roads)


def regions_of_calls(calls: Calls, duty: Duty) -> Regions:
    """Make a region for each patient, to be merged afterward."""
    return Regions(calls.position, np.ones(len(calls)), duty.pattern, road_rows(calls))


def distinct_positions(regions: Regions) -> int:
    return int(_numbered(regions.position).max()) + 1


def merged_by_position(regions: Regions) -> Regions:
    group = _split_by_duty(_numbered(regions.position), regions)
    return _merged(regions, group, np.unique(group, return_index=True)[1])


def merged_by_road(regions: Regions, planar: bool) -> Regions:
    assert regions.road_row is not None
    return _merged_at_means(regions, regions.road_row, planar)


def merged_by_cell(regions: Regions, cell_km: float, planar: bool) -> Regions:
    east_north = project_km(regions.position, middle(regions.position, planar), planar)
    cell = _numbered(np.floor(east_north / cell_km))
    return _merged_at_means(regions, cell, planar)._replace(on_grid=True)


def _merged_at_means(regions: Regions, place: Ints, planar: bool) -> Regions:
    """Each group sits at its mean position, and has the roads of its member nearest to that."""
    group = _split_by_duty(place, regions)
    weight = np.maximum(regions.patients / regions.patients.max(), 1e-12)
    position = mean_positions(regions.position, group, planar, weight)
    if regions.road_row is None:
        nearest_first = np.arange(len(group))
    else:
        members, means = points_of(regions.position, planar), points_of(position, planar)
        nearest_first = np.argsort(km_between(members, means[group], planar), kind="stable")
    member = nearest_first[np.unique(group[nearest_first], return_index=True)[1]]
    return _merged(regions, group, member)._replace(position=position)


def _merged(regions: Regions, group: Ints, member: Ints) -> Regions:
    road_row = None if regions.road_row is None else regions.road_row[member]
    patients = np.bincount(group, regions.patients).astype(float)
    return Regions(regions.position[member], patients, regions.pattern[member], road_row)


def _split_by_duty(place: Ints, regions: Regions) -> Ints:
    keys = place.astype(np.int64) * (int(regions.pattern.max()) + 1) + regions.pattern
    return np.unique(keys, return_inverse=True)[1]


def _numbered(pairs: Floats) -> Ints:
    # As complex numbers, rows sort many times faster than with `axis=0`.
    return np.unique(pairs[:, 0] + 1j * pairs[:, 1], return_inverse=True)[1]
