"""Demand plugins, `instance.scale` and `instance.seed`, and a plugin's own figures."""

from dataclasses import replace
from types import ModuleType

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import KDTree

import trauma_exp
from tests.builders import case_of, instance_of
from tests.inputs.maps.sketch import Sketch
from trauma_exp import InputError, Plan, PluginError
from trauma_exp._inputs.maps import extent
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._methods.results.metrics import figures_of
from trauma_exp._methods.results.stored import migrated
from trauma_exp._problem.instance import tables_of
from trauma_exp._reports.wording.demand import planned_on

CENTERS = pd.DataFrame({"id": list("ABC"), "x_km": [20, 100, 180], "y_km": 20})
HELIPORTS = pd.DataFrame({"id": ["H"], "x_km": [100], "y_km": 20})
BUDGETS = {"centers": 1, "helicopters": 1}


def log(count, days, seed=0, first="2020-01-01", west=0.7):
    """Calls between 08:00 and 12:00, in a western and an eastern town."""
    rng = np.random.default_rng(seed)
    minutes = rng.integers(0, days, count) * 1440 + rng.uniform(480, 720, count).round()
    is_west = rng.random(count) < west
    return pd.DataFrame(
        {
            "time": pd.Timestamp(first) + pd.to_timedelta(minutes, "min"),
            "x_km": np.where(is_west, 20, 180) + rng.normal(0, 15, count),
            "y_km": rng.normal(20, 15, count),
            "region": np.where(is_west, "west", "east"),
        }
    )


def load(calls, problem=None, **settings):
    sites = {"centers": CENTERS, "heliports": HELIPORTS} | settings
    return trauma_exp.load(calls=calls, problem=BUDGETS | (problem or {}), **sites)


def smoothed(case, seed=0, **settings):
    return trauma_exp.toolkit_for(case, seed, demand={"name": "smoothed", **settings}).instance


def daily(instance):
    dates = tables_of(instance).counted_dates
    return np.bincount(np.searchsorted(dates, instance.calls.date), minlength=len(dates))


def in_region(instance, name):
    region = instance.calls.region
    return region.codes == region.names.index(name)


@pytest.mark.parametrize("scale", [1, 3])
def test_no_held_out_call_can_reach_the_plan(scale):
    """The held-out calls are all in the west or all in the east, and nothing else changes."""
    seen = []

    def solver(instance, toolkit):
        seen.append((instance.calls.time.tobytes(), instance.calls.position.tobytes()))
        return max((Plan([j]) for j in "ABC"), key=lambda plan: toolkit.simulate(plan).rank)

    west, east = (
        trauma_exp.solve(
            load(log(60, 3), holdout_calls=log(count, 9, 1, "2020-03-01", share), scale=scale),
            solver=solver,
            demand={"name": "smoothed", "calls": 600},
        )
        for count, share in ((200, 1), (900, 0))
    )
    assert seen[0] == seen[1]
    assert (west.plan, west.r) == (east.plan, east.r)
    assert west.holdout.r > 0.7 and east.holdout.r == 0


def test_the_solver_sees_drawn_days_and_every_figure_is_of_the_real_calls():
    case = load(log(60, 3))
    result = trauma_exp.solve(case, "one_solve", demand={"name": "smoothed", "calls": 600})
    (iteration,) = result.iterations
    assert (result.drawn["calls"], result.drawn["days"]) == (600, 30)
    assert result.r == iteration.r == trauma_exp.evaluate(case, result.plan).r
    assert result.to_dict()["calls"] == 60 and 20 < iteration.objective <= iteration.bound < 62
    assert result.method == "one_solve demand=smoothed demand.calls=600"


def test_a_short_log_is_told_of_drawn_days_and_drawn_days_say_what_they_assume():
    case = load(log(60, 3))
    on_log, on_drawn = (
        trauma_exp.solve(case, solver=lambda: Plan(["A"]), demand=d) for d in ("log", "smoothed")
    )
    assert "demand=smoothed" in planned_on(on_log)
    assert "7,980 synthetic calls on 399 days" in planned_on(on_drawn)
    assert "assumed to vary by 15%" in planned_on(on_drawn)
    assert planned_on(trauma_exp.evaluate(case, on_log.plan)) == ""


def test_the_runs_seed_draws_the_days():
    case = load(log(60, 3))
    first, again, other = (smoothed(case, seed).calls.position for seed in (0, 0, 1))
    assert (first == again).all() and not np.array_equal(first, other)


def test_drawn_days_keep_the_logs_hours_regions_and_seasons():
    winter, summer = log(100, 90, west=1), log(300, 90, 1, "2020-06-01", west=0)
    case = load(pd.concat([winter, summer]))
    drawn = smoothed(case)
    calls, when = drawn.calls, pd.DatetimeIndex(drawn.calls.time)
    assert len(calls) / drawn.days == pytest.approx(400 / case.instance.days)
    assert np.mean((when.hour >= 7) & (when.hour < 13)) > 0.97
    assert in_region(drawn, "west").mean() == 0.25
    assert np.mean(when.month[in_region(drawn, "west")] < 6) > 0.98
    assert np.mean(when.month >= 6) == pytest.approx(0.75, abs=0.04)


@pytest.mark.parametrize("variation", [0, 0.15, 0.4])
def test_a_short_log_varies_by_the_stated_share(variation):
    volume = daily(smoothed(load(log(400, 1)), calls=40_000, short_log_variation=variation))
    assert volume.std() / 400 == pytest.approx(np.hypot(variation, 400**-0.5), rel=0.2)


def test_a_long_log_varies_as_it_does_itself():
    case = load(pd.concat([log(2000, 40), log(1000, 40, 1).query("time.dt.day_of_week >= 5")]))
    own, drawn = daily(case.instance), daily(smoothed(case, calls=30_000))
    assert drawn.std() == pytest.approx(own.std(), rel=0.15)


def test_the_steps_predict_new_calls_better_than_much_shorter_or_longer_ones():
    module = Registry(()).plugins["demand"]["smoothed"].module
    points, new = (log(n, 1, seed)[["x_km", "y_km"]].to_numpy() for n, seed in ((200, 0), (900, 1)))
    squared = ((new[:, None] - points) ** 2).sum(axis=2)

    def likelihood(step):
        return np.log((np.exp(-squared / 2 / step**2) / step**2).mean(axis=1) + 1e-9).mean()

    step = module.likeliest_steps(points)
    assert likelihood(step) > max(likelihood(step / 3), likelihood(step * 3))
    to_nearest = KDTree(points).query(points, 2)[0][:, 1]
    assert np.corrcoef(step, to_nearest)[0, 1] > 0.5  # wide where calls are sparse


def test_calls_coded_to_villages_stay_there():
    villages = log(500, 5).round({"x_km": -2}).assign(y_km=np.arange(500) % 8)
    case = load(villages)
    moved = KDTree(case.instance.calls.position).query(smoothed(case).calls.position)[0] > 0
    assert moved.mean() < 0.02


def test_the_patients_of_one_call_stay_together():
    drawn = smoothed(load(log(50, 2).assign(count=3)), calls=900).calls
    incidents = np.column_stack([drawn.minute, drawn.position])
    assert set(np.unique(incidents, axis=0, return_counts=True)[1]) == {3}


def test_every_repeat_has_the_logs_no_fly_periods():
    fog = pd.DataFrame({"start": ["2020-01-01 00:00"], "end": ["2020-01-02 00:00"]})
    case = load(log(60, 2), no_fly=fog)
    assert case.instance.duty_hours.tolist() == smoothed(case).duty_hours.tolist() == [12]


def test_with_a_road_table_a_drawn_call_keeps_its_place_and_its_roads():
    calls = log(40, 2).assign(place=lambda table: table["region"])
    roads = pd.DataFrame({"place": ["west", "east"], "center": ["C", "A"], "minutes": [10, 10]})
    case = load(calls, {"helicopters": 0, "capacity": "unlimited"}, roads=roads)
    result = trauma_exp.solve(case, "one_solve", demand={"name": "smoothed", "calls": 400})
    assert (result.plan, result.drawn["mean_step_km"]) == (Plan(["C"]), 0)
    assert result.iterations[0].objective == pytest.approx((calls["region"] == "west").sum())


def test_on_a_map_a_drawn_call_is_routed_from_its_new_position(tmp_path, monkeypatch):
    monkeypatch.setenv("TRAUMA_EXP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(extent, "_MOST_POINTS", 100)
    road = Sketch(tmp_path / "road.osm", lon=10).way(*((km, 0) for km in range(61))).write()
    lat, lon = road.position([(km + 0.3, 0) for km in range(5, 56)]).T
    calls = log(51, 2)[["time"]].assign(lat=lat, lon=lon)
    centers = pd.DataFrame({"id": ["A"], "lat": [0.0], "lon": [10.0]})
    drawn = smoothed(trauma_exp.load(calls=calls, centers=centers, roads=road.file), calls=500)
    minutes = tables_of(drawn).roads.length[drawn.calls.map_row, 0]
    east_km = np.radians(drawn.calls.position[:, 1] - 10) * 6371
    near = (east_km > 0) & (east_km < 35)  # a km takes a minute
    assert len(np.unique(east_km)) == 510
    assert np.median(abs(minutes - east_km)[near]) < 0.3


def test_a_demand_plugin_may_weigh_the_calls_and_must_keep_the_problem():
    def eastward(instance, toolkit):
        return toolkit.draw_days(weight=in_region(instance, "east") * 10)

    case = load(log(60, 3), {"helicopters": 0, "capacity": "unlimited"})
    plans = [trauma_exp.solve(case, "one_solve", demand=d).plan for d in (eastward, "log")]
    assert plans == [Plan(["C"]), Plan(["A"])]
    for wrong, message in (
        (lambda instance: instance.calls, "not an Instance"),
        (lambda instance: replace(instance, planar=False), "other planar"),
        (lambda toolkit: toolkit.draw_days(weight=[1, 2]), "one for each call"),
        (lambda toolkit: toolkit.draw_days(weight=0), "asks for 0 calls"),
    ):
        with pytest.raises(PluginError, match=message):
            trauma_exp.solve(case, demand=wrong)


def test_scale_draws_each_set_from_its_own_calls_over_the_same_dates():
    settings = {"holdout_calls": log(50, 9, 1, "2020-03-01", west=0)}
    real, scaled = (load(log(90, 30, west=1), scale=k, **settings) for k in (1, 100))
    for before, after in (real.instance, scaled.instance), (real.holdout, scaled.holdout):
        assert (len(after.calls), after.days) == (100 * len(before.calls), before.days)
        assert set(after.calls.date) <= set(tables_of(before).counted_dates)
        assert {*map(tuple, after.calls.position)} == {*map(tuple, before.calls.position)}
        assert len(np.unique(after.calls.time)) > 0.95 * len(after.calls)  # they come one by one
    assert real.synthetic is None and "synthetic" in scaled.synthetic


def test_scale_does_not_magnify_the_chance_in_a_small_sample():
    case = load(log(1100, 365), scale=100)
    assert daily(case.instance).std() / daily(case.instance).mean() < 0.2  # the log's is 0.58


def test_scale_by_region_leaves_the_others_as_they_are():
    real, scaled = (load(log(200, 5), scale=k).instance for k in (1, {"east": 2.5}))
    for name, factor in ("east", 2.5), ("west", 1):
        expected = factor * in_region(real, name).sum()
        assert in_region(scaled, name).sum() == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"scale": 0}, "instance.scale is 0; give a number above 0"),
        ({"scale": "twice"}, "instance.scale is 'twice'"),
        ({"scale": 10**18}, "instance.scale asks for 20,000,000,000,000,000,000 calls"),
        ({"scale": {"West": 2}}, "Did you mean 'west'"),
        ({"scale": {"west": -1}}, "instance.scale.west is -1"),
        ({"seed": -1}, "instance.seed is -1"),
    ],
)
def test_a_wrong_scale_or_seed_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        load(log(20, 2), **settings)


PLACES = pd.DataFrame({"lat": [63.0, 63.4], "lon": 10.0, "weight": [3, 1], "region": ["a", "b"]})
NORTH = {
    "places": PLACES,
    "centers": pd.DataFrame({"id": ["A"], "lat": [63.0], "lon": [10.0]}),
    "heliports": pd.DataFrame({"id": ["H"], "lat": [63.0], "lon": [10.0]}),
    "calls_per_day": 5,
}


def test_scale_by_region_also_weighs_the_places():
    case = trauma_exp.load(**NORTH, scale={"b": 3}, problem={"helicopters": 0})
    assert trauma_exp.evaluate(case, Plan(["A"])).to_dict()["exact_share"] == 0.5


@pytest.mark.parametrize(
    "loader",
    [
        lambda seed: trauma_exp.load(**NORTH, seed=seed),
        lambda seed: load(log(20, 2), scale=2, seed=seed),
        lambda seed: load(log(20, 30), {"no_fly_share": 0.5}, seed=seed),
    ],
    ids=["places", "scale", "weather"],
)
def test_the_instances_seed_fixes_all_that_it_draws(loader):
    def drawn(seed):
        instance = loader(seed).instance
        return tables_of(instance).fingerprint, (*instance.calls.minute, *instance.duty_hours)

    first, again, other = drawn(1), drawn(1), drawn(0)
    assert first == again and first[0] != other[0] and first[1] != other[1]


def test_a_seed_that_draws_nothing_is_warned_of():
    assert "instance.seed changes none" in load(log(20, 2), seed=1).warnings[-1]
    assert not load(log(20, 2), {"no_fly_share": 0.1}, seed=1).warnings
    assert not trauma_exp.load("random", seed=1).warnings


@pytest.mark.parametrize("days", [40, 400])
def test_places_by_daylight_have_a_whole_year_in_both_sets(days):
    zone = {"calls_format": {"time_zone": "Europe/Oslo"}, "synthetic_days": days}
    case = trauma_exp.load(**NORTH, **zone).with_problem(flying_hours="daylight")
    for instance in case.instance, case.holdout:
        assert instance.days == days
        assert instance.duty_hours[0] == pytest.approx(12.4, abs=0.2)  # the year's mean at 63°N
    assert case.instance.calls.date.max() < case.holdout.calls.date.min()


def with_figures(events, name="flown"):
    def update_rule(instance):
        events.append("rule")
        return trauma_exp.BusyFractions.constant(instance, 0)

    def figures(evaluation):
        events.append("figures")
        return {name: evaluation.counts["air"]}

    module = ModuleType("mine")
    module.update_rule, module.figures = map(trauma_exp.hookimpl, (update_rule, figures))
    return module


def test_a_plugins_figures_come_after_all_solving_for_both_sets_of_days():
    sites = {"A": (0, 0)}, {"H": (0, 0)}
    held = instance_of([(0, 45, 0), (100, 45, 0)], *sites)
    case, events = case_of(instance_of([(0, 45, 0)], *sites), holdout=held), []
    result = trauma_exp.solve(case, update_rule=with_figures(events))
    logged = figures_of(migrated(result.to_dict()))
    assert (logged["flown"], logged["holdout.flown"]) == (1, 2)
    assert events == ["rule", "figures", "figures"]
    given = replace(case, today=Plan(["A"], {"H": 1}))
    result = trauma_exp.solve(given, "evaluate", update_rule=with_figures([], "r_night"))
    assert result.to_dict()["metrics"] == {"plugin.r_night": 1, "holdout.plugin.r_night": 2}
    with pytest.raises(PluginError, match="logs itself"):
        trauma_exp.solve(case, update_rule=with_figures([], "r"))
