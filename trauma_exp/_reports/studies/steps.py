"""The changes to today's network in words, numbered by what each gains."""

import re
from collections.abc import Sequence

from trauma_exp._methods.results.result import Result, gain_over
from trauma_exp._methods.studies.steps import Step
from trauma_exp._problem.limits import cost_of
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._reports.wording.phrases import amount, capitalized


def for_outsiders(change: str) -> str:
    """Say what it is that opens, which the words of a change leave to their page."""
    return re.sub("^open ", "open a trauma center at ", change)


def step_in_words(step: Step) -> str:
    """Word what is to be done, with the patients that a new center would get."""
    instance, planned = step.after.case.instance, step.after.in_sample.evaluation
    real = None if step.after.case.synthetic else planned  # made-up calls give no count a year
    (words,) = changes_in_words(instance, step.before.plan, step.after.plan, real)
    return capitalized(for_outsiders(words))


def step_gain_in_words(step: Step) -> str:
    """Word what the step adds to those before it."""
    return gains.more_or_fewer(gain_over(step.after, step.before), step.after.case)


def what_else(today: Result, steps: Sequence[Step], end: Result) -> list[str]:
    """Say what the plan closes besides, and what it costs. Each is left out if there is none."""
    instance, reduced, sentences = end.case.instance, steps[0].before if steps else end, []
    budget = instance.problem.budget
    if closings := changes_in_words(instance, today.plan, reduced.plan):
        why = "The plan also has you" if budget is None else "To stay within the budget,"
        effect = gains.effect(gain_over(reduced, today))
        sentences.append(f"{why} {'; '.join(closings)}. By itself, that {effect}.")
    if budget is not None:
        before, after = (amount(cost_of(instance, each.plan) or 0) for each in (today, end))
        sentences.append(
            f"The budget is {amount(budget)}. Today's network costs {before}, and this one {after}."
        )
    return sentences
