import os

import pytest
from hypothesis import settings

from tests.workspace import write_tables
from trauma_exp._cli.tracking.store import ENVIRONMENT

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

os.environ.update(ENVIRONMENT)
for name in "MLFLOW_TRACKING_URI", "TRAUMA_EXP_PLUGINS":
    os.environ.pop(name, None)


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    os.environ["TRAUMA_EXP_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty folder to work in, as a user has."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def workspace(here):
    write_tables(here)
    return here
