"""The optional columns, places, roads, and the settings."""

import gzip
from dataclasses import fields
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from tests.inputs.reading.region import CLEAN, labels
from trauma_exp._inputs.reading.settings import FORMAT_KEYS, ROLES, FileSettings
from trauma_exp._problem import size_limits as limits

PLACES = "place,lat,lon,weight\np2,37.5,127,98\np1,36.5,127,1.5\n"
ROADS = "place,center,km\np1,007,10\np1,NA,20.5\np2,c3,5\n"


def test_optional_site_columns(region):
    inputs = region.read(
        centers="id,lat,lon,Fixed,capacity\na,37,127,yes,unlimited\nb,36,127,,\nc,35,129,0,7.0\n",
        heliports="id,lat,lon,min_helicopters,max_helicopters\nh,37,127,,\ni,36,127,1,2\n",
    )
    assert inputs.centers.fixed.tolist() == [True, False, False]
    np.testing.assert_array_equal(inputs.centers.own_capacity, [np.inf, np.nan, 7])
    assert inputs.heliports.min_helicopters.tolist() == [0, 1]
    assert inputs.heliports.max_helicopters.tolist() == [limits.MAX_HELICOPTERS, 2]


def test_columns_that_change_the_answer_are_never_guessed(region):
    inputs = region.read(
        calls="time,lat,lon,casualties,county,patients\n2020-01-13 08:00,37,127,3,4,5\n",
        centers="id,lat,lon,BEDS,POPULATION,capacty\na,37,127,300,200,9\n",
    )
    assert len(inputs.calls) == 1
    assert np.isnan(inputs.centers.own_capacity).all()
    assert len(inputs.warnings) == 2
    assert "instance.calls_columns.count=patients" in inputs.warnings[0]
    assert "instance.centers_columns.capacity=capacty" in inputs.warnings[1]


def test_a_column_can_be_switched_off(region):
    assert len(region.read(calls_columns={"count": "none"}).calls) == 3


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("centers", "id,lat,lon\na,37,127\nb,36,127\na ,35,129\n", "'a' twice, in rows 2 and 4"),
        ("centers", "id,lat,lon\n,37,127\n", "no id"),
        ("centers", "id,lat,lon\n1.23E+11,37,127\n", "spreadsheet has rounded"),
        ("centers", "id,lat,lat,lon\na,37,36,127\n", "Rename all but one"),
        ("centers", "id,lat,lon,fixed\na,37,127,maybe\n", "neither yes nor no"),
        ("centers", "id,lat,lon,capacity\na,37,127,-999\n", "no whole number"),
        ("heliports", "id,lat,lon,min_helicopters,max_helicopters\nh,37,127,3,2\n", "above its"),
        ("calls", "time,lat,lon,count\n2020011308,37,127,1.5\n", "no whole number"),
        ("calls", "time,lat,lon,count\n2020011308,37,127,0\n", "nobody"),
        ("calls", "time,lat,lon,count\n2020011308,37,127,1e30\n", "10,000,000 patients"),
        ("places", "lat,lon,POP2000\n37,127,5\n", "instance.places_columns.weight="),
        ("places", "lat,lon,weight\n37,127,0\n", "nobody"),
    ],
)
def test_bad_values_are_refused(region, table, text, message):
    assert message in region.refusal(**{table: text})


@pytest.mark.parametrize(
    ("rows", "weights"),
    [
        ("37.5;127;1,234", [1234]),
        ("37,5;127;1,234", [1.234]),
        ("37,5;127;1.234", [1234]),
        ("37;127;1.234\n36;127;0.5", [1.234, 0.5]),
        ("37;127;1 234,5\n36;127;+2e3", [1234.5, 2000]),
    ],
)
def test_other_numbers_tell_what_a_mark_means(region, rows, weights):
    assert region.read(places=f"lat;lon;count\n{rows}").places.weight.tolist() == weights


def test_a_mark_that_nothing_explains_needs_the_setting(region):
    places = "lat;lon;weight\n37;127;1.234\n"
    assert "instance.places_format.decimal=comma" in region.refusal(places=places)
    inputs = region.read(places=places, places_format={"decimal": "comma"})
    assert inputs.places.weight.tolist() == [1234]


def test_places_and_holdout_calls_index_one_road_table(region):
    holdout = "time,lat,lon,place\n2020-01-13 08:00,37,127,p2\n2020-01-13 09:00,37,127,p0\n"
    inputs = region.read(places=PLACES, holdout_calls=holdout, roads=ROADS)
    length, inf = inputs.roads.length, np.inf
    assert length[inputs.places.place.codes].tolist() == [[inf, inf, 5], [10, 20.5, inf]]
    assert length[inputs.holdout_calls.place.codes].tolist() == [[inf, inf, 5], [inf] * 3]
    assert labels(inputs.holdout_calls.place) == ["p2", "p0"]
    assert "no road for 1 place ('p0')" in inputs.warnings[0]


@pytest.mark.parametrize(
    ("header", "length", "unit"),
    [
        ("distance_m", 0.03, "km"),
        ("Miles", 48.28032, "km"),
        ("travel time (min)", 30, "min"),
        ("durationSeconds", 0.5, "min"),
    ],
)
def test_road_unit_comes_from_the_header(region, header, length, unit):
    roads = region.read(places=PLACES, roads=f"from,to,{header}\np1,007,30\n").roads
    assert (roads.length[0, 0], roads.unit) == (pytest.approx(length), unit)


@pytest.mark.parametrize(
    ("roads", "message"),
    [
        (ROADS.replace("km", "distance"), "instance.roads_format.unit=km"),
        (ROADS.replace("007", "7"), "'7' where the other tables have '007'"),
        (ROADS.replace("place,center", "center,place"), "has none of the places"),
        (ROADS + "p1,007,11\n", "rows 2 and 5"),
        (ROADS + "p2,007,-1\n", "row 5"),
    ],
)
def test_bad_roads_are_refused(region, roads, message):
    assert message in region.refusal(places=PLACES, roads=roads)


def test_roads_in_meters_under_a_km_header_are_warned_of(region):
    assert "5,000 km" in region.warnings(places=PLACES, roads="place,center,km\np1,007,5000\n")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"calls": None}, "instance.calls=FILE"),
        ({"centers": None}, "instance.centers=FILE"),
        ({"places": PLACES, "calls": CLEAN["calls"]}, "not both"),
        ({"roads": ROADS}, "instance.calls_columns.place="),
        ({"roads_format": {"unit": "km"}}, "no instance.roads=FILE"),
        ({"calls": Path("absent.csv")}, "does not exist"),
        ({"calls": Path()}, "is a folder"),
        ({"calls_columns": {"tme": "a"}}, "Did you mean 'time'?"),
        ({"calls_columns": {"lat": "latt"}}, "Did you mean 'lat'?"),
        ({"calls_columns": "time"}, "one key at a time"),
        ({"skip_bad_rows": "no"}, "true or false"),
        *(
            ({"calls_format": {key: "what?"}}, f"instance.calls_format.{key} is 'what?'")
            for key in FORMAT_KEYS["calls"]
            if key not in ("sheet", "member", "layer", "records")  # ignored in a CSV file
        ),
    ],
)
def test_bad_settings_are_refused(region, settings, message):
    assert message in region.refusal(**settings)


def test_path_in_the_home_folder(region, monkeypatch):
    monkeypatch.setenv("HOME", str(region.folder))
    monkeypatch.setenv("USERPROFILE", str(region.folder))
    (region.folder / "사고 (2020).csv").write_text(CLEAN["calls"], encoding="utf-8")
    assert len(region.read(calls=Path("~/사고 (2020).csv")).calls) == 4


def test_too_many_rows_are_refused(region):
    centers = "id,lat,lon\n" + "".join(f"{i},37,127\n" for i in range(limits.MAX_CENTERS))
    assert len(region.read(centers=centers).centers) == limits.MAX_CENTERS
    assert "more than 20,000 rows" in region.refusal(centers=centers + "last,37,127\n")
    assert "10,000,000 lines" in region.refusal(calls=gzip.compress(b"1\n" * 11_000_000, 1))
    assert "no line end" in region.refusal(calls=gzip.compress(b"1" * 20_000_000, 1))


def test_a_file_that_unpacks_past_the_memory_is_refused(region, monkeypatch):
    monkeypatch.setattr(limits.psutil, "virtual_memory", lambda: SimpleNamespace(available=1e6))
    assert "GB of memory" in region.refusal(calls=gzip.compress(b"0" * 1_000_000))


def test_reference_names_every_setting():
    pages = (Path(__file__).parents[3] / "docs/reference").glob("*.md")
    page = " ".join(file.read_text(encoding="utf-8") for file in pages)
    names = [f"instance.{field.name}" for field in fields(FileSettings)]
    keys = [f"`{key}`" for keys in (*ROLES.values(), *FORMAT_KEYS.values()) for key in keys]
    assert [name for name in names + keys if name not in page] == []
