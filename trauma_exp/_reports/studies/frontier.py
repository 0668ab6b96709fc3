"""`study=frontier` in words."""

from collections import defaultdict
from collections.abc import Sequence

from trauma_exp._methods.studies.runner import TODAY, Stage
from trauma_exp._problem.case import problem_settings_of
from trauma_exp._problem.limits import cost_of
from trauma_exp._reports.studies.briefing import (
    Briefing,
    Curve,
    Line,
    Section,
    gain_of,
    more_or_fewer,
    size_of,
)
from trauma_exp._reports.wording.gains import achieves, level_in_words
from trauma_exp._reports.wording.phrases import amount, capitalized, counted, listed

# By setting: its axis, what more of it is, and the column of the gain over the rung below.
_WORDS = {
    "budget": ("budget, in the unit of the costs", "money", "less money"),
    "extra_budget": ("money on top of today's", "money", "less money"),
    "centers": ("centers allowed", "centers", "fewer centers"),
    "helicopters": ("helicopters allowed", "helicopters", "fewer helicopters"),
}
_CHAINED = (
    "Each row is the best plan found within its budget, with every site chosen afresh. So the rows "
    "are alternatives, not a building schedule. Each gain is over the next smaller budget. On "
    "held-out days, a larger budget can do a little worse by chance."
)


def frontier_briefing(stages: Sequence[Stage]) -> Briefing:
    """Say what each further step of the budget brings."""
    today = stages[0] if stages[0].name == TODAY else None
    rungs = stages[1:] if today else stages
    varied = [key for key in _WORDS if len({_value(stage, key) for stage in rungs}) > 1]
    first, last, more = rungs[0], rungs[-1], listed(_WORDS[key][1] for key in varied)
    lines = [Line(today, "Today", [_bought(today)], [None] * len(varied))] if today else []
    lines += [_line(stage, varied) for stage in rungs]
    series: dict[str, list[tuple[float, Stage]]] = defaultdict(list)
    for stage in rungs:
        series[_budget(stage, varied[1:]) or "best plan"].append((_value(stage, varied[0]), stage))
    answer = [_returns(rungs, key, varied) for key in varied]
    if today:
        answer.append(f"Today's network, {_bought(today)}, {achieves(today.quoted)}.")
    return Briefing(
        stages=stages,
        question=f"What would more {more} bring?",
        headline=f"With {_budget(first, varied)}, the best plan {achieves(first.quoted)}; "
        f"with {_budget(last, varied)}, {level_in_words(last.quoted)}",
        answer=answer,
        sections=[Section("Every budget", [_CHAINED], [_WORDS[key][2] for key in varied], lines)],
        curve=Curve(f"What more {more} would bring", _WORDS[varied[0]][0], series, today),
    )


def _value(stage: Stage, key: str) -> float:
    """Return the setting as it was given; counts that follow from the money are not what varies."""
    return problem_settings_of(stage.case).get(key) or 0


def _budget(stage: Stage, keys: Sequence[str]) -> str:
    if list(keys) in (["budget"], ["extra_budget"]):
        kind = "a budget" if keys[0] == "budget" else "an extra budget"
        return f"{kind} of {amount(_value(stage, keys[0]))}"
    return " and ".join(counted(int(_value(stage, key)), key.removesuffix("s")) for key in keys)


def _bought(stage: Stage) -> str:
    cost = cost_of(stage.case.instance, stage.plan)
    return size_of(stage) + ("" if cost is None else f" at a cost of {amount(cost)}")


def _below(stage: Stage, key: str) -> Stage | None:
    return next((s for s in stage.against if _value(s, key) < _value(stage, key)), None)


def _line(stage: Stage, varied: Sequence[str]) -> Line:
    label, bought = capitalized(_budget(stage, varied)), _bought(stage)
    gains = [gain_of(stage, lower) if (lower := _below(stage, key)) else None for key in varied]
    return Line(stage, label, [] if bought == label else [f"uses {bought}"], gains)


def _returns(rungs: Sequence[Stage], key: str, varied: Sequence[str]) -> str:
    """Word the first step and the last along one setting, with the other at its middle value."""
    others = [other for other in varied if other != key]
    levels = list(dict.fromkeys(_budget(stage, others) for stage in rungs))
    held = levels[len(levels) // 2]
    along = [stage for stage in rungs if _budget(stage, others) == held]
    steps = dict.fromkeys([(along[0], along[1]), (along[-2], along[-1])])
    return " ".join(
        capitalized(
            f"{f'with {held}, ' if held and not n else ''}going from {_budget(lower, [key])} to "
            f"{amount(_value(upper, key))} brings {more_or_fewer(upper, lower)}."
        )
        for n, (lower, upper) in enumerate(steps)
    )
