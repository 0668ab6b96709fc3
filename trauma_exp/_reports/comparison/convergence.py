"""The paper's claims (a), that the plan converges soon, and (b), that it never gets worse."""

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
_PAPERS_STOPS = {"converged": "Converged", "cycle": "Cycled", "max_iterations": "Hit the limit"}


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

    def counts(self, cases: Sequence[Group]) -> dict[str, float]:
        """Count how its runs on those cases stopped and how many never got worse, by heading."""
        runs = [run for case in cases for run in self.runs(case)]
        stops = [_PAPERS_STOPS.get(run.content["stop_reason"], "Other stop") for run in runs]
        return {
            "Runs": len(runs),
            **{stop: stops.count(stop) for stop in (*_PAPERS_STOPS.values(), "Other stop")},
            "Median iterations": median(len(run.iterations) for run in runs),
            "Monotone": sum(map(self.is_monotone, runs)),
        }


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
