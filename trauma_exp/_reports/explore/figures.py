"""A plan's figures beside those of the run's own, as the page shows them."""

from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.results.result import Result, gain_over
from trauma_exp._reports.drawing.charts import Json
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._reports.wording.phrases import counted, per_hundred, points
from trauma_exp._reports.wording.remarks import cost_in_words, first_unmet
from trauma_exp._reports.wording.terms import plan_size

_MOST_REGIONS = 100


def figures_of(tried: Result, of_run: Result) -> Json:
    """Return what the page shows of a plan. Both results are of the same case."""
    case, plan, quoted = tried.case, tried.plan, tried.quoted.evaluation
    days = counted(quoted.instance.days, "held-out day" if case.holdout else "day")
    gain, before = gain_over(tried, of_run), of_run.quoted.evaluation
    against = (
        f"{gains.with_interval(gain)} against the run's plan, which has {gains.level(before)}."
    )
    return {
        "r": tried.r,
        "holdout_r": tried.holdout and tried.holdout.r,
        "share": gains.level(quoted),
        "gain": gain.mean,
        "against": "This is the run's plan." if plan == of_run.plan else against,
        "about": [
            f"{plan_size(plan)}; {counted(len(quoted.instance.calls), 'patient')} on {days}.",
            *(
                [_planned_for(tried.in_sample.evaluation, of_run.in_sample.evaluation)]
                if case.holdout
                else []
            ),
            cost_in_words(case.instance, plan),
        ],
        "unmet": first_unmet(tried.unmet),
        "changes": changes_in_words(case.instance, of_run.plan, plan),
        "regions": _regions(quoted, before) if quoted.instance.calls.region else [],
    }


def _planned_for(tried: Evaluation, of_run: Evaluation) -> str:
    change = "" if tried.plan == of_run.plan else f" ({gains.signed(Gain.of(tried, of_run))})"
    return f"On the days planned for: {gains.level(tried)} in 100{change}."


def _regions(tried: Evaluation, of_run: Evaluation) -> list[Json]:
    """Return a row for each region or, of very many, for those that change most.

    Those that the run's plan serves worst come first, so that rows stay where they are.
    """
    table = (
        tried.by_region().assign(before=of_run.by_region()["r"]).sort_values(["before", "region"])
    )
    table["gain"] = table["r"] - table["before"]
    shown = table["gain"].abs().rank(method="first", ascending=False) <= _MOST_REGIONS
    return [
        {
            "name": row["region"],
            "patients": f"{row['calls']:,}",
            "share": f"{per_hundred(row['r'])}%",
            "change": points(row["gain"]) if round(row["gain"], 3) else "",
            "gain": row["gain"],
        }
        for row in table[shown].to_dict("records")
    ]
