"""A scored plan: the answer of a run, a step of a study, or an alternative beside an answer."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from trauma_exp._methods.results import findings
from trauma_exp._methods.results.changes import Changes, changes
from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.results.iteration import ITERATION_FIGURES, Iteration, history_table
from trauma_exp._methods.results.score import Score
from trauma_exp._methods.results.stored import FORMAT
from trauma_exp._problem.case import Case, plan_file_of
from trauma_exp._problem.instance import tables_of
from trauma_exp._problem.limits import cost_of
from trauma_exp._problem.plan import Plan

if TYPE_CHECKING:
    import pandas as pd

ALTERNATIVE_KINDS = ("different", "without_center", "without_floors")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result:
    """A plan, how well it does, and how it was found. `save` writes it to a folder.

    Attributes:
        case: What was planned for.
        method: The preset's name, then how the run departs from it.
        label: The name that `label=` gave the method, for tables and legends; or None.
        choices: The plugin chosen for each role.
        seed: The same seed and inputs give the same plan.
        plan: The answer.
        in_sample: Its score on the calls planned for.
        holdout: Its score on the held-out calls; None if the case has none.
        stop_reason: The solver's word for why it ended, such as `converged`.
        iterations: The plans on the way, oldest first.
        plugins: By "role/name", each plugin used, with its settings and the hash of its code.
        seconds: Spent in the solver.
        alternatives: Other plans that the solver offered, with what each loses.
        metrics: What plugins gave to `toolkit.log`: by name, pairs of (iteration, value).
        drawn: How the days that the solver saw were drawn; None if it saw the calls themselves.
    """

    case: Case
    method: str = "evaluate"
    label: str | None = None
    choices: Mapping[str, str] = field(default_factory=dict)
    drawn: Mapping[str, Any] | None = None
    seed: int = 0
    plan: Plan
    in_sample: Score
    holdout: Score | None
    stop_reason: str = "evaluated"
    iterations: tuple[Iteration, ...] = ()
    plugins: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    seconds: float = 0.0
    alternatives: tuple[Alternative, ...] = ()
    metrics: Mapping[str, list[tuple[int, float]]] = field(default_factory=dict)

    @property
    def r(self) -> float:
        """The share in time, from 0 to 1, on the calls planned for. Quote `holdout.r`."""
        return self.in_sample.r

    @property
    def value(self) -> float:
        """The mean value of a patient by `problem.goal`, on the calls planned for."""
        return self.in_sample.value

    @property
    def quoted(self) -> Score:
        """The score that pages quote: `holdout` if days were held out, and else `in_sample`."""
        return self.holdout or self.in_sample

    @property
    def unmet(self) -> list[str]:
        """A sentence for each limit or floor that the plan misses, on the days planned for."""
        return findings.unmet_by(self.in_sample.evaluation)

    def history(self) -> pd.DataFrame:
        """A row per iteration, with the figures of its `Iteration`."""
        return history_table(self.iterations)

    def to_dict(self) -> dict[str, Any]:
        """The content of `result.json`."""
        case, instance = self.case, self.case.instance
        problem, changed = asdict(instance.problem), changes_of(self)
        idle = unused_of(self)
        if np.isinf(problem["capacity"]):
            problem["capacity"] = "unlimited"
        problem["curve"] = problem["curve"] and [*map(list, problem["curve"])]
        return {
            "format": FORMAT,
            "instance": case.name,
            "synthetic": case.synthetic,
            "method": self.method,
            "label": self.label,
            "choices": dict(self.choices),
            "seed": self.seed,
            **self.in_sample._to_dict(),
            "holdout": self.holdout and self.holdout._to_dict(),
            "plan": self.plan.to_dict(),
            "today_plan": case.today and case.today.to_dict(),
            "plan_file": plan_file_of(case, case.today if "solver" in self.choices else self.plan),
            "changes": changed
            and asdict(changed) | {"opened": [*changed.opened], "closed": [*changed.closed]},
            "stop_reason": self.stop_reason,
            "seconds": self.seconds,
            "world": tables_of(instance).world.name,
            "problem": problem,
            "on_grid": used_grid(self),
            "drawn": self.drawn and dict(self.drawn),
            "skipped_rows": dict(case.skipped_rows),
            "warnings": list(case.warnings),
            "plugins": {name: dict(about) for name, about in self.plugins.items()},
            "iterations": [self._iteration_dict(iteration) for iteration in self.iterations],
            "cost": cost_of(instance, self.plan),
            "unmet": self.unmet,
            "unused": {"centers": list(idle.centers), "helicopters": idle.helicopters},
            "alternatives": [other._to_dict() for other in self.alternatives],
            "metrics": {name: steps[-1][1] for name, steps in self.metrics.items()},
            "metric_steps": {name: [*map(list, steps)] for name, steps in self.metrics.items()},
        }

    def __repr__(self) -> str:
        held = f", held-out r {self.holdout.r:.3f}" if self.holdout else " (in-sample)"
        return f"<Result of {self.method} on {self.case.name}: r {self.r:.3f}{held}>"

    def _repr_html_(self) -> str:
        # Jupyter asks the object itself, so this one import points up the layers.
        from trauma_exp._reports.drawing.notebook import result_in_notebook

        return result_in_notebook(self)

    def _iteration_dict(self, iteration: Iteration) -> dict[str, Any]:
        heliports = self.case.instance.heliports.ids
        return {
            **{name: getattr(iteration, name) for name in ITERATION_FIGURES},
            "plan": iteration.plan.to_dict(),
            "workload": dict(zip(heliports, iteration.workload.tolist(), strict=True)),
        }


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """A plan beside the answer, and what choosing it would lose.

    Attributes:
        kind: `different`; `without_center`, the best found with one center closed; or
            `without_floors`, the best found if no floor held.
        center: The id of that closed center; otherwise None.
        result: The plan, scored on the same days as the answer.
        loss: The answer's r less its own, held out if possible. Below 0 it is a gain.
        loss_interval: The 95% interval of the loss, paired by day; None for one day.
    """

    kind: str
    center: str | None
    result: Result
    loss: float
    loss_interval: tuple[float, float] | None

    @property
    def plan(self) -> Plan:
        """The other plan."""
        return self.result.plan

    @property
    def r(self) -> float:
        """Its share in time, on the calls planned for."""
        return self.result.r

    @property
    def holdout_r(self) -> float | None:
        """Its share in time on the held-out calls; None if there are none."""
        return self.result.holdout.r if self.result.holdout else None

    def _to_dict(self) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in ("kind", "center", "r", "holdout_r", "loss")},
            "plan": self.plan.to_dict(),
            "loss_interval": self.loss_interval and list(self.loss_interval),
        }


def gain_over(result: Result, other: Result) -> Gain:
    """What the one plan gains over the other, on the days that pages quote."""
    return Gain.of(result.quoted.evaluation, other.quoted.evaluation)


def changes_of(result: Result) -> Changes | None:
    """How the plan differs from today's; None if nothing is known of today."""
    return changes(result.case.instance, result.plan, result.case.today)


def used_grid(result: Result) -> bool:
    """Whether an integer program was solved that saw the calls on a grid."""
    if result.drawn:
        return result.drawn["on_grid"]
    solved = any(iteration.objective is not None for iteration in result.iterations)
    return solved and tables_of(result.case.instance).demand().regions.on_grid


def evaluations_of(result: Result) -> list[Evaluation]:
    """The plan's simulation on the days planned for and then, if any, on the held-out days."""
    return [score.evaluation for score in (result.in_sample, result.holdout) if score]


def unused_of(result: Result) -> findings.Unused:
    """The centers and helicopters that the plan needs on neither set of days."""
    return findings.unused(evaluations_of(result))
