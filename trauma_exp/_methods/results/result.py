"""Everything one run found."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from trauma_exp._methods.results.changes import Changes, changes
from trauma_exp._methods.results.evaluation import Evaluation, interval_over_days, trips_of
from trauma_exp._methods.results.iteration import Iteration
from trauma_exp._problem.case import Case
from trauma_exp._problem.instance import demand_of, fingerprint_of
from trauma_exp._problem.plan import Plan

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1


@dataclass(frozen=True, eq=False)
class Score:
    """The plan on one set of calls, beside what is possible there and what today's plan does.

    Attributes:
        evaluation: The plan's simulation.
        ceiling: No plan within the budgets has a higher r on these calls.
        today: The simulation of today's plan on the same calls, if there is one.
    """

    evaluation: Evaluation
    ceiling: float
    today: Evaluation | None = None

    @property
    def r(self) -> float:
        """The share of these patients in time, from 0 to 1."""
        return self.evaluation.r

    @property
    def gain(self) -> float | None:
        """r less today's, as a share of all patients; None without today's plan."""
        return self.r - self.today.r if self.today else None

    @property
    def gain_interval(self) -> tuple[float, float] | None:
        """95% for the gain, paired by day."""
        if self.today is None:
            return None
        better = trips_of(self.evaluation).in_time.astype(float) - trips_of(self.today).in_time
        return interval_over_days(better, self.evaluation.instance.calls.day)

    def _to_dict(self) -> dict[str, Any]:
        evaluation, instance = self.evaluation, self.evaluation.instance
        today = self.today and {
            "r": self.today.r,
            "gain": self.gain,
            "gain_interval": self.gain_interval and list(self.gain_interval),
        }
        return {
            "calls": len(instance.calls),
            "days": instance.days,
            "first_day": str(instance.calls.date.min()),
            "last_day": str(instance.calls.date.max()),
            "fingerprint": fingerprint_of(instance),
            "r": self.r,
            "interval": evaluation.interval and list(evaluation.interval),
            "ceiling": self.ceiling,
            **evaluation.counts,
            "today": today,
        }


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result:
    """A plan, how well it does, and how it was found. `save` writes it to a folder.

    Attributes:
        case: What was planned for.
        method: The preset's name, then how the run departs from it.
        choices: The plugin chosen for each role.
        seed: The same seed and inputs give the same plan.
        plan: The answer.
        in_sample: Its score on the calls planned for.
        holdout: Its score on the held-out calls; None if the case has none.
        stop_reason: The solver's word for why it ended, such as `converged`.
        iterations: The plans on the way, oldest first.
        plugins: By "role/name", each plugin used, with its settings and the hash of its code.
        seconds: Spent in the solver.
    """

    case: Case
    method: str
    choices: Mapping[str, str]
    seed: int
    plan: Plan
    in_sample: Score
    holdout: Score | None
    stop_reason: str
    iterations: tuple[Iteration, ...]
    plugins: Mapping[str, Mapping[str, Any]]
    seconds: float

    @property
    def r(self) -> float:
        """The share in time, from 0 to 1, on the calls planned for. Quote `holdout.r`."""
        return self.in_sample.r

    def history(self) -> pd.DataFrame:
        """A row per iteration, with the figures of its `Iteration`."""
        import pandas as pd

        columns = ["label", "r", "objective", "bound", "gap", "status", "seconds"]
        rows = [[getattr(iteration, name) for name in columns] for iteration in self.iterations]
        return pd.DataFrame(rows, columns=columns).rename_axis("iteration")

    def to_dict(self) -> dict[str, Any]:
        """The content of `result.json`."""
        case, instance = self.case, self.case.instance
        problem, changed = asdict(instance.problem), changes_of(self)
        if np.isinf(problem["capacity"]):
            problem["capacity"] = "unlimited"
        return {
            "format": FORMAT,
            "instance": case.name,
            "synthetic": case.synthetic,
            "method": self.method,
            "choices": dict(self.choices),
            "seed": self.seed,
            **self.in_sample._to_dict(),
            "holdout": self.holdout and self.holdout._to_dict(),
            "plan": self.plan.to_dict(),
            "today_plan": case.today and case.today.to_dict(),
            "changes": changed
            and asdict(changed) | {"opened": [*changed.opened], "closed": [*changed.closed]},
            "stop_reason": self.stop_reason,
            "seconds": self.seconds,
            "problem": problem,
            "on_grid": used_grid(self),
            "skipped_rows": dict(case.skipped_rows),
            "warnings": list(case.warnings),
            "plugins": {name: dict(about) for name, about in self.plugins.items()},
            "iterations": [self._iteration_dict(iteration) for iteration in self.iterations],
        }

    def __repr__(self) -> str:
        held = f", held-out r {self.holdout.r:.3f}" if self.holdout else " (in-sample)"
        return f"<Result of {self.method} on {self.case.name}: r {self.r:.3f}{held}>"

    def _iteration_dict(self, iteration: Iteration) -> dict[str, Any]:
        heliports = self.case.instance.heliports.ids
        figures = "label", "r", "objective", "bound", "gap", "status", "seconds"
        return {
            **{name: getattr(iteration, name) for name in figures},
            "plan": iteration.plan.to_dict(),
            "workload": dict(zip(heliports, iteration.workload.tolist(), strict=True)),
        }


def changes_of(result: Result) -> Changes | None:
    return changes(result.case.instance, result.plan, result.case.today)


def used_grid(result: Result) -> bool:
    solved = any(iteration.objective is not None for iteration in result.iterations)
    return solved and demand_of(result.case.instance).regions.on_grid
