"""With no helicopters and no center that can fill, the simulation is plain maximal covering."""

import numpy as np
from scipy import sparse

from trauma_exp._optimize.covering.cover import Covering, cover, usual_steps
from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._problem.floors import floors_set
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.reach import GROUND
from trauma_exp._problem.simulation.replay import ReplayTables
from trauma_exp._support.arrays import Ints

_COVERING_STEPS_A_STEP = 20


def time_plays_no_part(instance: Instance) -> bool:
    can_fly = instance.problem.helicopters and instance.heliports.max_helicopters.any()
    return not can_fly and bool(instance.capacity.min() >= np.bincount(instance.calls.day).max())


def program_is_exact(instance: Instance) -> bool:
    """Whether the program has the places' exact weights, where the simulation has only a sample."""
    has_places = tables_of(instance).places is not None
    return has_places and time_plays_no_part(instance) and not floors_set(instance.problem)


def cover_calls(
    tables: ReplayTables,
    moves: AllowedMoves,
    start: Ints,
    steps: int,
    fewest_missed: int,
    rng: np.random.Generator,
) -> Ints:
    """Return the covering annealer's layout. Calls that have the same centers are one place."""
    reach, calls = tables.reach, len(tables.minute)
    table = reach.reach_set_size == GROUND, reach.center.astype(np.int32), reach.center_start.copy()
    covered_by = sparse.csr_array(table, shape=(calls, moves.centers))
    covered_by.eliminate_zeros()
    hashes = covered_by @ np.random.default_rng(0).integers(0, 1 << 48, moves.centers)
    _, one_of_each, weight = np.unique(hashes, return_index=True, return_counts=True)
    covering = Covering(covered_by[one_of_each].T.tocsr(), weight.astype(float))
    steps = min(steps * _COVERING_STEPS_A_STEP, usual_steps(covering, moves))
    return cover(covering, moves, start, rng, steps, enough=calls - fewest_missed)
