import numpy as np
import pytest

from trauma_exp._problem.operations.no_fly import EVERY_HELIPORT

WITH_OFFSETS = "time,lat,lon\n2020-01-13T08:15+09:00,37,127\n"


@pytest.fixture
def log(region):
    def log(text):
        (file := region.folder / "no_fly.csv").write_text(text)
        return file

    return log


def periods(no_fly):
    return np.datetime_as_string(np.column_stack([no_fly.start, no_fly.end]), "m").tolist()


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("start,end\n2020-01-13 08:00,2020-01-13 11:30", "2020-01-13T08:00", "2020-01-13T11:30"),
        ("From,Until\n12/01/2020 8:00,14/01/2020 9:00", "2020-01-12T08:00", "2020-01-14T09:00"),
        ("start,end\n2020-01-13,2020-01-15", "2020-01-13T00:00", "2020-01-15T00:00"),
        ("date,reason\n2020-01-13,fog", "2020-01-13T00:00", "2020-01-14T00:00"),
        ("date,start,end\n2020-01-13,22:00,06:00", "2020-01-13T22:00", "2020-01-14T06:00"),
    ],
)
def test_spellings_of_a_period(region, log, text, start, end):
    inputs = region.read(no_fly=log(text))
    assert (periods(inputs.no_fly), inputs.warnings) == ([[start, end]], ())
    assert inputs.no_fly.heliport.tolist() == [EVERY_HELIPORT]


def test_a_period_is_for_its_heliport_or_for_all(region, log):
    text = "start,end,heliport\n2020-01-13,2020-01-14,h3\n2020-01-15,2020-01-16,\n"
    assert region.read(no_fly=log(text)).no_fly.heliport.tolist() == [2, EVERY_HELIPORT]


def test_offsets_meet_the_calls_clock(region, log):
    file = log("start,end\n2020-01-12T23:00Z,2020-01-13T11:00+09:00\n")
    assert "calls_format.time_zone=" in region.refusal(no_fly=file)
    local = region.read(no_fly=file, calls_format={"time_zone": "Asia/Seoul"}).no_fly
    assert (periods(local), local.in_utc) == ([["2020-01-13T08:00", "2020-01-13T11:00"]], False)
    real = region.read(no_fly=file, calls=WITH_OFFSETS).no_fly
    assert (periods(real), real.in_utc) == ([["2020-01-12T23:00", "2020-01-13T02:00"]], True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("start,end,heliport\n2020-01-13,2020-01-14,h9", "a heliport that is not known"),
        ("start,end,who\n2020-01-13,2020-01-14,h1", "instance.no_fly_columns.heliport=who"),
        ("start,end\n2020-01-13,2020-01-13", "does not include its end"),
        ("start,end\n2020-01-13 09:00,2020-01-13 08:00", "no end after its start"),
        ("start,end\n2020-01-13 09:00,", "unreadable time"),
        ("start,reason\n2020-01-13 09:00,fog", "instance.no_fly_columns.end="),
        ("date,reason\n2020-01-13 09:00,fog", "a time and no end"),
        ("start,end\n01/02/2020,03/02/2020", "instance.no_fly_format.date_order="),
    ],
)
def test_bad_periods_are_refused(region, log, text, message):
    assert message in region.refusal(no_fly=log(text))


def test_a_log_that_cannot_meet_the_calls(region, log):
    file = log("start,end\n2019-01-13,2019-01-14\n")
    assert "grounds no helicopter" in region.warnings(no_fly=file)
    assert "problem.no_fly_share" in region.refusal(no_fly=file, places="lat,lon,weight\n37,127,1")
