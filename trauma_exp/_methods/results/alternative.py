"""Another plan that a solver sets beside its answer."""

from dataclasses import dataclass
from typing import Any

from trauma_exp._methods.results.evaluation import Evaluation, gain_interval
from trauma_exp._problem.plan import Plan

KINDS = ("different", "without_center", "without_floors")


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """A plan beside the answer, and what choosing it would lose.

    Attributes:
        kind: `different`; `without_center`, the best found with one center closed; or
            `without_floors`, the best found if no floor held.
        center: The id of that closed center; otherwise None.
        plan: The plan.
        r: Its share in time, on the calls planned for.
        holdout_r: The same on the held-out calls; None if there are none.
        loss: The answer's r less its own, held out if possible. Below 0 it is a gain.
        loss_interval: 95% for the loss, paired by day; None for one day.
    """

    kind: str
    center: str | None
    plan: Plan
    r: float
    holdout_r: float | None
    loss: float
    loss_interval: tuple[float, float] | None


def weighed(
    kind: str, center: str | None, own: list[Evaluation], answer: list[Evaluation]
) -> Alternative:
    """Each list is in-sample and then, if there are such calls, held out."""
    return Alternative(
        kind=kind,
        center=center,
        plan=own[0].plan,
        r=own[0].r,
        holdout_r=own[1].r if len(own) > 1 else None,
        loss=answer[-1].r - own[-1].r,
        loss_interval=gain_interval(answer[-1], own[-1]),
    )


def alternative_dict(alternative: Alternative) -> dict[str, Any]:
    interval = alternative.loss_interval
    return vars(alternative) | {
        "plan": alternative.plan.to_dict(),
        "loss_interval": interval and list(interval),
    }
