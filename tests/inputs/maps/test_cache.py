import hashlib
import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.inputs.maps.sketch import assert_minutes
from trauma_exp import InputError
from trauma_exp._inputs.maps import cache

TRIP = [(0, 0)], [(7, 7)]


@pytest.fixture
def town(sketch):
    return sketch.town(0, 0).write()


def is_routed(sketch, starts=TRIP[0], centers=TRIP[1], longest_min=40, **settings):
    said = []
    sketch.route(starts, centers, longest_min, said.append, **settings)
    return "Routing to center 1 of 1" in said


def test_the_same_content_is_routed_once_under_any_name_and_for_any_near_limit(town):
    first = town.route(*TRIP, 40)
    second = town.route(*TRIP, 40)
    assert_minutes(second.roads.length, 14)
    assert (second.notes, second.roads.network_id) == (first.notes, first.roads.network_id)
    town.file = town.file.rename(town.file.with_name("moved.osm"))
    assert not any(is_routed(town, longest_min=limit) for limit in (10, 40, 70))


def test_any_change_of_the_inputs_is_routed_anew(town):
    assert is_routed(town)
    assert is_routed(town, starts=[(1, 0)])
    assert is_routed(town, places=1)
    assert is_routed(town, centers=[(6, 7)])
    assert is_routed(town, longest_min=200)
    assert is_routed(town, road_speed_factor=1.1)
    assert is_routed(town, road_speeds={"service": 20})
    assert is_routed(town.way((0, 0), (7, 7)).write())


def test_a_map_that_changes_while_it_is_read_leaves_no_entry(town):
    before = town.file.read_bytes()

    def add_a_shortcut(words):
        if words == "Reading the map's nodes":
            town.way((0, 0), (7, 7)).write()

    with pytest.raises(InputError, match="changed while it was in use"):
        town.route(*TRIP, 40, add_a_shortcut)
    town.file.write_bytes(before)
    assert_minutes(town.minutes(*TRIP, longest_min=40), 14)


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-50], lambda b: b[:90] + b"\xff" * 9 + b[99:]]
)
def test_a_damaged_entry_is_replaced(town, cache_folder, damage):
    is_routed(town)
    (entry,) = cache_folder.rglob("*.npz")
    entry.write_bytes(damage(entry.read_bytes()))
    assert [is_routed(town), is_routed(town)] == [True, False]


def test_an_unwritable_cache_costs_only_a_warning(town, cache_folder):
    cache_folder.write_text("a file, where the folder should be")
    routed = town.route(*TRIP)
    assert_minutes(routed.roads.length, 14)
    assert "TRAUMA_EXP_CACHE" in routed.warnings[0]


def test_of_parallel_jobs_one_routes(town):
    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(is_routed, [town] * 4)) == 1


def test_another_releases_entry_is_never_read_and_goes_once_it_is_stale(
    town, cache_folder, monkeypatch
):
    with monkeypatch.context() as other_release:
        other_release.setattr(cache, "_DIGEST_OF_CODE", hashlib.sha256(b"other"))
        is_routed(town)
    (old,) = cache_folder.rglob("*.npz")
    left_by_a_killed_job = old.with_name(f".12345678.{old.name}"), old.with_suffix(".lock")
    for file in left_by_a_killed_job:
        file.touch()
    assert is_routed(town)
    assert all(file.exists() for file in (old, *left_by_a_killed_job))
    for file in cache_folder.rglob("*.*"):
        os.utime(file, (0, time.time() - 61 * 86_400))
    assert not is_routed(town)
    (kept,) = cache_folder.rglob("*.*")
    assert kept.suffix == ".npz"
    assert kept != old


def test_a_full_cache_drops_its_own_oldest_entries_only(town, cache_folder, monkeypatch):
    monkeypatch.setattr(cache, "_MOST_BYTES", 1)
    is_routed(town)
    (cache_folder / "roads" / "mine.npz").write_text("kept")
    is_routed(town, starts=[(1, 0)])
    assert (cache_folder / "roads" / "mine.npz").exists()
    assert [is_routed(town, starts=[(1, 0)]), is_routed(town)] == [False, True]
