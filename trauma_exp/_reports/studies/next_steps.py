"""`study=next_steps` in words."""

from collections.abc import Iterator, Sequence

from trauma_exp._methods.results.changes import single_changes
from trauma_exp._methods.studies.runner import Stage
from trauma_exp._methods.studies.steps import Step, steps_between
from trauma_exp._problem.instance import own_counts
from trauma_exp._reports.studies.briefing import (
    Briefing,
    Curve,
    Line,
    Section,
    gain_of,
    more_or_fewer,
    size_of,
)
from trauma_exp._reports.studies.steps import step_gain_in_words, step_in_words, what_else
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._reports.wording.gains import achieves, level
from trauma_exp._reports.wording.phrases import counted, listed, named

_WHAT_COUNTS = (
    "A change is to open a trauma center at a hospital, even in place of another, or to add or "
    "move a helicopter. Closing a center is not counted. Each row is the best plan found with that "
    "many changes to today's network, so a later row need not contain an earlier one."
)
_MOST_REGIONS, _LEAST_SHIFT = 3, 0.01  # that are named; of a region's r


def next_steps_briefing(stages: Sequence[Stage]) -> Briefing:
    """Say which changes to make, and what each further one brings."""
    today, *later = stages
    best = later[-1]
    steps = steps_between(today.result, best.result)
    lines = [Line(today, "Today", [size_of(today)], [None, None])]
    lines += [
        Line(
            stage,
            counted(_allowed(stage), "change"),
            _details(today, stage),
            [gain_of(stage, today), gain_of(stage, stage.against[-1])],
        )
        for stage in later
    ]
    points = [(0.0, today), *((_allowed(stage), stage) for stage in later)]
    return Briefing(
        stages=stages,
        question="What are the best next steps?",
        headline=_headline(today, best, len(steps)),
        steps=[f"{step_in_words(step)}: {step_gain_in_words(step)}" for step in steps],
        answer=_answer(today, later, steps),
        sections=[Section("Step by step", [_WHAT_COUNTS], ["today", "the row above"], lines)],
        advice=_how_to_hold_the_size(today) if _grows_for_free(today, best) else "",
        curve=Curve("What each further change brings", "changes allowed", {"best plan": points}),
        mapped=best,
    )


def _details(today: Stage, stage: Stage) -> list[str]:
    """List the changes that count, and then in one line what is only closed or taken away."""
    instance, plan = stage.case.instance, today.plan
    for change in single_changes(instance, today.plan, stage.plan):
        plan = change.applied_to(plan) if change.target else plan
    closings = "; ".join(changes_in_words(instance, plan, stage.plan))
    counted_changes = changes_in_words(instance, today.plan, plan)
    return counted_changes + [f"not counted: {closings}"] * bool(closings) or ["no change helps"]


def _allowed(stage: Stage) -> int:
    return stage.case.instance.problem.max_changes or 0


def _headline(today: Stage, best: Stage, made: int) -> str:
    if best.plan == today.plan:
        allowed = counted(_allowed(best), "change")
        return f"With up to {allowed}, no plan was found that does better than today's"
    changes = counted(made, "change") if made else "nothing added"
    return f"With {changes}, the network {achieves(best.quoted)}; today, {level(today.quoted)}"


def _answer(today: Stage, later: Sequence[Stage], steps: Sequence[Step]) -> list[str]:
    first, best = later[0], later[-1]
    answer = what_else(today.result, steps, best.result)
    if best.plan == today.plan:
        return [f"Today's network {achieves(today.quoted)}.", *answer]
    answer += [f"In all, that is {more_or_fewer(best, today)}.", *_of_regions(today, best)]
    if first is not best and first.plan not in (today.plan, *(s.after.plan for s in steps)):
        answer.append(
            f"With room for only {counted(_allowed(first), 'change')}, the best is another: "
            f"{'; '.join(_details(today, first))}. That is {more_or_fewer(first, today)}."
        )
    if _grows_for_free(today, best):
        answer.append("Money is not counted: a new center is one change, like a helicopter.")
    return answer


def _of_regions(today: Stage, best: Stage) -> Iterator[str]:
    """Name the regions that gain the most patients, and those that lose the most."""
    before, after = (stage.quoted.by_region().set_index("region") for stage in (today, best))
    shift = after["r"] - before["r"]
    for sign, words in (1, "The most patients are gained in"), (-1, "Fewer are in time in"):
        patients = (sign * shift * after["calls"])[sign * shift >= _LEAST_SHIFT]
        regions = [
            f"{named(name)} (from {100 * before['r'][name]:.0f} to {100 * after['r'][name]:.0f} "
            "in 100)"
            for name in patients.nlargest(_MOST_REGIONS).index
        ]
        if regions and len(after) > 1:
            yield f"{words} {listed(regions)}."


def _grows_for_free(today: Stage, best: Stage) -> bool:
    grows = len(best.plan.centers) > len(today.plan.centers) or best.plan.fleet > today.plan.fleet
    return grows and best.case.instance.problem.budget is None


def _how_to_hold_the_size(today: Stage) -> str:
    centers, helicopters = own_counts(today.case.instance, today.plan)
    return (
        f"To allow only swaps and moves, add problem.centers={centers} "
        f"problem.helicopters={helicopters}. To count money, set problem.budget."
    )
