import pandas as pd
import pytest

import trauma_exp
from tests.builders import SAMPLES, needs_samples
from trauma_exp import InputError
from trauma_exp._inputs.scenarios import SCENARIOS
from trauma_exp._problem.instance import tables_of

KOREA = {name: SCENARIOS["korea"].folder / f"{name}.csv" for name in ("centers", "heliports")}
ONE_CENTER = {"centers": 1, "capacity": "unlimited"}


@pytest.fixture
def load(here):
    """Ten days of January, with one call on each but the 5th."""
    days = [day for day in range(1, 11) if day != 5]
    rows = "".join(f"2020-01-{day:02} 12:00,{day},0\n" for day in days)
    (here / "calls.csv").write_text(f"time,x_km,y_km\n{rows}")
    (here / "later.csv").write_text(f"time,x_km,y_km\n{rows.replace('2020', '2021')}")
    (here / "centers.csv").write_text("id,x_km,y_km\nfirst,0,0\nsecond,500,0\nthird,0,500\n")

    def load(**settings):
        settings = {"calls": "calls.csv", "problem": ONE_CENTER} | settings
        return trauma_exp.load(centers="centers.csv", **settings)

    return load


@pytest.mark.parametrize(
    ("settings", "planned", "held"),
    [
        ({}, (9, 10), None),
        ({"start": "2020-01-03", "end": "2020-01-06"}, (3, 4), None),
        ({"start": "2020-01-05", "end": "2021-01-01"}, (5, 5), None),
        ({"holdout_start": "2020-01-08"}, (6, 7), (3, 3)),
        ({"holdout_start": "2020-01-03", "holdout_end": "2020-01-06"}, (6, 6), (3, 4)),
        ({"end": "2020-01-02", "holdout_start": "2020-01-10"}, (2, 2), (1, 1)),
        ({"holdout_calls": "later.csv"}, (9, 10), (9, 10)),
        ({"holdout_calls": "later.csv", "skip_empty_days": True}, (9, 9), (9, 9)),
    ],
)
def test_calls_and_days_of_a_range_and_its_holdout(load, settings, planned, held):
    case = load(**settings)
    assert (len(case.instance.calls), case.instance.days) == planned
    assert (case.holdout and (len(case.holdout.calls), case.holdout.days)) == held


def test_a_share_holds_out_whole_days_and_always_the_same(load):
    first, second = load(holdout_share=0.3), load(holdout_share=0.3)
    assert (first.instance.days, first.holdout.days) == (7, 3)
    assert not set(first.instance.calls.date) & set(first.holdout.calls.date)
    assert tables_of(first.holdout).fingerprint == tables_of(second.holdout).fingerprint


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"start": "2022-01-01"}, "run from 2020-01-01 to 2020-01-10"),
        ({"holdout_start": "2019-01-01"}, "No call is left to plan for"),
        ({"start": "01/02/2020"}, "instance.start is '01/02/2020'"),
        ({"holdout_share": 30}, "such as 0.3"),
        ({"holdout_share": 0.3, "holdout_calls": "later.csv"}, "one way only"),
        ({"holdout_calls": "calls.csv"}, "not held out"),
        ({"strat": "2020-01-01"}, "Did you mean 'start'"),
        ({"problem": {"centers": 1, "helicopters": 2}}, "there are no heliports"),
    ],
)
def test_wrong_days_are_refused(load, settings, message):
    with pytest.raises(InputError, match=message):
        trauma_exp.solve(load(**settings))


@pytest.mark.parametrize("method", ["iterative", "two_step", "search"])
@pytest.mark.parametrize("table", ["calls", "places"])
def test_counts_of_98_1_and_1_pick_the_first(load, here, table, method):
    rows = "2020-01-01 9:00,0,0,98\n2020-01-01 9:00,500,0,1\n2020-01-01 9:00,0,500,1\n"
    (here / "counts.csv").write_text(f"time,x_km,y_km,count\n{rows}")
    settings = {
        "calls": None,
        table: "counts.csv",
        "calls_per_day": 7 if table == "places" else None,
    }
    result = trauma_exp.solve(load(**settings), method)
    assert (result.plan.centers, result.r) == (("first",), 0.98)
    assert result.iterations[0].objective == 98  # the weights, exactly
    assert bool(result.case.synthetic) == (table == "places")


def test_a_plan_for_places_is_tested_on_real_calls(load, here):
    (here / "places.csv").write_text("x_km,y_km,weight\n0,0,1\n")
    case = load(calls=None, places="places.csv", calls_per_day=3, holdout_calls="later.csv")
    assert (len(case.holdout.calls), case.holdout.days) == (9, 10)
    assert case.synthetic.startswith("The calls planned for are synthetic")


def test_warnings_about_days_reach_the_case(load, here):
    (here / "other.csv").write_text("time,x_km,y_km\n2020-01-02 18:30,7,7\n")
    assert "shares 1 of its 1 dates" in " ".join(load(holdout_calls="other.csv").warnings)


def test_hours_and_no_fly_periods_ground_their_calls(load, here):
    calls = "".join(
        f"2020-01-{day} {hour}:00,50,0\n" for day in (13, 14) for hour in (7, 8, 12, 20)
    )
    (here / "far.csv").write_text(f"time,x_km,y_km\n{calls}")
    (here / "pads.csv").write_text("id,x_km,y_km,flying_hours\nh,40,0,8:00-20:00\n")
    (here / "fog.csv").write_text("start,end,heliport\n2020-01-14,2020-01-14 12:00,h\n")
    plan = trauma_exp.Plan(centers=["first"], helicopters={"h": 1})
    case = load(calls="far.csv", heliports="pads.csv", no_fly="fog.csv", plan=plan)
    counts = trauma_exp.solve(case, "evaluate").in_sample.evaluation.counts
    assert (counts["air"], counts["not_flying"]) == (3, 5)


def test_naming_the_zone_of_local_times_keeps_the_fingerprint(load):
    named = load(calls_format={"time_zone": "Asia/Seoul"})
    assert tables_of(named.instance).fingerprint == tables_of(load().instance).fingerprint


def test_roads_and_not_straight_lines_decide_the_optimum(load, here):
    (here / "places.csv").write_text("place,x_km,y_km,weight\n01,0,0,5\n02,1,0,7.5\n03,2,0,4\n")
    roads = "01,first,3\n02,first,31\n02,third,30\n03,third,29\n"
    (here / "roads.csv").write_text(f"place,center,km\n{roads}")
    case = load(calls=None, places="places.csv", roads="roads.csv", calls_per_day=33)
    result = trauma_exp.solve(case, mip={"gap": 0})
    assert (result.plan.centers, result.iterations[-1].objective) == (("third",), 11.5)
    assert result.r == 11.5 / 16.5


@needs_samples
@pytest.mark.parametrize(
    "file", ["korea-crashes-2017/calls.csv", "korea-as-published/koroad_fatal_2017.csv"]
)
def test_koreas_network_on_real_crashes_gives_the_known_counts(file):
    case = trauma_exp.load(calls=SAMPLES / file, plan="korea_2019", **KOREA)
    counts = trauma_exp.solve(case, "evaluate").in_sample.evaluation.counts
    assert list(counts.values()) == [2658, 745, 14, 0, 648, 0]


@needs_samples
def test_san_francisco_has_its_published_optimum(here):
    def table(pattern, columns):
        source = pd.read_csv(next((SAMPLES / "san-francisco").glob(pattern)), dtype=str)
        file = here / f"{pattern[3:8]}.csv"
        source[list(columns)].rename(columns=columns).to_csv(file, index=False)
        return file

    position = {"lat": "lat", "long": "lon"}
    case = trauma_exp.load(
        places=table("SF_demand*", {"NAME": "place", "POP2000": "weight"} | position),
        centers=table("SF_store*", {"NAME": "id"} | position),
        roads=table(
            "SF_net*", {"DestinationName": "place", "name": "center", "distance": "meters"}
        ),
        calls_per_day=20,
        problem={"centers": 4, "ground_radius_km": 5, "capacity": "unlimited"},
    )
    result = trauma_exp.solve(case, mip={"gap": 0})
    assert result.iterations[-1].objective == result.iterations[-1].bound == 875_247
    assert set(result.plan.centers) == {"Store_2", "Store_11", "Store_12", "Store_15"}
