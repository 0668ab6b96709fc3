"""Filters keep the rows that they say, before anything else judges the rows."""

import pytest

from tests.inputs.reading.region import CLEAN
from tests.inputs.reading.saving import frame, geojson, rows_of, workbook
from trauma_exp._inputs.reading import source

CENTERS = """id,lat,lon,STATE,Trauma Level,beds,opened,opens,시도
a,36.5,127.5,09,LEVEL I,120,2019-12-31 23:59,7:30,서울
b,36.4,127.5,9.0,Level II,"1,200",2020-01-01,08:00,서울
c,36.3,127.5,42,"LEVEL I, PEDIATRIC",80.5,2020/3/31 18:00,19:15:30,부산
d,36.2,127.5,90,,,,,<5
"""


@pytest.mark.parametrize(
    ("conditions", "ids"),
    [
        ({"STATE": "9"}, "ab"),
        ({"state": 42}, "c"),
        ({"STATE": "[042, 90]"}, "cd"),
        ({"STATE": [9, 90]}, "abd"),
        ({"STATE": "!9"}, "cd"),
        ({"STATE": "!=9"}, "cd"),
        ({"STATE!": "[9,42]"}, "d"),
        ({"Trauma Level": "level i"}, "a"),
        ({"trauma_level": "[LEVEL I,LEVEL II]"}, "ab"),
        ({"Trauma Level": "LEVEL I, PEDIATRIC"}, "c"),
        ({"Trauma Level": '[LEVEL II,"LEVEL I, PEDIATRIC"]'}, "bc"),
        ({"Trauma Level": ["LEVEL I, PEDIATRIC", ""]}, "cd"),
        ({"Trauma Level": ""}, "d"),
        ({"Trauma Level": "!"}, "abc"),
        ({"beds": ">120"}, "b"),
        ({"beds": ">=120"}, "ab"),
        ({"beds": "<120"}, "c"),
        ({"beds": "80.5..120"}, "ac"),
        ({"beds": "!80.5..120"}, "bd"),
        ({"beds>": "100", "beds<": "1199"}, "a"),
        ({"opened": ">=2020-01-01"}, "bc"),
        ({"opened": "2020-01-01..2020-03-31"}, "bc"),
        ({"opened": "<2020-03-31 12:00"}, "ab"),
        ({"opens": "08:00..20:00"}, "bc"),
        ({"시도": "서울", "beds": "<1000"}, "a"),
        ({"시도": "[<5]"}, "d"),
        ({"STATE": None}, "abcd"),
    ],
    ids=str,
)
def test_condition_keeps_these_rows(region, conditions, ids):
    calls = "time,lat,lon\n2020-01-13 08:15,36.4,127.5\n"
    inputs = region.read(calls=calls, heliports=None, centers=CENTERS, centers_filter=conditions)
    assert (inputs.centers.ids, inputs.warnings) == (tuple(ids), ())


@pytest.mark.parametrize(
    "save",
    [
        geojson,
        lambda text: frame(text).to_parquet(),
        lambda text: frame(text).to_json(orient="records", date_format="iso"),
        lambda text: workbook(Sheet=rows_of(text)),
    ],
)
def test_every_format_is_filtered_and_a_role_names_its_column(region, save):
    inputs = region.read(calls=save(CLEAN["calls"]), calls_filter={"lat": "<37", "count": "01"})
    assert inputs.calls.position.tolist() == [[35.1234, 129.0321]]
    assert "filter lat<37 and count=01 kept 1 row and dropped 2" in inputs.notes[0]


def test_filter_comes_before_bad_rows_and_limits(region, monkeypatch):
    monkeypatch.setitem(source._MAX_ROWS, "centers", 2)
    centers = "id,lat,lon,s\n" + "x,,,1,extra\ny,0\n" * 600 + "a,36.5,127.5,2\nb,,,3\n"
    assert "centers_filter.COLUMN=VALUE" in region.refusal(centers=centers)
    inputs = region.read(centers=centers, centers_filter={"s": 2})
    assert (inputs.centers.ids, inputs.warnings, inputs.skipped_rows) == (("a",), (), {})
    refusal = region.refusal(centers=centers, centers_filter={"s": ">1"})
    assert "1 bad row of 2: row 1203 has no position" in refusal


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ({"시도": "대구"}, "of 4, that meets instance.centers_filter.시도=대구. The commonest"),
        ({"시도": "대구"}, "are '서울' (2), '부산' (1), '<5' (1)."),
        ({"STATE": "9,42"}, "stands in brackets"),
        ({"STATE": 42, "시도": "서울"}, "STATE=42 and instance.centers_filter.시도=서울"),
        ({"STAT": 42}, "Did you mean 'STATE'?"),
        ({"Trauma Level": ">2"}, "Only numbers"),
        ({"beds": ">many"}, "no number"),
        ({"beds": "1 + 119"}, "has no row"),
        ("STATE=42", "instance.centers_filter.COLUMN=VALUE"),
    ],
    ids=str,
)
def test_filter_that_cannot_work_says_why(region, conditions, message):
    assert message in region.refusal(centers=CENTERS, centers_filter=conditions)


def test_a_listed_value_that_no_row_has_and_cells_that_do_not_compare_are_warned_of(region):
    warnings = region.warnings(centers=CENTERS, centers_filter={"STATE": "[9,24]"})
    assert "has no row with '24'" in warnings
    centers = CENTERS.replace("80.5", "many")
    assert "cannot compare ('many')" in region.warnings(
        centers=centers, centers_filter={"beds": ">0"}
    )


def test_a_number_with_two_readings_stops_the_filter_only_where_it_matters(region):
    centers = "id;lat;lon;beds\na;37,5;127;1.200\nb;37,25;127;0,5\n"
    assert "centers_format.decimal=" in region.refusal(
        centers=centers, centers_filter={"beds": ">100"}
    )
    assert region.read(centers=centers, centers_filter={"beds": ">1"}).centers.ids == ("a",)
    settings = {"centers_filter": {"beds": ">100"}, "centers_format": {"decimal": "comma"}}
    assert region.read(centers=centers, **settings).centers.ids == ("a",)


def test_held_out_calls_take_the_calls_filter_unless_they_have_their_own(region):
    log = region.save("log.csv", CLEAN["calls"])
    inputs = region.read(
        calls=log,
        holdout_calls=log,
        calls_filter={"count": 1, "time": "<2020-02"},
        holdout_calls_filter={"time": ">=2020-01-14"},
    )
    assert (inputs.calls.source_row.tolist(), inputs.holdout_calls.source_row.tolist()) == (
        [2],
        [4],
    )


def test_filter_without_its_file_is_refused(region):
    assert "no instance.roads=FILE" in region.refusal(roads_filter={"mode": "car"})
    assert "no instance.holdout_calls=FILE" in region.refusal(holdout_calls_filter={"a": 1})
