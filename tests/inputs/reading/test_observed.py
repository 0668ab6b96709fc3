"""The columns of what really happened on each call."""

import numpy as np
import pytest

LOG = """time,lat,lon,count,observed_min,to,by
2020-01-14T19:40,36.25,127.5,2,"41,5",007,Helicopter
2020-01-13T08:15,37.51,127.0,1,,,
2020-02-03T00:05,35.12,129.0,1,30,Busan General,GROUND
"""
NAMED = {"observed_min": "observed_min", "observed_center": "to", "observed_mode": "by"}


def texts(labels):
    return [labels.names[code] for code in labels.codes]


def test_they_follow_each_patient_into_replay_order_across_files(region):
    header, first, *others = LOG.splitlines()
    files = [
        region.save("a.csv", f"{header}\n{first}"),
        region.save("b.csv", "\n".join([header, *others])),
    ]
    for calls in LOG, files:
        observed = region.read(calls=calls, calls_columns=NAMED).calls.observed
        np.testing.assert_equal(observed.minutes, [np.nan, 41.5, 41.5, 30])
        assert texts(observed.center) == ["", "007", "007", "Busan General"]
        assert texts(observed.mode) == ["", "air", "air", "ground"]


def test_they_are_read_only_if_named(region):
    assert region.read(calls=LOG).calls.observed is None
    assert "observed_min=" in region.refusal(calls=LOG, calls_columns={"observed_mode": "by"})


@pytest.mark.parametrize(
    ("old", "new"), [(",30,", ",0,"), (",30,", ",-9,"), (",30,", ",0:30,"), ("GROUND", "boat")]
)
def test_a_bad_cell_is_refused_with_its_row(region, old, new):
    assert "row 4" in region.refusal(calls=LOG.replace(old, new), calls_columns=NAMED)


def test_a_code_for_unknown_is_pointed_out(region):
    inputs = region.read(calls=LOG.replace(",30,", ",999,"), calls_columns=NAMED)
    assert any("up to 999" in warning for warning in inputs.warnings)
