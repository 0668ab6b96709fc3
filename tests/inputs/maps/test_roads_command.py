"""The command `roads`, and runs on a map against runs on the table that it writes."""

import pandas as pd
import pytest

from trauma_exp import InputError, Plan, evaluate, load
from trauma_exp._cli.commands import run_command
from trauma_exp._problem.instance import tables_of

PLACES = {"007": (0, 0), "=서울, 1": (39, 0), "far": (41, 0), "lost": (20, 30)}
CENTERS = {"a": (0, 0), "b": (90, 0)}
FILES = {"places": "places.csv", "centers": "centers.csv", "calls_per_day": 5}


@pytest.fixture(autouse=True)
def region(here, sketch):
    sketch.lon = 9  # the readers take (0, 0) for a missing position
    sketch.way((0, 0), (90, 0), (90, 50)).write()
    for name, points in ("places", PLACES), ("centers", CENTERS):
        table = pd.DataFrame(sketch.position(points.values()), columns=["lat", "lon"])
        table.assign(id=list(points), weight=1).to_csv(f"{name}.csv", index=False)


def roads(*more, out="trips.csv"):
    files = "--places", "places.csv", "--centers", "centers.csv", "--out", out
    run_command(["roads", "region.osm", *files, *more])
    return pd.read_csv(out, dtype={"place": str})


def test_the_table_has_the_drive_alone_for_every_pair_with_one(capsys):
    trips = roads()
    assert list(trips.columns) == ["place", "center", "minutes"]
    assert list(trips.center) == ["a", "b"] * 3
    assert list(trips.minutes) == pytest.approx([0, 90, 39, 51, 41, 49], abs=0.001)
    printed = capsys.readouterr()
    assert "problem.ground_overhead_min=20" in printed.out
    assert "OpenStreetMap contributors" in printed.out
    assert "1 of 4 places" in printed.err


def test_the_table_reads_back_to_the_answer_of_the_map():
    roads()
    by_map = load(**FILES, roads="region.osm", problem={"centers": 1})
    by_table = load(**FILES, roads="trips.csv", problem={"centers": 1, "ground_overhead_min": 20})
    for ours, theirs in zip(
        *(tables_of(c.instance).call_reach for c in (by_map, by_table)), strict=True
    ):
        assert list(ours) == list(theirs)
    is_near = (by_map.instance.calls.position[:, 1] - 9) * 111.195 < 40
    is_near &= by_map.instance.calls.position[:, 0] == 0
    assert len(tables_of(by_map.instance).call_reach.center) == is_near.sum() > 0


def test_under_fastest_the_map_and_its_table_give_late_patients_the_same_drives(capsys):
    def minutes(source, dispatch):
        case = load(**FILES, roads=source, problem={"centers": 1, "ground_overhead_min": 20})
        trips = evaluate(case, Plan(["b"]), dispatch=dispatch).in_sample.evaluation.patients()
        return sorted(trips.trip_min.dropna().round(2).unique())

    assert minutes("region.osm", "paper") == []
    assert minutes("region.osm", "fastest") == [20 + 49, 20 + 51, 20 + 90]
    roads("--within", "160")
    assert minutes("trips.csv", "fastest") == minutes("region.osm", "fastest")
    assert "--within 160" not in capsys.readouterr().out
    roads("--within", "40")
    assert "give --within 160" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["missing.xml", "cut.zip"])
def test_a_map_that_cannot_be_told_for_one_is_not_blamed_on_the_calls(here, name):
    (here / "calls.csv").write_text("time,lat,lon\n2021-03-14 10:00,0,9.1\n")
    (here / "cut.zip").write_bytes(b"PK\x03\x04" + bytes(40))
    with pytest.raises(InputError, match=f"roads file {name}"):
        load(calls="calls.csv", centers="centers.csv", roads=name)


def test_the_time_limit_is_no_part_of_the_fingerprint_and_the_speeds_are():
    def fingerprint(limit, **more):
        problem = {"centers": 1, "time_limit_min": limit}
        return tables_of(
            load(**FILES, roads="region.osm", problem=problem, **more).instance
        ).fingerprint

    assert fingerprint(45) == fingerprint(75) != fingerprint(75, road_speed_factor=1.5)


def test_options_change_speeds_and_columns_and_an_earlier_table_is_replaced(here):
    roads()
    (here / "places.csv").write_text("Village,lat,lon\nA,0,9.5\nA,0,9.5\n")
    settings = "instance.road_speed_factor=2", "instance.places_columns.place=Village"
    trips = roads("--within", "20", "--set", *settings)
    assert trips.to_numpy().tolist() == [["A", "b", pytest.approx((90 - 55.5975) / 2, abs=0.001)]]


@pytest.mark.parametrize("out", ["places.csv", "./centers.csv", "region.osm", "link.csv"])
def test_no_input_is_replaced(here, out):
    (here / "link.csv").symlink_to("places.csv")
    before = (here / out).read_bytes()
    with pytest.raises(InputError, match="would replace an input"):
        roads(out=out)
    assert (here / out).read_bytes() == before


@pytest.mark.parametrize(
    ("places", "more", "message"),
    [
        ("lat,lon\n0,9\n", [], "no place or id"),
        ("id,lat,lon\nA,0,9\nA,0,9.1\n", [], "'A' at two positions, in row 2 and row 3"),
        ("id,lat,lon\nA,0,9.3\n", ["--within", "1"], "No place has a drive"),
        ("id,lat,lon\nA,0,9\n", ["--within", "nan"], "give minutes above 0"),
        ("id,lat,lon\nA,0,9\n", ["--set", "instance.road_speed=2"], "Did you mean"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(here, places, more, message):
    (here / "places.csv").write_text(places)
    with pytest.raises(InputError, match=message):
        roads(*more)
    assert not (here / "trips.csv").exists()
