import pytest

from tests.inputs.maps.sketch import Sketch
from trauma_exp._inputs.maps import extent


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TRAUMA_EXP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(extent, "_MOST_POINTS", 100)  # nothing is drawn here
    return tmp_path / "cache"


@pytest.fixture
def sketch(tmp_path):
    return Sketch(tmp_path / "region.osm")
