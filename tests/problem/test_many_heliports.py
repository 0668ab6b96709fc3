"""Among many heliports, reach sets stay runs of the reach, and their table is not made."""

import numpy as np
import pytest

from tests.optimize.country.test_placement import scattered
from trauma_exp._problem import demand
from trauma_exp._problem.instance import tables_of


def test_reach_sets_are_distinct_and_sum_alike_without_their_table(monkeypatch):
    monkeypatch.setattr(demand, "_SMALL_TABLE", 0)
    monkeypatch.setattr(demand, "_LARGE_TABLE", 0)
    instance = scattered(0)
    found, hours = tables_of(instance).demand(), np.random.default_rng(0).random(20)
    sums = found.set_sums(hours)
    assert "reach_sets" not in vars(found)
    assert sums == pytest.approx(instance.reach_sets @ hours)
    assert len(np.unique(instance.reach_sets, axis=0)) == found.sets > 20
    for pair in np.flatnonzero(found.pair_set >= 0)[::7]:
        region = found.regions.position[found.pair_region[pair]]
        km = np.linalg.norm(instance.heliports.position - region, axis=1)
        members = km + found.reach.center_km[pair] <= 120
        assert instance.reach_sets[found.pair_set[pair]].tolist() == members.tolist()
