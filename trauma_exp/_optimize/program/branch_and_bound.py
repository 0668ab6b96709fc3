"""python-mip gets the whole program, or a part around a plan where the whole is too slow."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import mip
import numpy as np

from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.program.backend import NOT_RUN, Backend, MipAnswer, site_name
from trauma_exp._optimize.program.deadline import NEVER, Deadline, OutOfTimeError
from trauma_exp._optimize.program.flows import best_flows
from trauma_exp._optimize.program.paper import PaperModel
from trauma_exp._optimize.program.program import Program
from trauma_exp._optimize.program.tight import TightModel, flow_variables
from trauma_exp._problem.limits import Limits
from trauma_exp._support.arrays import Ints

_QUICK = 2_500  # flow variables of a restricted model that takes a fraction of a second
_RESTRICTED_NODES = 10
_FEW = 3  # heliports or centers that may move in the narrowest model


@dataclass(frozen=True)
class BranchAndBound:
    """The program must be `merged`, unless it goes to the paper's formulation."""

    backend: Backend
    program: Program
    moves: AllowedMoves

    def as_printed(self, start: Ints | None) -> MipAnswer:
        """Solve equations 1 to 9 as the paper prints them."""
        backend, model = self.backend, self.backend.new_model()
        try:
            paper = PaperModel(model, self.program, self.moves.limits, backend.deadline)
        except OutOfTimeError:
            return NOT_RUN
        values = None if start is None else paper.start_for(start, best_flows(self.program, start))
        backend.write(model, "paper")
        settings = backend.settings
        return backend.branch_and_bound(
            model, paper.layout, values, settings.gap, settings.node_limit
        )

    def whole(self, start: Ints | None) -> MipAnswer:
        return self._tight("whole", self.program, self.moves.limits, start)

    def around(self, layout: Ints, rng: np.random.Generator) -> MipAnswer:
        """Solve the widest restriction of the program that is quick and that holds the layout."""
        backend = self.backend
        if backend.settings.write:  # the program itself is what a reader of the folder wants
            model, negligible = backend.new_model(), backend.settings.negligible_chance
            write_tight(model, TightModel(self.program, self.moves.limits, negligible))
            backend.write(model, "whole")
        for limits in self._restrictions(layout, rng):
            program = self.program.within(limits)
            if flow_variables(program, backend.settings.negligible_chance) <= _QUICK:
                break
        return self._tight("restricted", program, limits, layout).of_restricted_model()

    def _restrictions(self, layout: Ints, rng: np.random.Generator) -> Iterator[Limits]:
        """Yield ever narrower limits, each of which allows the layout."""
        moves, limits = self.moves, self.moves.limits
        is_center = np.arange(len(layout)) < limits.centers
        helicopters_move = limits.upper[~is_center].sum() > limits.lower[~is_center].sum()
        kind = ~is_center if helicopters_move else is_center
        near = moves.near_heliports if helicopters_move else moves.near_centers
        movable = rng.permutation(np.flatnonzero(kind & (layout > limits.lower)))

        def with_free(sites: Ints) -> Limits:
            lower, upper = layout.copy(), layout.copy()
            lower[sites], upper[sites] = limits.lower[sites], limits.upper[sites]
            return limits._replace(lower=lower, upper=upper)

        if helicopters_move:
            yield with_free(np.flatnonzero(kind))  # the centers are fixed
        for some in movable, movable[:_FEW]:
            yield with_free(np.append(some, near[some, :_FEW]))  # they may move next door

    def _tight(self, name: str, program: Program, limits: Limits, start: Ints | None) -> MipAnswer:
        backend, settings = self.backend, self.backend.settings
        model = backend.new_model()
        try:
            tight = TightModel(program, limits, settings.negligible_chance, backend.deadline)
            variables = write_tight(model, tight, backend.deadline)
        except OutOfTimeError:
            return NOT_RUN
        backend.write(model, name)
        # The model's objective may overstate a plan's by the negligible chance.
        gap, nodes = max(0, settings.gap - 2 * settings.negligible_chance), settings.node_limit
        if name == "restricted" and settings.max_nodes is None:
            nodes = _RESTRICTED_NODES
        values = None if start is None else start_of(tight, variables, start)
        answer = backend.branch_and_bound(model, variables[: len(limits.upper)], values, gap, nodes)
        if answer.bound == math.inf and not settings.accelerate:
            return answer._replace(bound=backend.lp_bound(model))
        return answer


def write_tight(model: mip.Model, tight: TightModel, deadline: Deadline = NEVER) -> list[mip.Var]:
    linear, integers, sites = tight.linear, set(tight.integers), len(tight.limits.upper)
    columns = zip(linear.gain.tolist(), linear.lower.tolist(), linear.upper.tolist(), strict=True)
    variables = []
    for column, (gain, lower, upper) in enumerate(columns):
        deadline.check()
        name = site_name(column, tight.limits) if column < sites else f"v_{column}"
        variables.append(
            model.add_var(name, lower, upper, gain, "I" if column in integers else "C")
        )
    terms, entries = [variables[v] for v in linear.rows.indices], linear.rows.data.tolist()
    rows = zip(pairwise(linear.rows.indptr.tolist()), linear.limit.tolist(), strict=True)
    for (first, end), limit in rows:
        deadline.check()
        if first < end:
            model.add_constr(mip.LinExpr(terms[first:end], entries[first:end], -limit, "<"))
    return variables


def start_of(
    tight: TightModel, variables: list[mip.Var], layout: Ints
) -> list[tuple[mip.Var, float]]:
    values = tight.values_for(layout, best_flows(tight.program, layout))
    return list(zip(variables, values.tolist(), strict=True))
