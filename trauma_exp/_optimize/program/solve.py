"""One solve: a good plan, a true bound, and more work only while they are too far apart."""

import time
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.annealing.moves import Choices
from trauma_exp._optimize.program.bound_tree import BoundTree
from trauma_exp._optimize.program.local_search import BETTER_BY, LocalSearch
from trauma_exp._optimize.program.program import Program
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._optimize.program.tight import TightModel, flow_variables
from trauma_exp._support import threads
from trauma_exp._support.arrays import Ints

_NEGLIGIBLE_CHANCE = 0.002
_PROVED = 1e-6  # a gap under this is the back ends' tolerance
_STEPS_A_UNIT = 3200  # for each center and helicopter to place
_MOST_PAIR_VISITS = 2e9  # in one local search, so that large programs take seconds too
_EXTRA_ROUNDS, _NODES_A_ROUND = 60, 40
# In flow variables: past the first, a model gets one extra round, since more would cost minutes
# and prove little; past the second, no branching; past the third, it is not built.
_SMALL, _LARGE, _HUGE = 12_000, 50_000, 400_000
_SMALL_NONZEROS = 150_000  # many heliports make long rows of few variables


class Solved(NamedTuple):
    layout: Ints
    objective: float
    bound: float
    status: str


def solve(
    program: Program, sites: Choices, settings: MipSettings, start: Ints, rng: np.random.Generator
) -> Solved:
    return _Solve(program, sites, settings, start, rng).run()


class _Solve:
    def __init__(
        self,
        program: Program,
        sites: Choices,
        settings: MipSettings,
        start: Ints,
        rng: np.random.Generator,
    ) -> None:
        self.deadline = time.monotonic() + settings.time_limit
        self.as_printed, self.program = program, program.merged()
        self.sites, self.settings, self.rng = sites, settings, rng
        self.search = LocalSearch(self.program, sites)
        self.layout = sites.filled(start, rng)
        self.objective = self.search.objective(self.layout)
        self.bound = self.program.simple_bound(sites.center_budget)
        self.negligible = min(_NEGLIGIBLE_CHANCE, settings.gap / 10)
        self.size = flow_variables(self.program, self.negligible)
        self.steps = (
            self._default_steps() if settings.search_steps is None else settings.search_steps
        )

    def run(self) -> Solved:
        settings, limit = self.settings, "size_limit"
        if settings.formulation == "tight" and settings.gap:
            self._anneal_and_bound()
        else:
            self._anneal()
        is_asked_for = settings.formulation == "paper" or not settings.gap or settings.max_seconds
        if self._out_of_time():
            limit = "time_limit"
        elif settings.formulation == "paper" and self.program.patients.size:
            limit = self._branch_and_bound()  # even if the simple bound is met: that is its point
        elif not self._within(settings.gap) and (is_asked_for or self._is_small()):
            limit = self._branch_and_bound()
        if settings.formulation == "tight" and not settings.gap and not self._within(0):
            self._round(settings.bound_nodes, enough=self.objective)  # a limit cut the proof short
        status = (
            "optimal" if self._within(0) else "within_gap" if self._within(settings.gap) else limit
        )
        bound = self.objective if status == "optimal" else self.bound
        return Solved(self.layout, self.objective, bound, status)

    def _anneal_and_bound(self) -> None:
        """The two run side by side. What each does never depends on the other's pace."""
        if self.settings.bound_nodes and self.size <= _SMALL:
            self._round(self.settings.bound_nodes, enough=-np.inf)
        else:
            self._anneal()
        for _ in range(_EXTRA_ROUNDS if self.size <= _HUGE else 0):
            if self._within(self.settings.gap) or self._out_of_time():
                return
            nodes = _NODES_A_ROUND if self.size <= _LARGE else 0
            self._round(nodes, enough=self.objective * (1 + self.settings.gap))
            if not self._is_small():
                return

    def _round(self, nodes: int, enough: float) -> None:
        def grow() -> None:
            self.tree.grow(nodes, enough, lambda: self._within(0) or self._out_of_time())

        if not self._within(0):
            threads.side_by_side(self._anneal, grow)
            self.bound = min(self.bound, self.tree.bound)

    def _anneal(self) -> None:
        if self.steps:
            self._consider(self.search.anneal(self.layout, self.steps, self.bound, self.rng))

    def _branch_and_bound(self) -> str:
        """Returns the limit to blame if the gap is still open."""
        from trauma_exp._optimize.program import backend

        settings, start = self.settings, self.layout if self.steps else None
        if settings.formulation == "paper":
            answer = backend.solve_paper(
                self.as_printed, self.sites, start, settings, self.deadline
            )
        else:
            # The model's objective may overstate a plan's by the negligible chance.
            gap = max(0, settings.gap - 2 * self.negligible)
            answer = backend.solve_tight(self.model, start, settings, gap, self.deadline)
        if answer.layout is not None:
            self._consider(self.sites.filled(answer.layout, self.rng))
        if answer.bound >= self.objective * (1 - _PROVED):  # a bound under a known plan is false
            self.bound = min(self.bound, answer.bound)
        return "time_limit" if self._out_of_time(slack_s=0.5) else "node_limit"

    def _consider(self, layout: Ints) -> None:
        """Both back ends sometimes return a worse plan than their start."""
        objective = self.search.objective(layout)
        if objective > self.objective + BETTER_BY * self.search.reachable:
            self.layout, self.objective = layout, objective

    def _within(self, gap: float) -> bool:
        return gap == 1 or self.bound <= self.objective * (1 + max(gap, _PROVED))

    def _is_small(self) -> bool:
        return self.size <= _SMALL and self.model.linear.rows.nnz <= _SMALL_NONZEROS

    def _out_of_time(self, slack_s: float = 0) -> bool:
        return time.monotonic() + slack_s >= self.deadline

    def _default_steps(self) -> int:
        open_share = self.sites.center_budget / self.sites.centers
        table = len(self.program.patients) * self.sites.center_budget
        visits = 1 + len(self.program.pair_set) * open_share + table
        steps = min(_STEPS_A_UNIT * self.sites.freedom(), _MOST_PAIR_VISITS / visits)
        return int(steps if self.settings.gap else steps / 8)  # a proof needs only a fair start

    @cached_property
    def model(self) -> TightModel:
        return TightModel(self.program, self.sites, self.negligible)

    @cached_property
    def tree(self) -> BoundTree:
        return BoundTree(self.model)
