"""`study=next_steps` in words."""

from collections.abc import Sequence

from trauma_exp._methods.studies.study import Stage
from trauma_exp._reports.drawing.words import plan_size
from trauma_exp._reports.studies.briefing import (
    Briefing,
    Curve,
    Line,
    Section,
    capitalized,
    changes_between,
    gain_of,
    in_hundred,
    more_or_fewer,
)
from trauma_exp._reports.style.phrases import counted

_WHAT_COUNTS = (
    "A change is to open a center, even in place of another, or to add or move a helicopter. Each "
    "row is the best plan found with that many changes to today's network, so a later row need "
    "not contain an earlier one."
)


def brief_next_steps(stages: Sequence[Stage]) -> Briefing:
    today, *later = stages
    best, steps = later[-1], changes_between(today, later[-1])
    lines = [Line(today, "Today", [plan_size(today.plan)], [None, None])]
    lines += [
        Line(
            stage,
            counted(_allowed(stage), "change"),
            changes_between(today, stage) or ["no change helps"],
            [gain_of(stage, today), gain_of(stage, stage.against[-1])],
        )
        for stage in later
    ]
    points = [(0.0, today), *((_allowed(stage), stage) for stage in later)]
    return Briefing(
        question="What are the best next steps?",
        headline=_headline(today, best),
        steps=[capitalized(step) for step in steps],
        answer=_answer(today, later),
        sections=[Section("Step by step", [_WHAT_COUNTS], ["today", "the row above"], lines)],
        curve=Curve("What each further change brings", "changes allowed", {"best plan": points}),
        mapped=best,
    )


def _allowed(stage: Stage) -> int:
    return stage.case.instance.problem.max_changes or 0


def _headline(today: Stage, best: Stage) -> str:
    changes = counted(_allowed(best), "change")
    if best.plan == today.plan:
        return f"With up to {changes}, no plan was found that does better than today's"
    return (
        f"With {changes}, {in_hundred(best)} of every 100 patients reach a trauma center in time; "
        f"today, {in_hundred(today)}"
    )


def _answer(today: Stage, later: Sequence[Stage]) -> list[str]:
    first, best = later[0], later[-1]
    if best.plan == today.plan:
        return [f"Today's network brings {in_hundred(today)} in 100 to a center in time."]
    answer = [f"That is {more_or_fewer(best, today)}."]
    if first is not best and first.plan != today.plan:
        answer.append(
            f"With only {counted(_allowed(first), 'change')}, "
            f"{'; '.join(changes_between(today, first))}: {more_or_fewer(first, today)}."
        )
    grows = len(best.plan.centers) > len(today.plan.centers) or best.plan.fleet > today.plan.fleet
    if grows and best.case.instance.problem.budget is None:
        answer.append(
            "A new center counts as one change, like a helicopter, whatever it costs. To allow "
            f"only swaps and moves, add problem.centers={len(today.plan.centers)} "
            f"problem.helicopters={today.plan.fleet}; to count money, problem.budget."
        )
    return answer
