"""Observed trips beside modeled ones, and the fit to them. The trips here are made up."""

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.optimize import minimize
from scipy.stats import lognorm

import trauma_exp
from tests.builders import SAMPLES, needs_samples
from tests.inputs.maps.sketch import Sketch
from trauma_exp import InputError
from trauma_exp._inputs.maps import extent
from trauma_exp._methods.studies.trip_fit import fit_trips

CENTERS = pd.DataFrame({"id": ["A", "B"], "name": ["North", "South"], "x_km": [0, 100], "y_km": 0})
HELIPORTS = pd.DataFrame({"id": ["near", "far"], "x_km": [0, -30], "y_km": 0})
PLAN = {"centers": ["B"], "helicopters": {"far": 1}}


def load(calls, centers=CENTERS, **settings):
    times = pd.date_range("2020-01-01", periods=len(calls["observed_min"]), freq="97min")
    calls = pd.DataFrame(calls).assign(time=times)
    calls = calls if "lat" in calls else calls.assign(y_km=0)
    named = {name: name for name in calls if name.startswith("observed")}
    return trauma_exp.load(calls=calls, centers=centers, calls_columns=named, **settings)


def scattered(minutes, spread, seed=0):
    sigma = np.sqrt(np.log(1 + spread**2))
    return minutes * np.random.default_rng(seed).lognormal(-(sigma**2) / 2, sigma, len(minutes))


def fitted(study):
    return study.table().filter(regex="^(problem|instance)_").iloc[0].to_dict()


def shares(result, distance="all"):
    rows = result.to_dict()["observed"]["shares"]
    return [(row["observed"], row["modeled"]) for row in rows if row["distance"] == distance]


# At 20 minutes and 60 km/h: 24 to the nearest, which is closed; 116 to B; and from today's base a
# flight of 20 + (45 + 15) / 3 = 40.
WORKED = {
    "x_km": [4, 4, 15, 50, 50],
    "observed_min": [50, 70, 30, None, 20],
    "observed_center": [None, "south", "A", "A", "Elsewhere"],
    "observed_mode": [None, "ground", "air", None, None],
}


def test_each_modeled_trip_goes_where_the_observed_one_went(tmp_path):
    case = load(WORKED, heliports=HELIPORTS, plan=PLAN, problem={"ground_speed_kmh": 60})
    result = trauma_exp.evaluate(case, PLAN)
    assert shares(result) == [(1 / 3, 1 / 3), (1 / 3, 2 / 3), (2 / 3, 2 / 3)]
    assert shares(result, "10 to 20 km") == [(1, 0), (1, 1), (1, 1)]
    about = {"trips": 3, "calls_without_time": 1, "left_out": 1, "to_nearest": 1, "flown": 1}
    assert about.items() <= result.to_dict()["observed"].items()
    trauma_exp.save(result, tmp_path)
    top, rest = (tmp_path / "report.html").read_text("utf-8").split("The plan on the map")
    assert "The model is faster than what was observed, by 33.3 points" in top
    assert "1 trip to hospitals that the table lacks had to be left out: Elsewhere" in rest


def test_a_radius_speaks_only_of_the_time_limit_and_a_close_model_raises_no_notice():
    case = load({"x_km": [10, 40], "observed_min": [55, 80]})
    result = trauma_exp.evaluate(case, {"centers": ["A"]})
    assert shares(result) == [(0, None), (0, None), (0.5, 0.5)]
    assert "what was observed" not in result._repr_html_()


def test_observations_bear_on_the_fingerprint_only_when_named():
    def fingerprint(minutes, column):
        calls = pd.DataFrame({"time": ["2020-01-01 08:00"], "x_km": 1, "y_km": 0, "m": minutes})
        named = {"observed_min": column} if column else {}
        case = trauma_exp.load(calls=calls, centers=CENTERS, calls_columns=named)
        return trauma_exp.evaluate(case, {"centers": ["A"]}).to_dict()["fingerprint"]

    assert fingerprint(30, None) == fingerprint(40, None)
    assert len({fingerprint(30, None), fingerprint(30, "m"), fingerprint(40, "m")}) == 3


def test_the_fit_is_the_maximum_of_the_likelihood():
    km = np.linspace(1, 40, 200)
    minutes = scattered(25 + 1.2 * km, 0.5)

    def unlikelihood(values):
        sigma = np.sqrt(np.log(1 + values[2] ** 2))
        median = (values[0] + values[1] * km) * np.exp(-(sigma**2) / 2)
        return -lognorm.logpdf(minutes, sigma, scale=median).sum()

    best = minimize(unlikelihood, [20, 1, 0.3], method="Nelder-Mead", options={"xatol": 1e-7}).x
    fit = fit_trips(minutes, 0 * km, np.column_stack([km**0, km]), np.array([[0, np.inf]] * 2))
    assert [*fit.coefficients, fit.spread] == pytest.approx(best, rel=1e-4)


def test_the_standard_errors_are_the_scatter_of_repeated_fits():
    km, values, errors = np.linspace(1, 40, 150), [], []
    for seed in range(200):  # so that the scatter is known to about 5%
        minutes, terms = scattered(25 + 1.2 * km, 0.5, seed), np.column_stack([km**0, km])
        fit = fit_trips(minutes, 0 * km, terms, np.array([[0, np.inf]] * 2))
        values.append([*fit.coefficients, np.log(fit.spread)])
        errors.append([*fit.errors, fit.log_spread_error])
    assert np.std(values, axis=0) == pytest.approx(np.mean(errors, axis=0), rel=0.15)


@pytest.fixture(scope="module")
def made_up():
    """Drives of 24 minutes plus 50 km/h, flights with 17 on scene, and a spread of 0.3."""
    rng = np.random.default_rng(1)
    km, flown = rng.uniform(1, 45, 6000), rng.random(6000) < 0.3
    minutes = scattered(np.where(flown, 6 + 17 + 6 + 2 * km / 3, 24 + km * 60 / 50), 0.3)
    minutes[::10] = np.nan
    return {"x_km": km, "observed_min": minutes, "observed_mode": np.where(flown, "air", "")}


def test_it_recovers_known_settings_from_the_days_planned_for_alone(made_up, tmp_path):
    days = {"heliports": HELIPORTS, "holdout_start": "2020-10-01"}
    study = trauma_exp.study(load(made_up, **days), "calibrate")
    known = {"ground_overhead_min": 24, "ground_speed_kmh": 50, "scene_min": 17, "trip_spread": 0.3}
    assert list(fitted(study).values()) == pytest.approx(list(known.values()), rel=0.04)
    tested = study.table().query("days == 'holdout' and distance == 'all'")
    assert (tested.observed - tested.modeled).abs().max() < 0.03

    later = made_up["observed_min"] * np.where(np.arange(6000) > 4500, 2, 1)
    other = trauma_exp.study(load(made_up | {"observed_min": later}, **days), "calibrate")
    assert fitted(other) == fitted(study)

    study.save(tmp_path)
    file = tmp_path / "fitted.yaml"
    assert yaml.safe_load(file.read_text())["problem"] == pytest.approx(known, rel=0.04)
    page = (tmp_path / "study.html").read_text("utf-8")
    assert "407 of 4,068 calls had no observed time" in page
    assert "poorly determined" not in page
    result = trauma_exp.evaluate(load(made_up, world=file, **days), {"centers": ["A"]})
    assert result.choices["dispatch"] == "fastest"
    held = pd.DataFrame(result.to_dict()["holdout"]["observed"]["shares"][:3])
    assert held.modeled.tolist() == pytest.approx(tested.modeled.tolist(), abs=1e-3)


def test_on_a_map_the_factor_scales_the_road_and_not_the_way_to_it(tmp_path, monkeypatch):
    monkeypatch.setenv("TRAUMA_EXP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(extent, "_MOST_POINTS", 100)
    sketch = Sketch(tmp_path / "road.osm", lon=10).way((0, 0), (150, 0)).write()
    along, aside = np.linspace(1, 140, 60), np.tile([0, 0.5, 0.9], 20)
    lat, lon = sketch.position(list(zip(along, aside, strict=True))).T
    calls = {"lat": lat, "lon": lon, "observed_min": 12 + along / 1.25 + aside * 4}
    centers = pd.DataFrame({"id": ["A"], "lat": 0.0, "lon": 10.0})
    study = trauma_exp.study(
        load(calls, centers, roads=sketch.file, road_speed_factor=2), "calibrate"
    )
    assert list(fitted(study).values()) == pytest.approx([12, 1.25, 0], abs=0.005)


def test_trips_of_one_length_determine_no_speed():
    calls = {"x_km": np.full(80, 10), "observed_min": scattered(np.full(80, 40), 0.3)}
    page = trauma_exp.study(load(calls), "calibrate")._repr_html_()
    assert "problem.ground_speed_kmh is poorly determined" in page
    assert "the fit is not tested" in page


def test_too_few_trips_or_none_are_refused():
    with pytest.raises(InputError, match=r"at least 30 .* are 2 .*1 were flown.*'Elsewhere'"):
        trauma_exp.study(load(WORKED), "calibrate")
    with pytest.raises(InputError, match="observed_min=COLUMN"):
        trauma_exp.study(trauma_exp.load("jan1"), "calibrate")


@needs_samples
@pytest.mark.slow
def test_a_fit_to_two_years_of_us_crashes_holds_for_the_third():
    case = trauma_exp.load(
        calls=SAMPLES / "us/fars_2013_2015.csv.gz",
        centers=SAMPLES / "us/hospitals.csv",
        calls_columns={"observed_min": "observed_min"},
        holdout_start="2015-01-01",
    )
    table = trauma_exp.study(case, "calibrate").table().query("days == 'holdout'")
    gap = (table.modeled - table.observed).abs()
    assert gap[table.distance == "all"].max() <= 0.02
    assert gap[table.within_min == 60].tolist() == pytest.approx([0] * 6, abs=0.05)
