import numpy as np
import pytest

from trauma_exp._problem.operations.no_fly import EVERY_HELIPORT, synthetic_weather

DECADE = np.arange("2001-01-01", "2011-01-01", dtype="datetime64[D]")


@pytest.mark.parametrize(("share", "spell_hours"), [(0.2, 3), (0.05, 0.5), (0.6, 12)])
def test_it_has_the_share_and_the_mean_spell_asked_for(share, spell_hours):
    weather = synthetic_weather(DECADE, share, spell_hours)
    hours = (weather.end - weather.start) / np.timedelta64(1, "h")
    assert hours.sum() / (24 * len(DECADE)) == pytest.approx(share, rel=0.04)
    assert hours.mean() == pytest.approx(spell_hours, rel=0.04)


def test_a_day_has_the_same_weather_in_every_instance():
    minutes = DECADE[900] + np.arange(5 * 1440).astype("timedelta64[m]")
    short, long = (synthetic_weather(d, 0.3, 3) for d in (DECADE[900:905], DECADE))
    grounded = short.grounds(EVERY_HELIPORT, minutes)
    assert 0 < grounded.mean() < 1
    assert (grounded == long.grounds(EVERY_HELIPORT, minutes)).all()


def test_a_share_of_one_grounds_every_moment():
    assert synthetic_weather(DECADE, 1, 3).grounds(EVERY_HELIPORT, DECADE).all()
