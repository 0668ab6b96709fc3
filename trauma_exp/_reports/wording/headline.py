"""A result's leading figure, and the sentences that say how far to trust it."""

from trauma_exp._methods.results.findings import exact_share
from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.results.result import Result, Score
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.problem import CURVE, IN_TIME_GOAL, MINUTES
from trauma_exp._problem.simulation.value import only_counts_patients
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.phrases import counted, per_hundred
from trauma_exp._reports.wording.terms import exact_percent, ground_reach, plan_size

# By the goal. The figure goes in the braces.
HEADLINES = {
    IN_TIME_GOAL: "{} of every 100 patients could reach a trauma center in time",
    MINUTES: "Patients could reach a trauma center in {} minutes, on average",
    CURVE: "The trips that patients could make are worth {} on average, by your curve",
}


def headline(result: Result) -> str:
    """Return the one sentence that a result is quoted by, in the unit of its goal."""
    figure = gains.level(result.quoted.evaluation).removesuffix(".0")
    return HEADLINES[result.case.instance.problem.goal].format(figure)


def caution(instance: Instance) -> str:
    """Say that the figure is a model's, and how real trips are known to differ from it."""
    if not tables_of(instance).dispatch.carries_the_late:
        real = "In the paper's world, as here, trips are quick and sure; observed trips are slower."
    elif instance.problem.trip_spread:
        real = "It allows for trips that take more or less time than expected."
    else:
        real = "It takes every trip at its modeled minutes, and real trips scatter about them."
    return f"That is by this model; it is not a count of what happened. {real}"


def score_cards(result: Result) -> list[tuple[str, str, str]]:
    """Return the figures that lead a page, each as its title, its value and a note."""
    score, instance, show = result.quoted, result.case.instance, gains.level_in_words
    evaluation, problem, ceiling = score.evaluation, instance.problem, per_hundred(score.ceiling)
    interval = gains.level_interval(evaluation) or "calls on one day: no interval"
    cards = [
        (f"This plan, {'held-out' if result.holdout else 'in-sample'}", show(evaluation), interval)
    ]
    if (exact := exact_share(result.in_sample.evaluation)) is not None:
        cards.append(
            ("This plan, exactly", _of_100(exact), "of the places' weight, with no sample")
        )
    if score.today:
        cards.append(("Today's plan", show(score.today), plan_size(score.today.plan, instance)))
    if only_counts_patients(problem):
        cards.append(("Ceiling, same days", f"{ceiling} in 100", "for any plan within the budgets"))
    elif problem.trip_spread:
        cards.append(
            ("If no trip scattered", _of_100(score.r), f"in time; no plan passes {ceiling}")
        )
    if problem.goal != IN_TIME_GOAL:
        note = "with the scatter" if problem.trip_spread else f"no plan passes {ceiling}"
        cards.append(("In time", _of_100(evaluation.expected_r), note))
    if result.holdout:
        cards.append(
            (
                "This plan, in-sample",
                show(result.in_sample.evaluation),
                "on the days it was made for",
            )
        )
    return cards


def _of_100(share: float) -> str:
    return f"{per_hundred(share)} in 100"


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
        f"No plan within the same budgets can pass {per_hundred(score.ceiling)} in 100 in time "
        "on these days. That ceiling is generous, so even the best plan may fall short of it."
    )
    if result.case.instance.problem.trip_spread:
        ceiling += " It bounds the share in time if no trip scattered."
    sentences = [_what_was_measured(result), *_exactly(result), *_against_today(result)]
    return [*sentences, ceiling] if score.ceiling < 1 else sentences


def _what_was_measured(result: Result) -> str:
    score = result.quoted
    measured = f"That is simulated on {days_of(result, score)}"
    if interval := gains.level_interval(score.evaluation):
        measured += f", with a {interval}"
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
    gain = gains.effect(Gain.of(result.quoted.evaluation, today), result.case)
    text = f"On the same days, today's plan {gains.achieves(today)}. This plan {gain}."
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
