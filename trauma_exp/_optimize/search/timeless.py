"""With no helicopters and no center that can fill, the simulation is plain maximal covering."""

import numpy as np

from trauma_exp._optimize.ceiling.classes import options_of
from trauma_exp._optimize.covering.cover import Covering, cover, usual_steps
from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._problem.instance import Instance
from trauma_exp._support.arrays import Ints

_COVERING_STEPS_A_STEP = 20


def cover_calls(
    instance: Instance,
    moves: AllowedMoves,
    start: Ints,
    steps: int,
    fewest_missed: int,
    rng: np.random.Generator,
) -> Ints:
    """Return the covering annealer's layout. Calls that have the same centers are one place."""
    covered_by = options_of(instance)
    hashes = covered_by @ np.random.default_rng(0).integers(0, 1 << 48, moves.centers)
    _, one_of_each, weight = np.unique(hashes, return_index=True, return_counts=True)
    covering = Covering(covered_by[one_of_each].T.tocsr(), weight.astype(float))
    steps = min(steps * _COVERING_STEPS_A_STEP, usual_steps(covering, moves))
    return cover(covering, moves, start, rng, steps, enough=len(instance.calls) - fewest_missed)
