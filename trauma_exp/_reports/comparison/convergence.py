"""The paper's claims (a), that the plan converges soon, and (b), that it never gets worse."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from trauma_exp._reports.comparison.comparison import Comparison
from trauma_exp._reports.comparison.groups import Group
from trauma_exp._reports.comparison.methods import Contender
from trauma_exp._reports.comparison.runs import Run

_ROUNDING = 1e-9
_PAPERS_STOPS = ("converged", "cycle", "max_iterations")


@dataclass(frozen=True)
class Tally:
    label: str
    runs: int
    stops: Counter[str]  # by stop reason
    median_iterations: float
    monotone: int

    @property
    def other_stops(self) -> int:
        """For a reason of a plugin's own."""
        return self.runs - sum(self.stops[reason] for reason in _PAPERS_STOPS)


@dataclass(frozen=True)
class Course:
    """An iterative method, and the figure that the paper follows with its estimator."""

    method: Contender
    follows: str  # a key of an iteration
    cases: Sequence[Group]

    def runs(self, case: Group) -> list[Run]:
        return case.rows[self.method].runs

    def shares(self, run: Run) -> list[float]:
        """By iteration, as a share of the calls."""
        calls = run.content["calls"] if self.follows == "objective" else 1
        return [iteration[self.follows] / calls for iteration in run.iterations]

    def is_monotone(self, run: Run) -> bool:
        # The first objective takes every helicopter to be free, so the paper leaves it out.
        shares = self.shares(run)[1:] if self.follows == "objective" else self.shares(run)
        return all(after >= before - _ROUNDING for before, after in pairwise(shares))

    def tallies(self) -> list[Tally]:
        return [self._tally(case.label, self.runs(case)) for case in self.cases]

    def total(self) -> Tally:
        return self._tally(self.method.title, [r for case in self.cases for r in self.runs(case)])

    def _tally(self, label: str, runs: Sequence[Run]) -> Tally:
        return Tally(
            label=label,
            runs=len(runs),
            stops=Counter(run.content["stop_reason"] for run in runs),
            median_iterations=median(len(run.iterations) for run in runs),
            monotone=sum(map(self.is_monotone, runs)),
        )


def courses(comparison: Comparison) -> list[Course]:
    """One for each method that iterates: with the built-in loop, or by calling an update rule."""
    found = []
    for method in comparison.methods:
        cases = [case for case in comparison.cases if method in case.rows]
        runs = [run for case in cases for run in case.rows[method].runs]
        plugins = {name.partition("/")[0] for run in runs for name in run.content["plugins"]}
        if method.uses({"solver": "iterative"}) or "update_rule" in plugins:
            objectives = [step["objective"] for run in runs for step in run.iterations]
            by_objective = method.uses({"estimator": "reverse_counting"}) and None not in objectives
            found.append(Course(method, "objective" if by_objective else "r", cases))
    return found
