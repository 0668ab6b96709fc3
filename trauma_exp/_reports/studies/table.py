"""The content of `study.csv`. Its columns are a promise: add to them, and rename none."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.results.metrics import GOAL_FIGURES
from trauma_exp._methods.results.score import Score
from trauma_exp._methods.studies.runner import TODAY, Stage
from trauma_exp._problem.case import problem_settings_of
from trauma_exp._problem.limits import cost_of
from trauma_exp._reports.studies.briefing import changes_between

_SETTINGS = ("max_changes", "budget", "extra_budget", "centers", "helicopters")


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
    figures = {"r": score.r, **_gain("gain", Gain.in_r, score, before), **score.evaluation.counts}
    figures |= {name: getattr(score, name) for name in GOAL_FIGURES}
    figures |= _gain("value_gain", Gain.in_value, score, before)
    return {prefix + name: value for name, value in figures.items()}


def _gain(
    name: str, measure: Callable[[Evaluation, Evaluation], Gain], score: Score, before: Score | None
) -> dict[str, Any]:
    return gain_columns(name, measure(score.evaluation, before.evaluation) if before else None)


def gain_columns(name: str, gain: Gain | None) -> dict[str, Any]:
    """Return a gain and the ends of its interval as three columns."""
    low, high = gain.interval if gain and gain.interval else (None, None)
    return {name: gain.mean if gain else None, f"{name}_low": low, f"{name}_high": high}
