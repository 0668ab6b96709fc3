"""The paper's claims (a), that the plan converges soon, and (b), that it never gets worse."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from trauma_exp._methods.pooling import declarations_of
from trauma_exp._reports.comparison.groups import Group
from trauma_exp._reports.comparison.methods import ComparedMethod
from trauma_exp._reports.comparison.pooled import PooledRuns
from trauma_exp._reports.comparison.runs import Run

_ROUNDING = 1e-9
_PAPERS_STOPS = ("converged", "cycle", "max_iterations")


@dataclass(frozen=True)
class ConvergenceCounts:
    """How some runs stopped, and how many of them never got worse on the way."""

    label: str
    runs: int
    stops: Counter[str]  # by stop reason
    median_iterations: float
    monotone: int

    @property
    def other_stops(self) -> int:
        """The number of runs that stopped for a reason that a plugin named."""
        return self.runs - sum(self.stops[reason] for reason in _PAPERS_STOPS)


@dataclass(frozen=True)
class IterativeMethod:
    """A method that iterates, with the figure by which the paper judges its progress."""

    method: ComparedMethod
    follows: str  # a key of an iteration
    cases: Sequence[Group]

    def runs(self, case: Group) -> list[Run]:
        return case.rows[self.method].runs

    def shares(self, run: Run) -> list[float]:
        """Return that figure at each iteration, as a share of the calls."""
        calls = run.content["calls"] if self.follows == "objective" else 1
        return [iteration[self.follows] / calls for iteration in run.iterations]

    def is_monotone(self, run: Run) -> bool:
        # The first objective takes every helicopter to be free, so the paper leaves it out.
        shares = self.shares(run)[1:] if self.follows == "objective" else self.shares(run)
        return all(after >= before - _ROUNDING for before, after in pairwise(shares))

    def counts_by_case(self) -> list[ConvergenceCounts]:
        return [self._counts(case.label, self.runs(case)) for case in self.cases]

    def total(self) -> ConvergenceCounts:
        return self._counts(self.method.title, [r for case in self.cases for r in self.runs(case)])

    def _counts(self, label: str, runs: Sequence[Run]) -> ConvergenceCounts:
        return ConvergenceCounts(
            label=label,
            runs=len(runs),
            stops=Counter(run.content["stop_reason"] for run in runs),
            median_iterations=median(len(run.iterations) for run in runs),
            monotone=sum(map(self.is_monotone, runs)),
        )


def iterative_methods(pooled: PooledRuns) -> list[IterativeMethod]:
    """Find the methods whose solver declares that it uses an update rule, or called one."""
    found = []
    for method in pooled.methods:
        cases = [case for case in pooled.cases if method in case.rows]
        runs = [run for case in cases for run in case.rows[method].runs]
        called = {name.partition("/")[0] for run in runs for name in run.content["plugins"]}
        if "update_rule" in {*called, *declarations_of(runs[0].content, "solver").get("uses", ())}:
            objectives = [step["objective"] for run in runs for step in run.iterations]
            estimator = declarations_of(runs[0].content, "estimator")
            by_objective = estimator.get("follows_objective") and None not in objectives
            found.append(IterativeMethod(method, "objective" if by_objective else "r", cases))
    return found
