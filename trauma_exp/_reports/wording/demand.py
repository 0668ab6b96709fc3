"""The days that the solver saw, in words: how they were drawn, or that drawing them may help."""

from trauma_exp._methods.results.result import Result
from trauma_exp._problem.instance import tables_of
from trauma_exp._reports.wording.phrases import counted

_SHORT_LOG_CALLS = 2000


def planned_on(result: Result) -> str:
    """Describe the drawn days or, after a solve on a short log, suggest them."""
    instance = result.case.instance
    if not (drawn := result.drawn):
        is_short = len(instance.calls) < _SHORT_LOG_CALLS and not tables_of(instance).places
        return (
            f"Only {counted(len(instance.calls), 'call')}, so the plan may fit their luck. "
            "Try demand=smoothed, which plans on many days drawn from a model of them."
        ) * (is_short and "solver" in result.choices)
    moved = f", each moved by about {drawn['mean_step_km']:.1f} km" * bool(drawn["mean_step_km"])
    if (variation := drawn["daily_variation"]) is None:
        volumes = "Their daily volume varies as the log's does."
    else:
        volumes = f"Their daily volume is assumed to vary by {variation:.0%}."
    return (
        f"{counted(drawn['calls'], 'synthetic call')} on {counted(drawn['days'], 'day')}, drawn "
        f"from the calls planned for{moved}. {volumes} No figure here is of the drawn calls."
    )
