"""A fingerprint holds all of a user's data that bears on the answer, and nothing else."""

import pytest

import trauma_exp


@pytest.fixture
def score(tmp_path):
    """Two calls at noon on the local clock, near Seoul, which only a helicopter reaches."""
    (tmp_path / "centers.csv").write_text("id,lat,lon\na,37.5,127\n")
    (tmp_path / "heliports.csv").write_text("id,lat,lon\np,37.5,127\n")

    def evaluated(zone=None, offset="", regions="nn", **problem):
        rows = [f"2020-06-0{n + 1}T12:00{offset},37.9,127,{r}\n" for n, r in enumerate(regions)]
        (tmp_path / "calls.csv").write_text("time,lat,lon,region\n" + "".join(rows))
        files = {name: tmp_path / f"{name}.csv" for name in ("calls", "centers", "heliports")}
        case = trauma_exp.load(**files, calls_format={"time_zone": zone}, problem=problem)
        return trauma_exp.evaluate(case, trauma_exp.Plan(["a"], {"p": 1})).to_dict()

    return evaluated


@pytest.mark.parametrize(
    "night, day",
    [
        ({"zone": "America/Chicago"}, {"zone": "Asia/Seoul"}),
        ({"offset": "Z"}, {"offset": "+09:00"}),
    ],
)
def test_by_daylight_the_same_clock_times_in_two_zones_differ(score, night, day):
    dark, light = (score(**zone, flying_hours="daylight") for zone in (night, day))
    assert (dark["r"], dark["ceiling"], light["r"], light["ceiling"]) == (0, 0, 1, 1)
    assert dark["fingerprint"] != light["fingerprint"]


def test_a_zone_and_its_offset_are_the_same_data(score):
    zoned = score("Asia/Seoul", flying_hours="daylight")
    assert zoned["fingerprint"] == score(offset="+09:00", flying_hours="daylight")["fingerprint"]


def test_regions_count_under_a_floor(score):
    one, two, renamed = (score(regions=r, region_floor=0.5) for r in ("nn", "ns", "sn"))
    assert one["fingerprint"] != two["fingerprint"] == renamed["fingerprint"]


def test_what_does_not_bear_on_the_answer_leaves_the_fingerprint_alone(score):
    assert score("Asia/Seoul", regions="ns")["fingerprint"] == score()["fingerprint"]
