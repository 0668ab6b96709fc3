"""Which of a plan's choices matter, and how much, by the other plans that were found."""

from collections import Counter

from trauma_exp._methods.results.result import Alternative, Result, gain_over
from trauma_exp._problem.plan import Plan
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._reports.wording.phrases import counted, listed
from trauma_exp._reports.wording.terms import floors_in_words, names_of

WORSE, _SMALL, _UNCERTAIN, _NO_WORSE = "worse", "slightly worse", "perhaps worse", "no worse"
_OF_CENTERS = {
    WORSE: "It matters to have {}.",
    _SMALL: "Doing without {} loses only a little.",
    _UNCERTAIN: "The loss without {} may be chance.",
    _NO_WORSE: "A plan without {} does as well.",
}


def other_plans(result: Result, kind: str) -> list[Alternative]:
    """Return the alternatives of one kind: the most needed center first, or else the best plan."""
    others = [other for other in result.alternatives if other.kind == kind]
    is_best_first = kind != "without_center"
    return sorted(others, key=lambda o: gain_over(o.result, result).mean, reverse=is_best_first)


def verdict_on(other: Alternative, result: Result) -> str:
    """Say how the other plan compares with the answer. Small and uncertain are different things."""
    gain = gain_over(other.result, result)
    if misses_floors(other, result):
        return WORSE
    if gain.mean >= 0:
        return _NO_WORSE
    if gain.interval and not gain.is_clear:
        return _UNCERTAIN
    return _SMALL if gains.is_small(gain) else WORSE


def misses_floors(other: Alternative, result: Result) -> bool:
    """Say whether the other plan is further from the floors, however many it serves in all."""
    return _over_floors(other.result) < _over_floors(result)


def how_it_differs(other: Alternative, result: Result) -> str:
    """Name the other plan's changes to the answer's centers, or else to its helicopters."""
    if other.plan.centers == result.plan.centers:
        return "; ".join(changes_in_words(result.case.instance, result.plan, other.plan))
    centers = Plan(result.plan.centers), Plan(other.plan.centers)
    changes = changes_in_words(result.case.instance, *centers)
    if other.plan.helicopters != result.plan.helicopters:
        changes.append("station the helicopters anew")
    return "; ".join(changes)


def what_matters(result: Result) -> str:
    """Say which centers the plan needs, or nothing if no other plans were asked for."""
    name, sentences = names_of(result.case.instance.centers), []
    centers = {str(o.center): verdict_on(o, result) for o in other_plans(result, "without_center")}
    for verdict, sentence in _OF_CENTERS.items():
        if names := [name[center] for center in centers if centers[center] == verdict]:
            sentences.append(sentence.format(listed(names)))
    if plans := Counter(verdict_on(other, result) for other in other_plans(result, "different")):
        found = listed(f"{plans[verdict]} {verdict}" for verdict in _OF_CENTERS if plans[verdict])
        sentences.append(f"Of {counted(plans.total(), 'other plan')}: {found}.")
    return " ".join(sentences)


def cost_of_floors(result: Result) -> str:
    """Say what the floors cost, or nothing if no plan without them was found."""
    for free in other_plans(result, "without_floors"):
        is_met = _over_floors(result) == 0
        return (
            f"On the days planned for, {floors_in_words(result.case.instance.problem)}. "
            f"{'' if is_met else 'No plan was found that does. '}The best plan found without that "
            f"rule {gains.effect(gain_over(free.result, result))}."
        )
    return ""


def _over_floors(result: Result) -> int:
    return result.in_sample.evaluation.rank.over_floors
