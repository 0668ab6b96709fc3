"""Among many heliports, reach sets stay runs of the reach, and their table is not made."""

import numpy as np
import pytest

from tests.builders import under_fastest
from tests.optimize.country.test_placement import scattered
from trauma_exp._problem import demand, pieces
from trauma_exp._problem.instance import tables_of
from trauma_exp._problem.simulation import trip_lists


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


def test_trips_listed_piece_by_piece_from_near_sites_equal_those_listed_at_once(monkeypatch):
    instance = under_fastest(scattered(0, 300, 150, 100, side=3000), 0)

    def arrays():
        lists = trip_lists.TripLists.of(instance, np.arange(150), np.arange(100))
        return [array for kind in lists[:3] for array in kind]

    monkeypatch.setattr(pieces, "_CELLS_AT_ONCE", 3000)
    in_pieces = arrays()
    monkeypatch.setattr(pieces, "_CELLS_AT_ONCE", 10**9)
    monkeypatch.setattr(pieces, "_MANY_SITES", 10**9)
    monkeypatch.setattr(trip_lists, "sites_near", lambda _, sites, *__: np.arange(len(sites)))
    for array, expected in zip(in_pieces, arrays(), strict=True):
        assert len(array) > 10
        np.testing.assert_array_equal(array, expected, strict=True)
