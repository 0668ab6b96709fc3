"""A small region in clean files, and ways to read it with one table written otherwise."""

from dataclasses import dataclass
from pathlib import Path

import pytest

from trauma_exp._inputs.reading.inputs import read_inputs
from trauma_exp._inputs.reading.settings import FileSettings
from trauma_exp._support.errors import InputError

CLEAN = {
    "calls": """time,lat,lon,count,region
2020-01-13T08:15:00,37.5123,127.0456,1,서울
2020-01-14T19:40:30,36.25,127.5,2,Daejeon
2020-02-03T00:05:00,35.1234,129.0321,1,Busan
""",
    "centers": """id,name,lat,lon,fixed,capacity
007,서울대학교병원,37.567,127.006,1,12
NA,Mercy East,36.58,126.999,0,40
c3,Busan General,35.1,129.02,0,25
""",
    "heliports": """id,name,lat,lon,min_helicopters,max_helicopters
h1,서울 헬기장,37.452,126.709,1,3
h2,Middle Field,36.279,127.048,0,2
h3,South Pad,35.3,128.9,0,1
""",
}


@dataclass
class Region:
    folder: Path

    def read(self, **settings):
        """Give a table as its text, its bytes or its paths; None leaves it out."""
        settings = CLEAN | ({"calls": None} if "places" in settings else {}) | settings
        for name in {*CLEAN, "places", "roads", "holdout_calls", "no_fly"} & settings.keys():
            content = settings[name]
            if isinstance(content, str | bytes):
                settings[name] = self.save(f"{name}.csv", content)
        return read_inputs(FileSettings(**settings))

    def save(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def refusal(self, **settings):
        with pytest.raises(InputError) as caught:
            self.read(**settings)
        return str(caught.value)

    def warnings(self, **settings):
        return " ".join(self.read(**settings).warnings)


def labels(column):
    return [column.names[code] for code in column.codes]


def content(inputs):
    """What was read, in a form that compares equal."""
    calls = inputs.calls
    sites = [*vars(inputs.centers).values(), *vars(inputs.heliports).values()]
    columns = [calls.time, calls.position, labels(calls.region), *sites]
    # As text, since NaN does not equal itself.
    return [repr(column.tolist() if hasattr(column, "tolist") else column) for column in columns]
