"""The content of `study.csv`. Its columns are a promise: add to them, and rename none."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.results.score import Score
from trauma_exp._methods.studies.runner import TODAY, Stage
from trauma_exp._problem.case import problem_settings_of
from trauma_exp._problem.limits import cost_of
from trauma_exp._reports.studies.briefing import changes_between

_SETTINGS = ("max_changes", "budget", "centers", "helicopters")


def study_table(stages: Sequence[Stage]) -> pd.DataFrame:
    """Return a row for each stage and each stage that it is compared with."""
    return pd.DataFrame(
        _record(stage, before) for stage in stages for before in stage.against or [None]
    )


def _record(stage: Stage, before: Stage | None) -> dict[str, Any]:
    given = {} if stage.name == TODAY else problem_settings_of(stage.case)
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
        **_figures("", stage.result.in_sample, before.result.in_sample if before else None),
        **_figures("holdout_", stage.result.holdout, before.result.holdout if before else None),
        "run": stage.run,
    }


def _figures(prefix: str, score: Score | None, before: Score | None) -> dict[str, Any]:
    if score is None:
        return {}
    gain = before and Gain.in_r(score.evaluation, before.evaluation)
    low, high = gain.interval if gain and gain.interval else (None, None)
    figures = {"r": score.r, "gain": gain and gain.mean, "gain_low": low, "gain_high": high}
    return {prefix + name: value for name, value in (figures | score.evaluation.counts).items()}
