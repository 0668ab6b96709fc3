from collections import Counter

import numpy as np
import pytest

from tests.optimize.search.limited import limited_instance, ranks
from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.moves.metropolis import AnnealingState, copy_into, propose, slices
from trauma_exp._problem.layout import plan_of


@pytest.mark.parametrize("limits", [(), ("budget",), ("changes",), ("budget", "changes")], ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_a_walk_meets_every_allowed_plan_and_no_other(seed, limits):
    instance, rng = limited_instance(seed, *limits, calls=2, centers=4), np.random.default_rng(0)
    moves, met = AllowedMoves.of(instance), Counter()
    state = AnnealingState.starting_at(moves.filled(moves.lower, rng))
    for _ in range(6000):
        propose(state, moves, rng)
        met[tuple(state.proposed)] += 1
        if met[tuple(state.proposed)] <= met[tuple(state.current)] or rng.random() < 0.1:
            copy_into(state.current, state.proposed)
    assert {plan_of(instance, np.array(m)) for m in met} == set(ranks(instance, full=not limits))


def test_slices_end_when_time_is_up():
    pieces = []
    for piece in slices(np.arange(10.0), 4, out_of_time=lambda: len(pieces) == 2):
        pieces.append(piece.tolist())
    assert pieces == [[0, 1, 2, 3], [4, 5, 6, 7]]
