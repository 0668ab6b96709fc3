"""The content of `study.csv`. Its columns are a promise: add to them, and rename none."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._methods.studies.study import TODAY, Gain, Stage
from trauma_exp._problem.case import problem_settings_of
from trauma_exp._problem.limits import cost_of
from trauma_exp._reports.studies.briefing import changes_between

_SETTINGS = ("max_changes", "budget", "centers", "helicopters")


def study_table(stages: Sequence[Stage]) -> pd.DataFrame:
    """A row for each stage and each stage that it is compared with."""
    return pd.DataFrame(
        _record(stage, before) for stage in stages for before in stage.against or [None]
    )


def _record(stage: Stage, before: Stage | None) -> dict[str, Any]:
    given = {} if stage.name == TODAY else problem_settings_of(stage.case)
    held_out = _scores(stage.holdout, before.holdout if before else None) if stage.holdout else {}
    return {
        "step": stage.name,
        "against": before and before.name,
        "changes": before and "; ".join(changes_between(before, stage)),
        "instance": stage.case.name,
        "synthetic": bool(stage.case.synthetic),
        **{f"problem_{name}": given.get(name) for name in _SETTINGS},
        "centers": len(stage.plan.centers),
        "helicopters": stage.plan.fleet,
        "cost": cost_of(stage.case.instance, stage.plan),
        **_scores(stage.in_sample, before.in_sample if before else None),
        **{f"holdout_{name}": value for name, value in held_out.items()},
        "run": stage.run,
    }


def _scores(evaluation: Evaluation, before: Evaluation | None) -> dict[str, Any]:
    gain = Gain.of(evaluation, before) if before else None
    low, high = gain.interval if gain and gain.interval else (None, None)
    figures = {"r": evaluation.r, "gain": gain and gain.mean, "gain_low": low, "gain_high": high}
    return figures | evaluation.counts
