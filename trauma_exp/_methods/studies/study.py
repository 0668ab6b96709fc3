"""What the studies share: asking for a run, and weighing its plan against others."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from trauma_exp._methods.results.evaluation import Evaluation, gain_interval, simulate
from trauma_exp._problem.case import Case
from trauma_exp._problem.limits import breach_of_limits
from trauma_exp._problem.plan import Plan

TODAY = "today"


@dataclass(frozen=True)
class Order:
    """One run that a study asks for."""

    name: str  # unique in the study, and fit for a folder
    case: Case
    start: Plan | None
    solves: bool  # otherwise `start` is only scored


@dataclass(frozen=True, eq=False)
class Stage:
    """A plan in one world, and the earlier stages that it is to be compared with."""

    name: str
    run: str  # the name of the order that gave the plan
    case: Case
    in_sample: Evaluation
    holdout: Evaluation | None
    against: tuple["Stage", ...] = ()

    @property
    def plan(self) -> Plan:
        return self.in_sample.plan

    @property
    def quoted(self) -> Evaluation:
        """On held-out days if there are any."""
        return self.holdout or self.in_sample


@dataclass(frozen=True)
class Gain:
    """One r less another, on the same calls."""

    mean: float
    interval: tuple[float, float] | None  # 95%, paired by day; one day has none

    @classmethod
    def of(cls, after: Evaluation, before: Evaluation) -> "Gain":
        return cls(after.r - before.r, gain_interval(after, before))

    @property
    def is_clear(self) -> bool:
        return self.interval is not None and not self.interval[0] <= 0 <= self.interval[1]


@dataclass(frozen=True)
class Study:
    """A case, and a way to make runs of it."""

    case: Case
    run: Callable[[Order], Plan]
    check: Callable[[Case], None]  # raises what `run` would refuse, so that it comes first
    lists: Mapping[str, Sequence[Any]] = field(
        default_factory=dict
    )  # problem settings to go through

    def evaluate(self, name: str, case: Case, plan: Plan, *against: Stage) -> Stage:
        return _stage(name, case, self.run(Order(name, case, plan, solves=False)), against)

    def solve(self, name: str, case: Case, *against: Stage) -> Stage:
        """From the best allowed plan of those stages, which is kept if the method finds worse."""
        instance = case.instance
        allowed = [s.plan for s in against if not breach_of_limits(instance, s.plan)]
        start = max((simulate(instance, plan) for plan in allowed), key=worth, default=None)
        plan = self.run(Order(name, case, start.plan if start else None, solves=True))
        found = _stage(name, case, plan, against)
        if start is None or worth(found.in_sample) >= worth(start):
            return found
        return replace(self.evaluate(f"{name}-kept", case, start.plan, *against), name=name)


def worth(evaluation: Evaluation) -> tuple[float, ...]:
    """How the search ranks plans: by the floors, then by patients in time."""
    return evaluation.rank[:2]


def _stage(name: str, case: Case, plan: Plan, against: tuple[Stage, ...]) -> Stage:
    holdout = simulate(case.holdout, plan) if case.holdout else None
    return Stage(name, name, case, simulate(case.instance, plan), holdout, against)
