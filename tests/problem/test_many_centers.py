"""With many candidates only the near ones are measured, which must change nothing."""

import numpy as np
import pytest

from trauma_exp._problem import reach_builder
from trauma_exp._problem.reach_builder import SiteRanges, build_reach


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
    near = build_reach(ranges, calls, None)
    monkeypatch.setattr(reach_builder, "_MANY_CENTERS", 600)
    every = build_reach(ranges, calls, None)
    assert len(near.center) > 1000
    assert all(np.array_equal(a, b) for a, b in zip(near, every, strict=True))
