"""What the studies share: asking for a run, and keeping the better of two plans."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from trauma_exp._methods.results.evaluation import Evaluation, simulate
from trauma_exp._methods.results.result import Result
from trauma_exp._methods.run import RunSettings
from trauma_exp._problem.case import Case
from trauma_exp._problem.limits import breach_of_limits
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.ranking import Rank

TODAY = "today"


@dataclass(frozen=True)
class Order:
    """One run that a study asks for."""

    name: str  # unique in the study, and fit for a folder
    case: Case
    settings: RunSettings  # with no solver, the run scores the case's plan of today
    start: Plan | None = None  # for the solver, in place of today's plan

    def run(self) -> Result:
        """Make the run, and keep no files of it."""
        return self.settings.run(self.case, start=self.start)


@dataclass(frozen=True, eq=False)
class Stage:
    """A named result of a study, and the earlier stages that it is to be compared with."""

    name: str
    run: str  # the name of the order that gave the result
    result: Result
    against: tuple["Stage", ...] = ()

    @property
    def plan(self) -> Plan:
        return self.result.plan

    @property
    def case(self) -> Case:
        return self.result.case

    @property
    def quoted(self) -> Evaluation:
        """The plan's simulation on the days that pages quote."""
        return self.result.quoted.evaluation


@dataclass(frozen=True)
class Runner:
    """A study's case, and the means to make runs of it and of its variations.

    Attributes:
        case: What the user asked about.
        settings: The method, the seed and so on, which all runs share.
        lists: The problem settings that the study is to go through, each ascending.
        run: Carries out an order. The command line gives one that also logs the run.
        sensitivity: The user's own ranges for the assumptions that a brief varies.
    """

    case: Case
    settings: RunSettings
    lists: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    run: Callable[[Order], Result] = Order.run
    sensitivity: Mapping[str, Any] = field(default_factory=dict)

    def check(self, *cases: Case) -> None:
        """Raise what solving these cases would refuse, so that no study stops halfway."""
        for case in cases:
            self.settings.check(case)

    def evaluate(self, name: str, case: Case, plan: Plan, *against: Stage) -> Stage:
        """Score the plan as it is."""
        settings = replace(self.settings, method=self.settings.method.without_solver())
        order = Order(name, replace(case, today=plan), settings)
        return Stage(name, name, self.run(order), against)

    def solve(
        self, name: str, case: Case, *against: Stage, mend: Callable[[Plan], Plan] | None = None
    ) -> Stage:
        """Solve from the best allowed plan of those stages, and keep that if none is better.

        `mend` may put another plan in place of the solver's. A plan that is not the solver's is
        scored in a run of its own.
        """

        def rank(plan: Plan) -> Rank:
            return simulate(case.instance, plan, self.settings.simulation).rank

        allowed = [s.plan for s in against if not breach_of_limits(case.instance, s.plan)]
        start = max(allowed, key=rank, default=None)
        found = self.run(Order(name, case, self.settings, start))
        plan = mend(found.plan) if mend else found.plan
        plan = start if start and rank(start) > rank(plan) else plan
        if plan == found.plan:
            return Stage(name, name, found, against)
        return replace(self.evaluate(f"{name}-kept", case, plan, *against), name=name)
