"""The runs that count, each with its case and its method."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from trauma_exp._reports.comparison.cases import ComparedInstance, ProblemSetting, ResultDict
from trauma_exp._reports.comparison.methods import ComparedMethod
from trauma_exp._reports.wording.phrases import listed


class Sample(Enum):
    """The calls that a plan is scored on."""

    IN_SAMPLE = "in-sample"
    HELD_OUT = "held-out"


@dataclass(frozen=True)
class Run:
    """One result, with the instance, setting and method that it was sorted under."""

    instance: ComparedInstance
    setting: ProblemSetting
    method: ComparedMethod
    content: ResultDict

    @property
    def seed(self) -> int:
        return self.content["seed"]

    @property
    def iterations(self) -> Sequence[ResultDict]:
        return self.content["iterations"]

    @property
    def metrics(self) -> dict[str, float]:
        """The last value of each figure that its plugins logged, if that is a number."""
        logged = self.content["metrics"].items()
        return {name: last for name, last in logged if last is not None and math.isfinite(last)}

    def score(self, sample: Sample) -> ResultDict:
        """Return the figures on those calls, such as `r`, or nothing if none were held out."""
        return self.content if sample is Sample.IN_SAMPLE else self.content.get("holdout") or {}


def without_repeats(runs: Sequence[Run]) -> tuple[list[Run], list[str]]:
    """Keep the last run of each case, method and seed, with a warning if there were others."""
    last = {(run.instance, run.setting, run.method, run.seed): run for run in runs}
    # Copies under other words have a warning of their own.
    times = Counter((_name(run), run.content["method"]) for run in runs)
    repeated = [name for (name, _), count in times.items() if count > 1]
    warning = f"Some runs appear more than once, and the last counts: {listed(repeated, 4)}."
    return list(last.values()), [warning] if repeated else []


def _name(run: Run) -> str:
    case = f"{run.instance.label} {run.setting.label}".strip()
    return f"{run.method.label} on {case} with seed {run.seed}"
