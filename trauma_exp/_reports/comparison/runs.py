"""The runs that count, each with its case and its method."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from trauma_exp._methods.results.stored import FORMAT, migrated
from trauma_exp._reports.comparison.cases import ComparedInstance, ProblemSetting, ResultDict
from trauma_exp._reports.comparison.methods import ComparedMethod
from trauma_exp._support.errors import InputError

_EXAMPLES = 3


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


def in_newest_format(results: Sequence[ResultDict]) -> list[ResultDict]:
    """Migrate the results, so that an old run and an identical new one pool."""
    newest = max(result["format"] for result in results)
    if newest > FORMAT:
        raise InputError(
            f"A result has format {newest}, and this version reads formats up to "
            f"{FORMAT}. Upgrade trauma-exp to compare it."
        )
    return [migrated(dict(result)) for result in results]


def without_repeats(runs: Sequence[Run]) -> tuple[list[Run], list[str]]:
    """Keep the last run of each case, method and seed, with a warning if there were others."""
    last = {(run.instance, run.setting, run.method, run.seed): run for run in runs}
    kept = {id(run) for run in last.values()}
    repeated = list(dict.fromkeys(_name(run) for run in runs if id(run) not in kept))
    if not repeated:
        return list(runs), []
    more = f"; and {len(repeated) - _EXAMPLES} more" if len(repeated) > _EXAMPLES else ""
    listed = "; ".join(repeated[:_EXAMPLES]) + more
    return list(last.values()), [f"Some runs appear more than once, and the last counts: {listed}."]


def _name(run: Run) -> str:
    case = f"{run.instance.label} {run.setting.label}".strip()
    return f"{run.method.label} on {case} with seed {run.seed}"
