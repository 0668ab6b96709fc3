"""The local search finds plans by rounds of annealing, two at a time, from the best so far."""

from functools import partial

import numpy as np
from scipy.sparse import csr_array

from trauma_exp._optimize.covering.cover import Covering, cover
from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.moves.metropolis import AnnealingState, slices
from trauma_exp._optimize.program.deadline import Deadline
from trauma_exp._optimize.program.local_search_kernels import (
    ObjectiveMemory,
    PairsBySite,
    anneal,
    objective,
)
from trauma_exp._optimize.program.program import Program
from trauma_exp._optimize.size import spare_helicopters
from trauma_exp._problem.reach import GROUND
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.threads import side_by_side

_HOT, _COLD = 0.04, 0.004  # temperatures, as shares of the patients per open center
_ROUND_STEPS_A_UNIT = 400  # a round cools in this many steps for each center and helicopter
_USUAL_ROUNDS = 8
_MOST_VISITS = 4e9  # of pairs, in one search, so that large programs take seconds too
_VISITS_A_SLICE = 2e7
_BETTER_BY = 1e-9  # of all patients; less is rounding
_SLIVER = 1e-4  # of all patients; moving spare helicopters about gains less, but without end


class LocalSearch:
    """The program must be `merged`."""

    def __init__(self, program: Program, moves: AllowedMoves) -> None:
        self._choices, self._tables = moves, PairsBySite.of(program)
        self._per_center = program.patients.sum() / moves.center_budget
        self.margin = _BETTER_BY * float(program.patients.sum())
        pairs_in_use = len(program.pair_set) * moves.center_budget / moves.centers
        self._visits = 1 + pairs_in_use + len(program.patients) * moves.center_budget  # a step
        spare = spare_helicopters(moves.limits)
        units = moves._replace(helicopter_budget=moves.helicopter_budget - spare).units_to_place()
        self._least_gain = _SLIVER * float(program.patients.sum()) if spare else self.margin
        self._round_steps = _ROUND_STEPS_A_UNIT * max(1, units)
        self.usual_steps = int(min(_USUAL_ROUNDS * self._round_steps, _MOST_VISITS / self._visits))
        is_covering = (program.pair_set == GROUND).all() and not program.can_fill().any()
        self.is_covering = is_covering and moves.limits.only_counts and len(program.pair_set)

    def objective(self, layout: Ints) -> float:
        return objective(self._tables, self._workspace(), layout, layout, -np.inf)

    def improve(
        self,
        start: Ints,
        steps: int | None,
        enough: float,
        rng: np.random.Generator,
        deadline: Deadline,
        fineness: float = 1,
    ) -> Ints:
        """Return `start`, or a better layout if one is met. Stop at an objective of `enough`.

        With no `steps` it also stops once a pair of rounds after the first has found nothing.
        `fineness` scales the temperatures, for an objective whose differences are that small.
        """
        if self.is_covering:
            return cover(
                self._covering(), self._choices, start, rng, steps, enough, deadline.passed
            )
        total = self.usual_steps if steps is None else steps
        pairs = max(1, total // (2 * self._round_steps))
        length = -(-total // (2 * pairs))
        cooling = np.geomspace(_HOT, _COLD, length) * self._per_center * fineness
        best, worth = start, self.objective(start)
        for pair in range(pairs):
            if worth >= enough - self._least_gain or deadline.passed():
                break
            one_round = partial(self._round, best, worth, cooling, enough, deadline)
            rounds = side_by_side(*(partial(one_round, own) for own in rng.spawn(2)))
            found, its_worth = max(rounds, key=lambda each: each[1])
            if its_worth > worth:
                best, worth = found, its_worth
            elif steps is None and pair:
                break
        return best

    def _round(
        self,
        start: Ints,
        worth: float,
        cooling: Floats,
        enough: float,
        deadline: Deadline,
        rng: np.random.Generator,
    ) -> tuple[Ints, float]:
        state = AnnealingState.starting_at(start)
        take_steps = partial(anneal, self._tables, self._workspace(), self._choices, state)
        for piece in slices(cooling, int(_VISITS_A_SLICE / self._visits), deadline.passed):
            worth = take_steps(piece, worth, enough, self._least_gain, rng)
        return state.best, worth

    def _workspace(self) -> ObjectiveMemory:
        return ObjectiveMemory.blank(
            self._tables, min(self._choices.center_budget, self._choices.centers)
        )

    def _covering(self) -> Covering:
        tables = self._tables
        pattern = np.ones(len(tables.pair_region), bool), tables.pair_region, tables.pair_start
        shape = len(tables.capacity), len(tables.patients)
        return Covering(csr_array(pattern, shape), tables.patients)
