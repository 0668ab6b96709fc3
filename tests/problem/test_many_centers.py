"""With many candidates only the near ones are measured, which must change nothing."""

import numpy as np
import pytest

from trauma_exp._problem import pieces
from trauma_exp._problem.reach_builder import SiteRanges, build_reach
from trauma_exp._problem.roads import Roads


@pytest.mark.parametrize(("planar", "side"), [(True, 900), (False, 8)])
def test_the_tables_are_those_of_measuring_every_pair(monkeypatch, planar, side):
    rng = np.random.default_rng(0)
    calls, centers, heliports = ((rng.random((n, 2)) * side).round(1) for n in (400, 600, 5))
    ranges = SiteRanges(
        centers=centers,
        heliports=heliports,
        range_km=np.array([120.0, 60, 120, 150, 90]),
        roads=None,
        ground_limit=30,
        planar=planar,
    )
    monkeypatch.setattr(pieces, "_CELLS_AT_ONCE", 6000)
    near = build_reach(ranges, calls, None)
    monkeypatch.setattr(pieces, "_MANY_SITES", 10**9)
    monkeypatch.setattr(pieces, "_CELLS_AT_ONCE", 10**9)
    monkeypatch.setattr(SiteRanges, "near", lambda *_: (np.arange(600), np.arange(5)))
    every = build_reach(ranges, calls, None)
    assert len(near.center) > 1000
    assert all(np.array_equal(a, b) for a, b in zip(near, every, strict=True))


def reached_from_the_origin(roads=None):
    """Of 300 centers, 30 km apart on a line."""
    centers = np.column_stack([30.0 * np.arange(1, 301), np.zeros(300)])
    nowhere = {"heliports": np.empty((0, 2)), "range_km": np.empty(0)}
    ranges = SiteRanges(centers=centers, **nowhere, roads=roads, ground_limit=30, planar=True)
    return build_reach(ranges, np.zeros((1, 2)), roads and np.zeros(1, int)).center.tolist()


def test_a_center_exactly_at_the_limit_is_in_reach():
    assert reached_from_the_origin() == [0]


def test_a_road_may_lead_to_a_center_that_is_far_in_a_straight_line():
    minutes = np.full((1, 300), np.inf)
    minutes[0, 1] = 29
    assert reached_from_the_origin(Roads(minutes, "min")) == [1]
