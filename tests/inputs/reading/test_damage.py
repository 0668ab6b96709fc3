"""Whatever has happened to a table, reading gives a sound result or an `InputError`."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.reading.region import CLEAN, Region
from tests.inputs.reading.test_formats import WAYS
from trauma_exp._support.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

TABLES = CLEAN | {
    "calls": "date,hour,minute,lat,lon,place\n13/1/2020,8,15,37,127,p\n14/1/2020,9,0,36,127,q\n",
    "holdout_calls": "time,x,y,count,place\n2020-01-13T08:15+09:00,967570,1944453,2,p\n",
    "roads": "place,center,miles\np,007,10\nq,NA,20.5\nq,c3,\n",
}
ODD_CELLS = [
    *("", "NaN", "inf", "-1", "0", "1e308", "1e999", "9" * 30, "1,234", '"1,234"', '"', "\n", "\0"),
    *("٣", "²", "Total", "time", "date", "lat", "x_km", "am_pm", "24:00", "1/2/03", "37°30'N"),
    "2020-01-13 08:15+99",
]
cells = st.sampled_from(ODD_CELLS) | st.text(max_size=6)
quick = settings(max_examples=60, derandomize=True, database=None, deadline=None)


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    return Region(tmp_path_factory.mktemp("damage"))


def check(region, **tables):
    with suppress(InputError):
        inputs = region.read(**tables)
        assert not np.isnat(inputs.calls.time).any()
        for table in (inputs.calls, inputs.centers, inputs.heliports):
            assert np.isfinite(table.position).all()


@quick
@given(st.sampled_from(sorted(TABLES)), st.booleans(), st.data())
def test_changed_cells(region, name, skip, data):
    rows = [line.split(",") for line in TABLES[name].splitlines()]
    for _ in range(data.draw(st.integers(1, 3))):
        row = rows[data.draw(st.integers(0, len(rows) - 1))]
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(cells)
    damaged = "\n".join(map(",".join, rows))
    check(region, **TABLES | {name: damaged}, crs="EPSG:5179", skip_bad_rows=skip)


@quick
@given(st.sampled_from(sorted(CLEAN)), st.sampled_from(sorted(WAYS)), st.data())
def test_changed_bytes(region, name, way, data):
    saved = WAYS[way](CLEAN[name])
    saved = saved.encode() if isinstance(saved, str) else saved
    start = int(data.draw(st.floats(0, 1)) * len(saved))
    end = start + data.draw(st.sampled_from([0, 1, 4, len(saved)]))
    damaged = saved[:start] + data.draw(st.binary(max_size=4)) + saved[end:]
    check(region, **{name: damaged}, skip_bad_rows=True)
