import pytest

from tests.inputs.reading.region import Region


@pytest.fixture
def region(tmp_path):
    return Region(tmp_path)
