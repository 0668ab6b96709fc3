import csv
import json

import pytest

import trauma_exp
from trauma_exp import InputError, Plan
from trauma_exp._support.atomic import writing
from trauma_exp._support.csv_writer import as_text

CALLS = """\
time,lat,lon,region
2020-03-01T23:30:00.25+09:00,37.123456789012344,127.1,@home
2020-03-01T00:10+09:00,37.6,127.1,서울
2020-03-02T08:00-03:30,35,127.1,서울
"""


@pytest.fixture
def result(here):
    (here / "calls.csv").write_text(CALLS, encoding="utf-8")
    (here / "centers.csv").write_text("id,name,lat,lon\n-007,=1+1,37.1,127.1\n")
    (here / "heliports.csv").write_text("id,lat,lon\n+pad,37.1,127.1\n")
    case = trauma_exp.load(calls="calls.csv", centers="centers.csv", heliports="heliports.csv")
    return trauma_exp.evaluate(case, Plan(["-007"], {"+pad": 1}))


def rows(file):
    with file.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


def test_patients_are_in_replay_order_with_no_digit_lost(result, here):
    trauma_exp.save(result, "out", draw=False)
    patients = rows(here / "out/patients.csv")
    assert [(p["time"], p["lat"], p["outcome"], p["center"]) for p in patients] == [
        ("2020-03-01T00:10:00.000+09:00", "37.6", "air", "-007"),
        ("2020-03-01T23:30:00.250+09:00", "37.123456789012344", "ground", "-007"),
        ("2020-03-02T08:00:00.000-03:30", "35", "out_of_reach", ""),
    ]
    assert float(patients[0]["trip_min"]) == pytest.approx(20 + 2 * 55.5975 / 3, abs=1e-3)


def test_text_is_no_formula_in_csv_and_exact_in_json(result, here):
    trauma_exp.save(result, "out", draw=False)
    assert rows(here / "out/by_center.csv")[0]["name"] == "'=1+1"
    assert rows(here / "out/patients.csv")[0]["heliport"] == "'+pad"
    regions = [(r["region"], r["r"], r["out_of_reach"]) for r in rows(here / "out/by_region.csv")]
    assert regions == [("'@home", "1", "0"), ("서울", "0.5", "1")]
    center = json.loads((here / "out/plan.geojson").read_text())["features"][0]
    assert center["properties"]["name"] == "=1+1"
    assert center["geometry"]["coordinates"] == [127.1, 37.1]
    assert trauma_exp.evaluate(result.case, here / "out/plan.json").plan == result.plan


@pytest.mark.parametrize(
    ("text", "written"),
    [
        *((safe, safe) for safe in ("-1.5", "+82", "'t Zand", "a=b")),
        *((risky, f"'{risky}") for risky in ("-1+1", " =1", "'=1", "\tx")),
    ],
)
def test_the_escape_leaves_numbers_alone_and_can_be_undone(text, written):
    assert as_text(text) == written


def test_earlier_results_and_inputs_are_not_overwritten(result, here):
    trauma_exp.save(result, "out", draw=False)
    with pytest.raises(InputError, match="overwrite=true"):
        trauma_exp.save(result, "out", draw=False)
    trauma_exp.save(result, "out", draw=False, overwrite=True)
    case = trauma_exp.load(calls="out/patients.csv", centers="centers.csv")
    with pytest.raises(InputError, match="is an input"):
        trauma_exp.save(trauma_exp.evaluate(case, Plan([])), "out", overwrite=True)


def test_a_failure_in_drawing_loses_no_result(result, here, monkeypatch):
    monkeypatch.setattr("trauma_exp._reports.drawing.map.write_map", lambda *_: 1 / 0)
    with pytest.warns(UserWarning, match=r"map\.png could not be drawn"):
        trauma_exp.save(result, "out")
    assert json.loads((here / "out/result.json").read_text())["r"] == 2 / 3
    assert (here / "out/report.html").exists()


def test_a_file_is_written_whole_or_not_at_all(tmp_path):
    target = tmp_path / "plan.json"
    target.write_text("before")
    with pytest.raises(KeyboardInterrupt), writing(target) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["before"]
