"""Small planar instances."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from trauma_exp import Case, Instance, Plan, Toolkit
from trauma_exp._methods.dispatching import under_rule
from trauma_exp._methods.method import Method
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._methods.progress import Progress
from trauma_exp._methods.toolkit import Setup
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._problem.calls import Calls, Labels
from trauma_exp._problem.instance import with_background
from trauma_exp._problem.operations.no_fly import NoFly
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.roads import Roads
from trauma_exp._problem.sites import Centers, Heliports

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT.parent / "shared" / "samples"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the sample files are not here")
MIDNIGHT = np.datetime64("2020-01-01T00:00", "us")


def instance_of(calls, center_at, heliport_at=None, rule="paper", **problem):
    """Calls are (minute, x, y); sites are {id: (x, y)}."""
    heliport_at, table = heliport_at or {}, np.array(calls, dtype=float)
    time = MIDNIGHT + (table[:, 0] * 60e6).round().astype("timedelta64[us]")
    log = Calls(time, table[:, 1:]).in_replay_order()
    instance = Instance(
        problem=Problem(**{"centers": 1, "helicopters": len(heliport_at)} | problem),
        centers=Centers.of(list(center_at), list(center_at.values())),
        heliports=Heliports.of(list(heliport_at), list(heliport_at.values())),
        calls=log,
        days=int(log.day.max()) + 1,
        planar=True,
    )
    return dispatched(instance, rule)


def dispatched(instance, rule="paper", **settings):
    """The instance under a dispatch rule, as a run would put it."""
    chosen = _built_in().choose("dispatch", rule, settings)
    return under_rule(case_of(instance), chosen).instance


@cache
def _built_in():
    return Registry(())


def random_instance(seed, calls=14, centers=4, heliports=3, days=2, budgets=(2, 3), side=200):
    """On a 10 km lattice and a 5 minute clock, so that ties and exact limits are common.

    By seed, it also has own capacities, a fixed center, heliport limits, roads or time zones.
    """
    rng = np.random.default_rng(seed)

    def points(count):
        return rng.integers(0, side // 10, (count, 2)) * 10.0

    def sometimes():
        return rng.random() < 0.35

    where = points(calls)[rng.integers(0, calls, calls)]
    minutes = rng.integers(0, days, calls) * 1440 + (1380 + rng.integers(0, 36, calls) * 5) % 1440
    instance = instance_of(
        np.column_stack([minutes, where]),
        {f"c{j}": point for j, point in enumerate(points(centers))},
        {f"h{h}": point for h, point in enumerate(points(heliports))},
        centers=budgets[0],
        helicopters=budgets[1],
        capacity=int(rng.integers(1, max(2, calls // days // 2) + 1)),
        ground_radius_km=int(rng.choice([30, 50])),
    )
    sites, bases, log = instance.centers, instance.heliports, instance.calls
    if sometimes():
        sites = replace(sites, own_capacity=rng.choice([np.nan, np.inf, 0, 2], centers))
    if sometimes():
        sites = replace(sites, fixed=np.arange(centers) == rng.integers(centers))
    if sometimes() and heliports and budgets[1]:
        least = (np.arange(heliports) == rng.integers(heliports)).astype(int)
        most = least + rng.integers(0, 3, heliports)
        bases = replace(bases, min_helicopters=least, max_helicopters=most)
    roads = None
    if sometimes():
        places, codes = np.unique(log.position, axis=0, return_inverse=True)
        lengths = rng.choice([10, 30, 30, 60, 90, np.inf, np.inf, np.inf], (len(places), centers))
        roads = Roads(lengths, rng.choice(["km", "min"]))
        log = replace(log, place=Labels(codes, tuple(map(str, places))))
    if sometimes():
        log = replace(log, utc_offset_min=rng.choice([0, 60, -60], calls)).in_replay_order()
    return with_background(
        replace(instance, centers=sites, heliports=bases, calls=log), roads=roads
    )


def with_operations(instance, seed):
    """Mixed hours, aircraft and no-fly periods, on the lattice and clock of `random_instance`."""
    rng, count = np.random.default_rng([seed, 1]), len(instance.heliports)
    heliports = replace(
        instance.heliports,
        own_flying_hours=rng.choice(
            ["", "always", "23:30-00:45", "00:00-01:00", "08:00-23:45"], count
        ),
        own_air_speed_kmh=rng.choice([np.nan, np.nan, 120, 240, 300], count),
        own_takeoff_min=rng.choice([np.nan, np.nan, 1, 11, 16], count),
    )
    start = rng.choice(instance.calls.time, rng.integers(4))
    end = start + (5 * rng.integers(1, 12, len(start))).astype("timedelta64[m]")
    no_fly = NoFly(start, end, rng.integers(-1, count, len(start))) if len(start) else None
    problem = replace(instance.problem, flying_hours=str(rng.choice(["always", "23:15-01:30"])))
    return with_background(
        replace(instance, problem=problem, heliports=heliports), no_fly_log=no_fly
    )


def with_limits(instance, seed, *, money=False, changes=False, **problem):
    """Random costs and a budget, or a plan of today and a limit on changes, that a plan meets."""
    rng, sites, bases = np.random.default_rng([seed, 2]), instance.centers, instance.heliports
    today = random_plan(instance, seed)
    if money:
        sites = replace(sites, own_cost=rng.integers(1, 6, len(sites)).astype(float))
        bases = replace(bases, own_cost=rng.integers(1, 4, len(bases)).astype(float))
        required = sites.own_cost @ sites.fixed + bases.own_cost @ bases.min_helicopters
        problem["budget"] = float(required + sites.own_cost.min() + rng.integers(7))
    if changes:
        required = (sites.fixed > instance.open_centers(today)).sum()
        required += np.maximum(bases.min_helicopters - instance.helicopters(today), 0).sum()
        problem["max_changes"] = int(required + rng.integers(money, 3))
    problem = replace(instance.problem, **problem)
    return with_background(
        replace(instance, problem=problem, centers=sites, heliports=bases), today=today
    )


def random_plan(instance, seed):
    """Any plan at all: it may be empty, or over the budgets."""
    rng = np.random.default_rng(seed)
    centers = [site for site in instance.centers.ids if rng.random() < 0.7]
    return Plan(centers, {site: int(rng.integers(3)) for site in instance.heliports.ids})


def case_of(instance, **more):
    return Case(name="test", instance=instance, **more)


def toolkit_of(instance, seed=0, mip=None, **choices):
    method = Method.of("iterative", choices, Registry())
    settings, rng = MipSettings(**mip or {}), np.random.default_rng(seed)
    return Toolkit(Setup(instance, method, settings, "auto", None, rng), Progress())


GOALS = {
    "in_time": {},
    "spread": {"trip_spread": 0.47, "air_value": 0.8},
    "minutes": {"goal": "minutes"},
    "curve": {"goal": "curve", "curve": [[30, 2], [60, 1.5], [150, -1]], "air_value": 0.9},
}


def under_fastest(instance, seed, goal="in_time", saving=10):
    """With a ground speed and a longest trip that meet the lattice's distances exactly."""
    rng = np.random.default_rng([seed, 3])
    speed, longest = int(rng.choice([60, 120])), int(rng.choice([50, 90, 180, 180]))
    settings = {"ground_speed_kmh": speed, "longest_trip_min": longest, **GOALS[goal]}
    instance = replace(instance, problem=replace(instance.problem, **settings))
    return dispatched(instance, "fastest", min_saving_min=saving)
