"""With no helicopters and no center that can fill, the simulation is plain maximal covering."""

import numpy as np
from scipy import sparse

from trauma_exp._optimize.annealing.choices import Choices
from trauma_exp._optimize.annealing.covering import Covering, cover, usual_steps
from trauma_exp._problem.floors import floors_set
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.reach import GROUND
from trauma_exp._problem.simulation.replay import Script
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
    script: Script,
    choices: Choices,
    start: Ints,
    steps: int,
    fewest_missed: int,
    rng: np.random.Generator,
) -> Ints:
    """The covering annealer's layout for the calls. Calls with the same centers are one place."""
    reach, calls = script.reach, len(script.minute)
    table = reach.reach_set_size == GROUND, reach.center.astype(np.int32), reach.center_start.copy()
    covered_by = sparse.csr_array(table, shape=(calls, choices.centers))
    covered_by.eliminate_zeros()
    hashes = covered_by @ np.random.default_rng(0).integers(0, 1 << 48, choices.centers)
    _, one_of_each, weight = np.unique(hashes, return_index=True, return_counts=True)
    covering = Covering(covered_by[one_of_each].T.tocsr(), weight.astype(float))
    steps = min(steps * _COVERING_STEPS_A_STEP, usual_steps(covering, choices))
    return cover(covering, choices, start, rng, steps, enough=calls - fewest_missed)
