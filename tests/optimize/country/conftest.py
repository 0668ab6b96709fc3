import pytest

from trauma_exp._optimize import size


@pytest.fixture
def as_country(monkeypatch):
    """Let the smallest instance count as a country."""
    monkeypatch.setattr(size, "_MANY_SITES", 0)
    monkeypatch.setattr(size, "_MANY_UNITS", 0)
