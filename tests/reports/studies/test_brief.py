"""`study=brief`, against `evaluate`, plain counts and a printer."""

import re

import numpy as np
import pandas as pd
import pytest

import trauma_exp as te
from tests.builders import SAMPLES, needs_samples
from tests.reports.drawing.browser import chromium_page
from tests.workspace import command

QUICK = {"solver": {"steps": 500}, "demand": "log"}


def valley(**settings):
    """Towns on a line. Mid is out of reach today, and Far is flown with 2 minutes to spare."""
    towns = {"West": (0, 2), "Far": (-114, 3), "Mid": (300, 4), "Low": (600, 1), "East": (900, 1)}
    calls = [
        (f"2020-01-{day:02} {2 + 5 * n:02}:00", x, 0, region)
        for day in range(1, 21)
        for region, (x, count) in towns.items()
        for n in range(count)
    ]
    centers = {
        "id": ["west", "mid", "low", "east", "far"],
        "name": ["West", "<u>Mid</u>", "Low", "East", "Far"],
        "x_km": [0, 300, 600, 900, -114],
        "level": [1, 4, 3, 2, None],
        "external": [0, 0, 0, 1, 0],
    }
    homes = {"x_km": [0, -114, 300, 600], "population": [1000, 300, 50, 7], "region": [*"AABC"]}
    return te.load(
        calls=pd.DataFrame(calls, columns=["time", "x_km", "y_km", "region"]),
        centers=pd.DataFrame(centers).assign(y_km=0),
        heliports=pd.DataFrame({"id": ["pad"], "x_km": -114, "y_km": 0, "helicopters_today": 1}),
        residents=pd.DataFrame(homes).assign(y_km=0),
        holdout_share=0.3,
        **settings,
    )


@pytest.fixture(scope="module")
def found():
    return te.study(valley(), "brief", **QUICK)


def assert_rows_equal_evaluate(found):
    case, today = found.case, found.case.today
    base = te.evaluate(case, today)
    for name, column, sign in ("shortlist", "gain", 1), ("closures", "loss", -1):
        for row in found.table(name).to_dict("records"):
            centers, fleet = {*today.centers}, dict(today.helicopters)
            if row["kind"] == "center":
                centers ^= {row["id"]}
            else:
                fleet[row["id"]] = fleet.get(row["id"], 0) + 1 if sign > 0 else 0
            other = te.evaluate(case, te.Plan(centers, fleet))
            assert row[column] == pytest.approx(sign * (other.value - base.value))
            held_out = sign * (other.holdout.value - base.holdout.value)
            assert row[f"holdout_{column}"] == pytest.approx(held_out)


def test_each_addition_and_closure_equals_evaluate_and_the_neighbor_has_no_row(found):
    assert found.table("shortlist")["id"].tolist() == ["mid", "low", "far", "pad"]
    assert found.table("closures")["id"].tolist() == ["west", "pad"]
    assert_rows_equal_evaluate(found)


def test_a_row_says_whom_it_touches(found):
    best, west = found.table("shortlist").iloc[0], found.table("closures").iloc[0]
    assert (best["gain"], best["patients_per_year"]) == pytest.approx((4 / 11, 4 * 365))
    assert found.table("shortlist")["like_the_best"].tolist() == [True, False, False, False]
    assert (west["worst_region"], west["taken_by"]) == ("Far", "nobody in time 100%")


def test_the_advice_has_no_change_that_gains_nothing(found):
    assert found.results["advice"].plan == te.Plan(["west", "east", "mid", "low"], {"pad": 1})


def test_residents_are_counted_today_with_the_advice_and_by_level(found):
    access = found.table("access")
    assert access["air_min"][1] == pytest.approx(20 + 114 / 3)
    counts = {c: access["residents"][access[c]].sum() for c in access if c.startswith("in_reach")}
    levels = {f"in_reach_level_{n}": count for n, count in enumerate([1300, 1300, 1307, 1357], 1)}
    assert counts == {"in_reach": 1300, "in_reach_with_advice": 1357, **levels}


def test_the_assumption_that_overturns_a_change_is_named(found):
    table = found.table("sensitivity").set_index(["assumption", "end"])
    names = "scene_min takeoff_min ground_radius_km capacity no_fly_share scale"
    assert [*table.index] == [(name, end) for name in names.split() for end in ("low", "high")]
    slow = table.loc["scene_min", "high"]  # Far can no longer be flown, and matters more than Low
    assert (slow["setting"], slow["overturns"], slow["best_id"]) == (20.4, "2", "mid")
    assert (slow["today"], slow["gain"]) == pytest.approx((3 / 11, 5 / 11))
    page = found._repr_html_()
    assert "Change 1 holds throughout" in page
    assert "overturned if helicopter crews spend 20.4 minutes at the scene" in page


def test_the_users_ranges_replace_add_and_remove():
    unused = dict.fromkeys(["takeoff_min", "ground_radius_km", "capacity", "no_fly_share", "scale"])
    own = unused | {"scene_min": [9, 7], "air_speed_kmh": (100, 200)}
    table = te.study(valley(), "brief", sensitivity=own, **QUICK).table("sensitivity")
    assert table["setting"].tolist() == [7, 9, 100, 200]
    assert table["today"].tolist() == pytest.approx(np.array([6, 6, 3, 6]) / 11)


@pytest.mark.parametrize(
    ("own", "words"),
    [
        ({"scene": [1, 2]}, "scene_min"),
        ({"scale": 2}, "a low and"),
        ({"capacity": [-1, 2]}, "be -1"),
    ],
)
def test_a_bad_range_is_refused(own, words):
    with pytest.raises(te.InputError, match=words):
        te.study(valley(), "brief", sensitivity=own, **QUICK)


def test_the_page_names_no_setting_and_the_workbook_has_every_table(found, tmp_path):
    found.save(tmp_path, draw=False)
    page, annex = ((tmp_path / f"{name}.html").read_text("utf-8") for name in ("study", "annex"))
    words = re.sub("<[^>]*>", " ", page.partition("<main>")[2])
    assert "Upgrade &lt;u&gt;Mid&lt;/u&gt; from level 4 to 2" in words
    assert not re.findall(r"\w[_=]\w|problem\.\w|instance\.\w", words)
    assert "<u>" not in page + annex
    sheets = pd.read_excel(tmp_path / "study.xlsx", sheet_name=None, engine="calamine")
    assert [*sheets] == ["study", "shortlist", "closures", "sensitivity", "access", "about"]
    assert sheets["access"]["residents"].tolist() == [1000, 300, 50, 7]


def test_what_pays_for_the_changes_comes_first_so_that_each_of_them_gains():
    money = {"extra_budget": 6, "center_cost": 10, "helicopter_cost": 4}
    page = te.study(valley(), "brief", problem=money, **QUICK)._repr_html_()
    assert re.findall(r"(?:gives|adds|that serves) ([\d.]+ \w+) in 100", page) == [
        *("36.4 more", "9.1 more", "27.3 fewer")
    ]
    assert "The budget is 20." in page


def test_a_network_that_nothing_improves_still_gets_its_brief():
    case = valley(plan={"centers": ["west", "mid", "low", "east", "far"]})
    assert "no change was found" in te.study(case, "brief", **QUICK)._repr_html_()


@pytest.mark.slow
def test_one_short_command_gives_a_brief_that_prints_on_two_sheets(here):
    assert command(here, "example", "korea")[0] == 0
    small = "instance.end=2008-01-06", "solver.steps=300", "sensitivity.scene_min=9,25"
    code, output = command(here, "case=korea", "study=brief", *small, "hydra.run.dir=out")
    assert code == 0, output
    assert pd.read_csv(here / "out/sensitivity.csv")["setting"][:2].tolist() == [9, 25]
    with chromium_page(width=375) as page:
        page.goto((here / "out/study.html").as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        for paper in "A4", "Letter":
            assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 2


@pytest.mark.slow
@needs_samples
def test_marylands_rows_equal_evaluate_and_its_residents_a_plain_count():
    names = "calls", "centers", "heliports", "residents"
    files = {name: SAMPLES / f"maryland/{name}.csv" for name in names}
    found = te.study(te.load(**files, holdout_share=0.3, world="observed"), "brief", **QUICK)
    assert_rows_equal_evaluate(found)
    _, centers, pads, homes = (pd.read_csv(file) for file in files.values())

    def km_to(sites):
        a, b = (np.radians(t[["lat", "lon"]].to_numpy()) for t in (homes, sites))
        (lat, lon), (to_lat, to_lon) = a.T[:, :, None], b.T[:, None, :]
        cosine = np.sin(lat) * np.sin(to_lat) + np.cos(lat) * np.cos(to_lat) * np.cos(lon - to_lon)
        return 6371.0088 * np.arccos(cosine).min(axis=1)

    is_open = centers["level"].astype(str).str.fullmatch(r"(Level )?(I|II|[12](\.0)?)")
    to_care, to_base = km_to(centers[is_open]), km_to(pads[pads["helicopters_today"] > 0])
    in_reach = (29.6 + to_care * 60 / 40 <= 60) | (6 + 20.4 + 6 + (to_base + to_care) / 3 <= 60)
    access = found.table("access")
    assert access["residents"][access["in_reach"]].sum() == homes["population"][in_reach].sum()
