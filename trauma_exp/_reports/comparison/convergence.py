"""The paper's claims (a), that the plan converges soon, and (b), that it never gets worse."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from trauma_exp._reports.comparison.comparison import Comparison
from trauma_exp._reports.comparison.groups import Group
from trauma_exp._reports.comparison.methods import (
    ALGORITHM_1,
    REVERSE_COUNTING,
    Contender,
    plainest,
)
from trauma_exp._reports.comparison.runs import Run

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Tally:
    label: str
    runs: int
    stops: Counter[str]  # by stop reason
    median_iterations: float
    monotone: int


@dataclass(frozen=True)
class Course:
    """One of the paper's two iterative methods, and the figure that the paper follows in it."""

    name: str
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
        """One for each case, and their total."""
        runs = {case.label: self.runs(case) for case in self.cases}
        tallies = [self._tally(label, some) for label, some in runs.items()]
        total = self._tally("total", [run for some in runs.values() for run in some])
        return [*tallies, total] if len(tallies) > 1 else tallies

    def _tally(self, label: str, runs: Sequence[Run]) -> Tally:
        return Tally(
            label=label,
            runs=len(runs),
            stops=Counter(run.content["stop_reason"] for run in runs),
            median_iterations=median(len(run.iterations) for run in runs),
            monotone=sum(map(self.is_monotone, runs)),
        )


def courses(comparison: Comparison) -> list[Course]:
    found = []
    for name, choices, follows in (
        ("Algorithm 1", ALGORITHM_1, "r"),
        ("Reverse counting", REVERSE_COUNTING, "objective"),
    ):
        if method := plainest(comparison.methods, choices):
            cases = [case for case in comparison.cases if method in case.rows]
            found.append(Course(name, method, follows, cases))
    return found
