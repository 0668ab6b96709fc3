"""In one solve, the accelerators give a plan and a bound, and python-mip goes on from there."""

from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.program.backend import Backend, MipAnswer
from trauma_exp._optimize.program.bound_tree import BoundTree
from trauma_exp._optimize.program.branch_and_bound import BranchAndBound
from trauma_exp._optimize.program.deadline import OutOfTimeError
from trauma_exp._optimize.program.local_search import LocalSearch
from trauma_exp._optimize.program.program import Program
from trauma_exp._optimize.program.solution import PROVED, status_of
from trauma_exp._optimize.program.tight import TightModel, flow_variables
from trauma_exp._support import threads
from trauma_exp._support.arrays import Ints

# In flow variables. Up to the first, python-mip gets the whole model. Past the second, the tree
# does not branch. Past the third, the tight model is not built.
TINY, _LARGE, _HUGE = 400, 50_000, 400_000
_TREE_WORK = 8e6  # nodes times nonzeros: a few seconds
_MOST_NODES = 2400
_SECOND_EFFORT = 4  # times the usual steps of the local search
_COMFORTABLE = 2 / 3  # of `mip.gap`; `mip.bound_nodes` are spent while the gap is wider
_ACCELERATORS_TIME = 0.7  # their share of `mip.max_seconds`
_LATE_S = 0.5  # the back ends' clocks are not ours


class SolvedProgram(NamedTuple):
    """This is a `Solution` in the program's own terms."""

    layout: Ints
    objective: float
    bound: float
    status: str
    found_by: str
    bound_by: str
    mip_status: str


def solve(
    program: Program,
    moves: AllowedMoves,
    start: Ints | None,
    backend: Backend,
    rng: np.random.Generator,
) -> SolvedProgram:
    return _Solve(program, moves, start, backend, rng).run()


class _Solve:
    """Stages run side by side, but what one does never depends on another's pace."""

    def __init__(
        self,
        program: Program,
        moves: AllowedMoves,
        start: Ints | None,
        backend: Backend,
        rng: np.random.Generator,
    ) -> None:
        self.backend, self.settings, self.rng = backend, backend.settings, rng
        self.deadline = backend.deadline.share(_ACCELERATORS_TIME)
        self.as_printed, self.program, self.moves = program, program.merged(), moves
        self.size = flow_variables(self.program, self.settings.negligible_chance)
        self.search = LocalSearch(self.program, moves)
        self.layout = moves.filled(moves.lower if start is None else start, rng)
        self.objective, self.found_by = self.search.objective(self.layout), "start"
        self.bound, self.bound_by = self.program.simple_bound(moves.center_budget), "counting"
        self.searches = self.settings.accelerate and self.settings.search_steps != 0
        self.tree: BoundTree | None = None

    def run(self) -> SolvedProgram:
        settings = self.settings
        is_plain = not settings.accelerate or settings.formulation == "paper"
        gets_whole = is_plain or not settings.gap or self.size <= TINY
        if gets_whole:
            self._search()
            if not is_plain and settings.max_seconds:
                self._plant_tree()  # python-mip may use up the time and have no bound
            answer = self._take(self._whole())
            if not is_plain:
                self._bound_what_is_left()
        else:
            answer = self._accelerated()
        limit = "node_limit" if gets_whole or self.size <= _LARGE else "size_limit"
        if self.backend.deadline.seconds_left < _LATE_S:
            limit = "time_limit"
        status = status_of(self.objective, self.bound, settings.gap, limit)
        bound = self.objective if status == "optimal" else self.bound
        figures = self.layout, self.objective, bound, status
        return SolvedProgram(*figures, self.found_by, self.bound_by, answer.status)

    def _accelerated(self) -> MipAnswer:
        threads.side_by_side(self._search, self._plant_tree)
        self._take_tree_bound()
        mip = BranchAndBound(self.backend, self.program, self.moves)
        around = partial(mip.around, self.layout, self.rng.spawn(1)[0])
        answer, _ = threads.side_by_side(around, self._narrow_gap)
        assert answer is not None
        self._take(answer)
        if self.settings.max_seconds and not self._within(self.settings.gap):
            whole = self._take(self._whole())  # the time was asked for
            return whole if whole.layout is not None else answer
        return answer

    def _search(self, effort: int = 1) -> None:
        if self.searches:
            steps = self.settings.search_steps
            if steps is None and effort > 1 and not self.search.is_covering:
                steps = self.search.usual_steps * effort
            elif steps is None and not self.settings.gap:
                steps = self.search.usual_steps // 8  # a proof needs only a fair start
            found = self.search.improve(self.layout, steps, self.bound, self.rng, self.deadline)
            self._consider(found, "local_search")

    def _plant_tree(self) -> None:
        if self.size <= _HUGE and self.settings.gap < 1 and not self.tree:
            limits, negligible = self.moves.limits, self.settings.negligible_chance
            with suppress(OutOfTimeError):
                model = TightModel(self.program, limits, negligible, self.deadline)
                self.tree = BoundTree(model, self.deadline)

    def _narrow_gap(self) -> None:
        """Branch while the gap is wide. If it stays too wide, the plan may be at fault."""
        gap, tree = self.settings.gap, self.tree
        if tree is None or self.size > _LARGE:
            return
        nodes = min(_MOST_NODES, int(_TREE_WORK / max(1, tree.nonzeros)))
        tree.settle_root(self._enough(gap * _COMFORTABLE))
        self._branch(min(self.settings.bound_nodes, nodes), gap * _COMFORTABLE)
        if not self._within(gap):
            self._search(effort=_SECOND_EFFORT)
            self._branch(nodes - self.settings.bound_nodes, gap)

    def _bound_what_is_left(self) -> None:
        """Bound with the tree, if a limit cut python-mip's proof short."""
        if not self._within(self.settings.gap):
            self._plant_tree()
            self._branch(self.settings.bound_nodes, self.settings.gap)

    def _branch(self, nodes: int, gap: float) -> None:
        if self.tree:
            self.tree.grow(nodes, self._enough(gap))
            self._take_tree_bound()

    def _enough(self, gap: float) -> float:
        """Return a bound that would prove the plan this close."""
        return self.objective * (1 + max(gap, PROVED))

    def _whole(self) -> MipAnswer:
        start = self.layout if self.searches else None
        if self.settings.formulation == "paper":
            return BranchAndBound(self.backend, self.as_printed, self.moves).as_printed(start)
        return BranchAndBound(self.backend, self.program, self.moves).whole(start)

    def _take(self, answer: MipAnswer) -> MipAnswer:
        """The better plan is kept: both back ends sometimes return a worse one than their start."""
        if answer.layout is not None:
            self._consider(self.moves.filled(answer.layout, self.rng), "mip")
        if answer.bound >= self.objective * (1 - PROVED):  # a bound under a known plan is false
            self._lower_bound(answer.bound, "mip")
        return answer

    def _consider(self, layout: Ints, by: str) -> None:
        objective, margin = self.search.objective(layout), self.search.margin
        if objective > self.objective + margin:
            self.layout, self.objective, self.found_by = layout, objective, by
        elif objective >= self.objective - margin and self.found_by == "start":
            self.found_by = by  # it found the start again, or one as good

    def _take_tree_bound(self) -> None:
        if self.tree:
            self._lower_bound(self.tree.bound, "bound_tree")

    def _lower_bound(self, bound: float, by: str) -> None:
        if bound <= self.bound * (1 + PROVED):
            self.bound, self.bound_by = min(bound, self.bound), by

    def _within(self, gap: float) -> bool:
        return status_of(self.objective, self.bound, gap, "") != ""
