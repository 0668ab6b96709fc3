"""A solver plugin writes an integer program of its own with this."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from mip import MAXIMIZE, Model, Var

from trauma_exp._optimize.program.backend import Backend, MipAnswer, add_layout, new_model
from trauma_exp._optimize.program.deadline import NEVER
from trauma_exp._optimize.program.flows import air_flows
from trauma_exp._optimize.program.program import Program
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._optimize.program.solution import PROVED, AirFlows, Solution, status_of
from trauma_exp._problem.busy import BusyFractions, chance_of
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.layout import layout_of, plan_of
from trauma_exp._problem.limits import Limits
from trauma_exp._problem.plan import Plan
from trauma_exp._support.arrays import Ints
from trauma_exp._support.errors import InputError

_COMPLETING_NODES = 100


class PlanModel:
    """A python-mip model on the run's back end, with variables for a plan within the run's limits.

    Get one from `toolkit.new_model()`, add your variables, rows and objective to `mip`, and call
    `solve`. The limits are the budgets, fixed centers, each heliport's least and most helicopters,
    `problem.budget` and `problem.max_changes`.

    Attributes:
        mip: The `mip.Model`. It maximizes.
        open: Per center, a binary variable: the plan opens it.
        helicopters: Per heliport, an integer variable: the helicopters there.
    """

    mip: Model
    open: list[Var]
    helicopters: list[Var]

    def __init__(self, instance: Instance, settings: MipSettings, folder: Path | None) -> None:
        self._instance, self._settings, self._folder = instance, settings, folder
        self._own_plans: set[Plan] = set()  # a start may be the answer of an earlier solve
        self.mip = new_model(settings.backend)
        self._layout = add_layout(self.mip, Limits.of(instance))
        self.open = self._layout[: len(instance.centers)]
        self.helicopters = self._layout[len(instance.centers) :]

    def solve(
        self,
        start: Plan | None = None,
        *,
        keep: Plan | None = None,
        days: float = 1,
        gap: float | None = None,
        max_nodes: int | None = None,
    ) -> Solution:
        """Branch and bound, under the run's `mip.*` settings. Give the answer to `toolkit.record`.

        Args:
            start: A plan to start from. It is returned unless a better one is found.
            keep: Centers and helicopters that the answer must have. That is far quicker, but
                proves nothing of other plans: the answer's bound is inf.
            days: What the objective and the bound are multiplied by. For an objective in patients
                a day, give `Routes.days`.
            gap: In place of `mip.gap`.
            max_nodes: In place of `mip.max_nodes`. With 0 and a start, there is no branching: the
                answer is the start, with the bound of the linear relaxation.

        The answer's `air_flows` are those of its plan if no helicopter were ever busy.
        """
        if self.mip.sense != MAXIMIZE:
            raise InputError("Its model minimizes; write the objective with mip.maximize(...).")
        backend = Backend.starting_now(self._settings, self._folder)
        gap = self._settings.gap if gap is None else gap
        nodes = self._settings.node_limit if max_nodes is None else max_nodes
        best, objective, values = self._completed(start, backend)
        answer = best
        if nodes != 0 or best.layout is None:
            with self._held(keep):
                backend.write(self.mip, "restricted" if keep else "whole")
                answer = backend.branch_and_bound(self.mip, self._layout, values, gap, nodes)
                found = -math.inf if answer.layout is None else float(self.mip.objective_value)
            answer = answer.of_restricted_model() if keep else answer
            if best.layout is None or found > objective + PROVED * abs(objective):
                best, objective = answer, found
        elif not keep:
            backend.write(self.mip, "whole")
        if best.layout is None:
            raise InputError(
                f"python-mip found no plan in its model ({answer.status}). Check the model's rows, "
                "give it a start, or raise mip.max_nodes or mip.max_seconds."
            )
        bound = answer.bound if answer.bound < math.inf or keep else backend.lp_bound(self.mip)
        limit = "time_limit" if backend.deadline.passed() else "node_limit"
        status = status_of(objective, bound, gap, "size_limit" if keep else limit)
        bound = objective if status == "optimal" else bound
        plan, flows = plan_of(self._instance, best.layout), partial(self._flows, best.layout)
        if plan != start:
            self._own_plans.add(plan)
        found_by = "mip" if plan in self._own_plans else "start"
        figures = objective * days, bound * days
        return Solution(plan, *figures, status, flows, found_by, "mip", answer.status)

    def _completed(
        self, start: Plan | None, backend: Backend
    ) -> tuple[MipAnswer, float, list[tuple[Var, float]] | None]:
        """Return the start, its objective, and a value for every variable, as HiGHS needs."""
        if start is None:
            return MipAnswer(None, math.inf, ""), -math.inf, None
        untimed = Backend(backend.settings, None, NEVER)  # without it there might be no answer
        with self._held(start, exactly=True):
            answer = untimed.branch_and_bound(self.mip, self._layout, None, 0, _COMPLETING_NODES)
            if answer.layout is None:
                return answer, -math.inf, None
            values = [(variable, variable.x) for variable in self.mip.vars]
            return answer.of_restricted_model(), float(self.mip.objective_value), values

    @contextmanager
    def _held(self, plan: Plan | None, exactly: bool = False) -> Iterator[None]:
        """For a while, the variables are at least the plan's, or equal to it."""
        counts = [] if plan is None else layout_of(self._instance, plan).tolist()
        before = [(v, v.lb, v.ub, count) for v, count in zip(self._layout, counts, strict=False)]
        for variable, lower, upper, count in before:
            variable.lb = min(max(lower, count), upper)
            variable.ub = variable.lb if exactly else upper
        yield  # no `finally`: after Ctrl-C the back end may still be reading the model
        for variable, lower, upper, _ in before:
            variable.lb, variable.ub = lower, upper

    def _flows(self, layout: Ints) -> AirFlows:
        instance = self._instance
        program = Program.of(instance, chance_of(BusyFractions.constant(instance, 0)))
        return air_flows(instance, program, layout, layout[len(instance.centers) :])
