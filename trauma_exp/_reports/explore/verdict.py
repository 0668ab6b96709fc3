"""A plan's figures beside those of the run's own, as the page shows them."""

from collections.abc import Sequence

from trauma_exp._methods.results.evaluation import Evaluation, gain_interval
from trauma_exp._methods.results.findings import unmet_by
from trauma_exp._problem.case import Case
from trauma_exp._reports.drawing.charts import Json
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._reports.wording.phrases import counted, per_hundred, points
from trauma_exp._reports.wording.remarks import cost_in_words, first_unmet
from trauma_exp._reports.wording.terms import plan_size

_MOST_REGIONS = 100


def verdict(case: Case, tried: Sequence[Evaluation], of_run: Sequence[Evaluation]) -> Json:
    """Each holds the days to quote first, and the days planned for last."""
    plan, quoted = tried[0].plan, tried[0].instance
    days = counted(quoted.days, "held-out day" if case.holdout else "day")
    return {
        "r": tried[-1].r,
        "holdout_r": tried[0].r if case.holdout else None,
        "share": per_hundred(tried[0].r),
        "gain": tried[0].r - of_run[0].r,
        "against": _against(tried[0], of_run[0]),
        "about": [
            f"{plan_size(plan)}; {counted(len(quoted.calls), 'patient')} on {days}.",
            *([_planned_for(tried[-1], of_run[-1])] if case.holdout else []),
            cost_in_words(case.instance, plan),
        ],
        "unmet": first_unmet(unmet_by(tried[-1])),
        "changes": changes_in_words(case.instance, of_run[0].plan, plan),
        "regions": _regions(tried[0], of_run[0]) if quoted.calls.region else [],
    }


def _against(tried: Evaluation, of_run: Evaluation) -> str:
    if tried.plan == of_run.plan:
        return "This is the run's plan."
    text = f"{points(tried.r - of_run.r)} against the run's plan, which has {per_hundred(of_run.r)}"
    if interval := gain_interval(tried, of_run):
        text += f" (95% interval: {' to '.join(map(points, interval))})"
    return f"{text}."


def _planned_for(tried: Evaluation, of_run: Evaluation) -> str:
    change = "" if tried.plan == of_run.plan else f" ({points(tried.r - of_run.r)})"
    return f"On the days planned for: {per_hundred(tried.r)} in 100{change}."


def _regions(tried: Evaluation, of_run: Evaluation) -> list[Json]:
    """Those that the run's plan serves worst come first, so that rows stay where they are.
    Of very many, those that change most are shown."""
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
