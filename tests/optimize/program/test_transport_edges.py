"""The transportation solve where it stops early, and where sums are rounded."""

import numpy as np
import pytest

from tests.brute_force import best_transport
from trauma_exp._optimize.program.transport import Transport, transport


def worth(value, patients, capacity, floor=-np.inf):
    work = Transport.blank(np.array(patients, float), len(capacity))
    work.value[:-1, :-1], work.capacity[:-1] = value, capacity
    return transport(work, floor)


@pytest.mark.parametrize(("floor", "highest"), [(3.5, 3), (3, 2.5), (2.5, 2), (0, 2)])
def test_it_settles_for_a_bound_only_under_the_floor(floor, highest):
    # One bed, and patients worth 2, 0.5 and 0.5, who are turned away one by one.
    found = worth([[2], [0.5], [0.5]], [1, 1, 1], [1], floor)
    assert found == 2 or 2 < found < floor
    assert found <= highest


def test_weights_of_many_millions_leave_a_rounding_error_and_no_more():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        value, patients, capacity = rng.random((8, 3)), rng.random(8), rng.random(3)
        best = best_transport(value, patients, capacity)
        assert worth(value, 1e9 * patients, 1e9 * capacity) == pytest.approx(1e9 * best)
