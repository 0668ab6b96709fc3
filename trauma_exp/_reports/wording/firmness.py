"""Which of a plan's choices matter, and which are a toss-up, by the other plans that were found."""

from typing import NamedTuple

from trauma_exp._methods.results.evaluation import Evaluation, simulate
from trauma_exp._methods.results.result import Alternative, Result
from trauma_exp._problem.floors import floors_set
from trauma_exp._problem.plan import Plan
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._reports.wording.headline import leading_score
from trauma_exp._reports.wording.phrases import counted, listed, per_hundred
from trauma_exp._reports.wording.terms import floors_in_words, names_of

# Another seed of the search moves r by some tenths of a point, so a smaller loss shows nothing.
LEAST_LOSS = 0.005


class OtherPlan(NamedTuple):
    """A row of the report: what a committee gets if it decides otherwise."""

    without: str  # the name of the center that it must do without; empty for just another plan
    changes: str
    r: float
    gain: float  # against the answer, so mostly below 0
    gain_interval: tuple[float, float] | None
    misses_floors: bool  # by more patients than the answer does

    @property
    def matters(self) -> bool:
        """Whether it is clearly worse than the answer."""
        is_sure = self.gain_interval is None or self.gain_interval[1] < 0
        return self.misses_floors or (self.gain <= -LEAST_LOSS and is_sure)


def other_plans(result: Result, kind: str) -> list[OtherPlan]:
    """Those of one kind of `Alternative`: the dearest center first, or else the best plan first."""
    rows = [_row(result, other) for other in result.alternatives if other.kind == kind]
    return sorted(rows, key=lambda row: row.gain if row.without else -row.gain)


def what_matters(result: Result) -> str:
    """Empty unless other plans were asked for."""
    sentences, centers = [], other_plans(result, "without_center")
    if firm := [row.without for row in centers if row.matters]:
        sentences.append(f"It matters to have {listed(firm)}.")
    if loose := [row.without for row in centers if not row.matters]:
        sentences.append(f"A toss-up, since a plan without is not clearly worse: {listed(loose)}.")
    if plans := other_plans(result, "different"):
        close = sum(not row.matters for row in plans)
        sentences.append(
            f"Of {counted(len(plans), 'plan')} with other centers, {close or 'none'} "
            f"{'do' if close > 1 else 'does'} as well, or nearly."
        )
    return " ".join(sentences)


def cost_of_floors(result: Result) -> str:
    """Empty unless a plan without them was found too."""
    for free in other_plans(result, "without_floors"):
        floors = floors_in_words(result.case.instance.problem)
        answer = result.in_sample.evaluation
        is_met = answer.rank.over_floors == 0
        subject = "That" if is_met else "No plan was found that does. Coming this close"
        cost = f"{subject} costs nothing"
        if free.gain > 0:
            cost = f"{subject} costs {per_hundred(free.gain)} in 100"
            if free.gain_interval:
                cost += " (95% interval: {:.1f} to {:.1f})".format(
                    *(100 * end for end in free.gain_interval)
                )
        return (
            f"On the days planned for, {floors}. {cost}: the best plan found without that rule "
            f"serves {per_hundred(free.r)}, and this one {per_hundred(leading_score(result).r)}."
        )
    return ""


def _row(result: Result, other: Alternative) -> OtherPlan:
    instance, interval = result.case.instance, other.loss_interval
    changes = changes_in_words(instance, Plan(result.plan.centers), Plan(other.plan.centers))
    if other.plan.helicopters != result.plan.helicopters:
        changes.append("station the helicopters anew")
    return OtherPlan(
        without=names_of(instance.centers)[other.center] if other.center else "",
        changes="; ".join(changes),
        r=other.r if other.holdout_r is None else other.holdout_r,
        gain=-other.loss,
        gain_interval=interval and (-interval[1], -interval[0]),
        misses_floors=_misses_floors(other.plan, result.in_sample.evaluation),
    )


def _misses_floors(plan: Plan, answer: Evaluation) -> bool:
    """Such a plan may well serve more patients in all, and is still no choice."""
    instance = answer.instance
    if not floors_set(instance.problem):
        return False
    return simulate(instance, plan, "compiled").rank.over_floors < answer.rank.over_floors
