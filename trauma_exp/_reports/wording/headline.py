"""A result's leading figure, and the sentences that say how far to trust it."""

from trauma_exp._methods.results.findings import exact_share
from trauma_exp._methods.results.result import Result, Score
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._reports.wording.phrases import counted, per_hundred
from trauma_exp._reports.wording.terms import exact_percent, plan_size


def leading_score(result: Result) -> Score:
    """The one to quote, and the one whose calls are drawn."""
    return result.holdout or result.in_sample


def headline(result: Result) -> str:
    share = per_hundred(leading_score(result).r).removesuffix(".0")
    return f"{share} of every 100 patients reach a trauma center in time"


def in_time_means(instance: Instance) -> str:
    problem, roads = instance.problem, tables_of(instance).roads
    limit = f"within {problem.time_limit_min:g} minutes of the call"
    if not (roads and roads.unit == "min"):
        by_ground = f"within {problem.ground_radius_km:g} km by {'road' if roads else 'ground'}"
        limit = f"{by_ground}, or by helicopter {limit}" if len(instance.heliports) else by_ground
    return f"In time means at a center that has room, {limit}."


def days_of(result: Result, score: Score) -> str:
    """Such as "1,204 patients on 3 held-out days (2008-07-01 to 2008-07-03)"."""
    instance = score.evaluation.instance
    kind = "held-out day" if score is result.holdout else "in-sample day"
    # Calls drawn from places have made-up dates.
    dates = "" if tables_of(result.case.instance).places else f" ({_dates(instance)})"
    return f"{counted(len(instance.calls), 'patient')} on {counted(instance.days, kind)}{dates}"


def verdicts(result: Result) -> list[str]:
    """What follows the headline: how sure it is, and how it compares."""
    score = leading_score(result)
    ceiling = (
        f"No plan within the same budgets can pass {per_hundred(score.ceiling)} in 100 on these "
        "days. That ceiling is generous, so even the best plan may fall short of it."
    )
    sentences = [_trust(result), *_exactly(result), *_against_today(result)]
    return [*sentences, ceiling] if score.ceiling < 1 else sentences


def _trust(result: Result) -> str:
    score = leading_score(result)
    measured = f"That is measured on {days_of(result, score)}"
    if interval := score.evaluation.interval:
        measured += f", with a 95% interval of {' to '.join(map(per_hundred, interval))}"
    if result.holdout:
        return (
            f"{measured}. Held-out days play no part in making the plan. "
            f"It was made for {days_of(result, result.in_sample)}."
        )
    return (
        f"{measured}. No days were held out, so the figure is in-sample: "
        "a plan made for these days is likely to do worse on others."
    )


def _exactly(result: Result) -> list[str]:
    if (share := exact_share(result.in_sample.evaluation)) is None:
        return []
    return [
        f"The calls are only a sample. By the places' own weights, exactly {exact_percent(share)} "
        "are in reach of an open center: that is the figure to quote."
    ]


def _against_today(result: Result) -> list[str]:
    score, today = leading_score(result), result.case.today
    if today is None or score.today is None or score.gain is None:
        return []
    direction = "fewer" if score.gain < 0 else "more"
    text = (
        f"Today's plan serves {per_hundred(score.today.r)} in 100 in time on the same days, "
        f"so this plan serves {abs(100 * score.gain):.1f} {direction} in 100"
    )
    if interval := score.gain_interval:
        text += (
            f" (95% interval of the change: {100 * interval[0]:+.1f} to {100 * interval[1]:+.1f})"
        )
    if plan_size(today) != plan_size(result.plan):
        text += (
            f". They differ in size, so this is not like for like: today's plan has "
            f"{plan_size(today)}, and this one {plan_size(result.plan)}"
        )
    return [f"{text}."]


def _dates(instance: Instance) -> str:
    first, last = instance.calls.date.min(), instance.calls.date.max()
    if first == last:
        return str(first)
    is_unbroken = (last - first).astype(int) + 1 == instance.days
    return f"{first} to {last}" if is_unbroken else f"between {first} and {last}"
