"""Long logs, many sites, short missions and little memory."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

from tests.builders import instance_of, random_instance, random_plan
from trauma_exp import InputError, Plan
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._problem import pieces
from trauma_exp._problem.calls import Labels
from trauma_exp._problem.layout import layout_of
from trauma_exp._problem.simulation import reference, replay, replay_tables
from trauma_exp._problem.simulation.trips import Trips

A, H = {"A": (0, 0)}, {"H": (0, 0)}
both = pytest.mark.parametrize("simulation", ["simpy", "compiled"])


def with_free_memory(monkeypatch, free_bytes):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=free_bytes))


@both
def test_calls_read_in_pieces_fare_as_calls_read_at_once(simulation, monkeypatch):
    def patients():
        instance = random_instance(3, calls=40, side=100)
        return simulate(instance, random_plan(instance, 1), simulation).patients()

    at_once = patients()
    monkeypatch.setattr(reference, "_SITES_AT_ONCE", 9)
    monkeypatch.setattr(pieces, "_CELLS_AT_ONCE", 21)
    assert at_once["outcome"].nunique() > 2
    assert patients().equals(at_once)


@both
def test_among_many_equally_near_heliports_the_smaller_ids_fly_first(simulation):
    heliports = {f"h{h:02}": (50 + h % 2, 0) for h in range(60)}
    instance = instance_of([(0, 50, 0)] * 60, A, heliports, capacity=np.inf)
    flown = simulate(instance, Plan(["A"], dict.fromkeys(heliports, 1)), simulation).patients()
    assert list(flown["heliport"]) == [*list(heliports)[::2], *list(heliports)[1::2]]


@both
def test_a_mission_of_seconds_is_over_in_seconds(simulation):
    no_delays = dict.fromkeys(["takeoff_min", "scene_min", "handoff_min", "refuel_min"], 0)
    instance = instance_of([(0, 0.3, 0), (0.5, 0.3, 0)], A, H, ground_radius_km=0, **no_delays)
    assert simulate(instance, Plan(["A"], {"H": 1}), simulation).r == 1


@both
def test_what_never_happens_counts_as_zero(simulation):
    instance = instance_of([(0, 45, 0)], A, H | {"idle": (900, 0)})
    evaluation = simulate(instance, Plan(["A"], {"H": 1}), simulation)
    assert {name: n for name, n in evaluation.counts.items() if n} == {"air": 1}
    assert evaluation.counts["out_of_reach"] == 0
    assert evaluation.workload == pytest.approx([55 / 60, 0])


@both
def test_places_without_a_road_table_change_nothing(simulation):
    instance = instance_of([(0, 10, 0), (0, 50, 0)], A)
    calls = replace(instance.calls, place=Labels(np.array([0, 0]), ("p",)))
    assert simulate(replace(instance, calls=calls), Plan(["A"]), simulation).r == 0.5


@both
def test_every_day_of_a_long_log_starts_with_empty_beds(simulation):
    calls = [(1440 * day + n, 0, 0) for day in range(10) for n in range(2)]
    assert simulate(instance_of(calls, A, capacity=1), Plan(["A"]), simulation).r == 0.5


@pytest.mark.parametrize(("first", "most", "missed"), [(0, 9, 4), (2, 9, 2), (0, 1, 2)])
def test_a_replay_of_some_calls_counts_their_misses_until_it_gives_up(first, most, missed):
    instance = instance_of([(n, 500, 0) for n in range(5)], A)
    tables, memory = (
        replay_tables.ReplayTables.of(instance),
        replay_tables.ReplayMemory.of(instance, 0),
    )
    layout = layout_of(instance, Plan(["A"]))
    assert replay.replay(tables, layout, memory, first, 4, most, Trips.blank(0)) == missed


def test_reach_tables_that_outgrow_the_memory_are_refused(monkeypatch):
    def run():  # a call's tables take 30 bytes, and are copied once
        simulate(instance_of([(0, 45, 0)] * 200, A, H), Plan(["A"]), "compiled")

    monkeypatch.setattr(pieces, "_CELLS_AT_ONCE", 20)
    with_free_memory(monkeypatch, 200 * 200)
    run()
    with_free_memory(monkeypatch, 200 * 40)
    with pytest.raises(InputError, match=r"for 200 calls.* Use fewer days"):
        run()


def test_reach_sets_that_outgrow_the_memory_are_refused(monkeypatch):
    heliports = {f"h{h}": (h, 0) for h in range(10)}
    with_free_memory(monkeypatch, 100)
    with pytest.raises(InputError, match=r"10 demand cells.* fewer places"):
        len(instance_of([(0, 40, y) for y in range(10)], A, heliports).reach_sets)


def test_a_replay_tallies_afresh_who_is_admitted_and_missed():
    instance = instance_of([(0, 0, 0), (1, 0, 0), (2, 900, 0)], A)
    memory, layout = replay_tables.ReplayMemory.of(instance, 0), layout_of(instance, Plan(["A"]))
    for _ in range(2):
        replay.replay(
            replay_tables.ReplayTables.of(instance), layout, memory, 0, 3, 3, Trips.blank(0)
        )
    assert (memory.admitted.tolist(), memory.missed.tolist()) == ([2], [1])
