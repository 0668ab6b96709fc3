"""Gains and intervals in words."""

import pytest

from trauma_exp._methods.results.gain import Gain
from trauma_exp._reports.wording import gains


@pytest.mark.parametrize(
    ("gain", "words"),
    [
        (Gain(0.021, (0.018, 0.024)), "2.1 more in 100 (95% interval 1.8 to 2.4)"),
        (Gain(-0.05, (-0.052, -0.048)), "5.0 fewer in 100 (95% interval 4.8 to 5.2)"),
        (
            Gain(-0.01, (-0.03, 0.01)),
            "1.0 fewer in 100 (95% interval −1.0 to 3.0, so it may be chance)",
        ),
        (Gain(0.0002), "under 0.1 more in 100"),
        (Gain(0, (-0.01, 0.01)), "no more and no fewer"),
    ],
)
def test_an_interval_runs_in_the_direction_of_the_words(gain, words):
    assert gains.more_or_fewer(gain) == words


def test_a_signed_gain_has_its_interval_if_there_is_one():
    assert gains.with_interval(-Gain(0.03, (0.02, 0.04))) == "−3.0 (95% interval −4.0 to −2.0)"
    assert gains.with_interval(Gain(0.03)) == "+3.0"
