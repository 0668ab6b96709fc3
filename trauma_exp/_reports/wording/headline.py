"""A result's leading figure, and the sentences that say how far to trust it."""

from trauma_exp._methods.results.findings import exact_share
from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.results.result import Result, Score
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.phrases import counted, per_hundred
from trauma_exp._reports.wording.terms import exact_percent, ground_reach, plan_size


def headline(result: Result) -> str:
    """Return the one sentence that a result is quoted by."""
    share = per_hundred(result.quoted.r).removesuffix(".0")
    return f"{share} of every 100 patients reach a trauma center in time"


def in_time_means(instance: Instance) -> str:
    """Return the sentence that says what "in time" means for these patients."""
    ground, limit = tables_of(instance).ground, instance.problem.time_limit_min
    within = f"within {limit:g} minutes of the call"
    if not ground.has_minutes:
        by_ground = f"within {ground_reach(ground)} by {'road' if ground.roads else 'ground'}"
        within = f"{by_ground}, or by helicopter {within}" if len(instance.heliports) else by_ground
    return f"In time means at a center that has room, {within}."


def days_of(result: Result, score: Score) -> str:
    """Name a score's days, as in "1,204 patients on 3 held-out days (2008-07-01 to 2008-07-03)"."""
    instance = score.evaluation.instance
    kind = "held-out day" if score is result.holdout else "in-sample day"
    # Calls drawn from places have made-up dates.
    dates = "" if tables_of(result.case.instance).places else f" ({_dates(instance)})"
    return f"{counted(len(instance.calls), 'patient')} on {counted(instance.days, kind)}{dates}"


def how_far_to_trust(result: Result) -> list[str]:
    """Return the sentences that say how sure the headline is, and how it compares."""
    score = result.quoted
    ceiling = (
        f"No plan within the same budgets can pass {per_hundred(score.ceiling)} in 100 on these "
        "days. That ceiling is generous, so even the best plan may fall short of it."
    )
    sentences = [_what_was_measured(result), *_exactly(result), *_against_today(result)]
    return [*sentences, ceiling] if score.ceiling < 1 else sentences


def _what_was_measured(result: Result) -> str:
    score = result.quoted
    measured = f"That is measured on {days_of(result, score)}"
    if interval := score.evaluation.interval:
        measured += f", with a {gains.share_interval(interval)}"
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
    if (today := result.quoted.today) is None:
        return []
    gain = gains.more_or_fewer(Gain.of(result.quoted.evaluation, today))
    text = (
        f"Today's plan serves {gains.level(today)} in 100 in time on the same days, "
        f"so this plan serves {gain}."
    )
    if plan_size(today.plan) != plan_size(result.plan):
        text += (
            f" They differ in size, so this is not like for like: today's plan has "
            f"{plan_size(today.plan, today.instance)}, and this one "
            f"{plan_size(result.plan, today.instance)}."
        )
    return [text]


def _dates(instance: Instance) -> str:
    first, last = instance.calls.date.min(), instance.calls.date.max()
    if first == last:
        return str(first)
    is_unbroken = (last - first).astype(int) + 1 == instance.days
    return f"{first} to {last}" if is_unbroken else f"between {first} and {last}"
