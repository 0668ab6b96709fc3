"""Which of a plan's choices matter, and which are a toss-up, by the other plans that were found."""

from trauma_exp._methods.results.result import Alternative, Result, gain_over
from trauma_exp._problem.plan import Plan
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._reports.wording.phrases import counted, listed
from trauma_exp._reports.wording.terms import floors_in_words, names_of


def other_plans(result: Result, kind: str) -> list[Alternative]:
    """Return the alternatives of one kind: the most needed center first, or else the best plan."""
    others = [other for other in result.alternatives if other.kind == kind]
    is_best_first = kind != "without_center"
    return sorted(others, key=lambda o: gain_over(o.result, result).mean, reverse=is_best_first)


def is_worse(other: Alternative, result: Result) -> bool:
    """Say whether the other plan is worse than the answer by enough to matter."""
    gain = gain_over(other.result, result)
    is_sure = gain.is_clear or gain.interval is None
    return misses_floors(other, result) or (gain.mean < 0 and is_sure and not gains.is_small(gain))


def misses_floors(other: Alternative, result: Result) -> bool:
    """Say whether the other plan is further from the floors, however many it serves in all."""
    return _over_floors(other.result) < _over_floors(result)


def how_it_differs(other: Alternative, result: Result) -> str:
    """Name the other plan's changes to the answer's centers."""
    centers = Plan(result.plan.centers), Plan(other.plan.centers)
    changes = changes_in_words(result.case.instance, *centers)
    if other.plan.helicopters != result.plan.helicopters:
        changes.append("station the helicopters anew")
    return "; ".join(changes)


def what_matters(result: Result) -> str:
    """Say which centers the plan needs, or nothing if no other plans were asked for."""
    name, sentences = names_of(result.case.instance.centers), []
    needed = {str(o.center): is_worse(o, result) for o in other_plans(result, "without_center")}
    if firm := [name[center] for center in needed if needed[center]]:
        sentences.append(f"It matters to have {listed(firm)}.")
    if loose := [name[center] for center in needed if not needed[center]]:
        sentences.append(f"A toss-up, since a plan without is not clearly worse: {listed(loose)}.")
    if plans := other_plans(result, "different"):
        close = sum(not is_worse(other, result) for other in plans)
        sentences.append(
            f"Of {counted(len(plans), 'plan')} with other centers, {close or 'none'} "
            f"{'do' if close > 1 else 'does'} as well, or nearly."
        )
    return " ".join(sentences)


def cost_of_floors(result: Result) -> str:
    """Say what the floors cost, or nothing if no plan without them was found."""
    for free in other_plans(result, "without_floors"):
        is_met = _over_floors(result) == 0
        return (
            f"On the days planned for, {floors_in_words(result.case.instance.problem)}. "
            f"{'' if is_met else 'No plan was found that does. '}The best plan found without that "
            f"rule serves {gains.more_or_fewer(gain_over(free.result, result))}."
        )
    return ""


def _over_floors(result: Result) -> int:
    return result.in_sample.evaluation.rank.over_floors
