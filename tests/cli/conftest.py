import pytest


@pytest.fixture(autouse=True)
def no_comparison(monkeypatch):
    """It takes longer than these sweeps. The tests of whole commands look at it."""
    monkeypatch.setattr("trauma_exp._cli.sweeping.sweep.Sweep._compare", lambda *_: None)
