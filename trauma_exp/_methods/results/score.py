"""A plan's figures on one set of calls."""

from dataclasses import dataclass
from typing import Any

from trauma_exp._methods.results import findings, journeys
from trauma_exp._methods.results.evaluation import Evaluation, trips_of
from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.results.observed import agreement_of
from trauma_exp._problem.instance import tables_of


@dataclass(frozen=True, eq=False)
class Score:
    """The plan on one set of calls, beside what is possible there and what today's plan does.

    Attributes:
        evaluation: The plan's simulation.
        ceiling: No plan within the budgets has a higher r on these calls.
        today: The simulation of today's plan on the same calls, if there is one.
        ceiling_kind: What the ceiling counts: `reach` (sites and beds), `fleet` (the number
            of helicopters too), `helicopters` (overlapping
            missions too) or `blocks` (the same, by blocks of days).
    """

    evaluation: Evaluation
    ceiling: float
    today: Evaluation | None = None
    ceiling_kind: str = "reach"

    @property
    def r(self) -> float:
        """The share of these patients in time, from 0 to 1."""
        return self.evaluation.r

    @property
    def gain(self) -> float | None:
        """The plan's r less that of today's plan; None without today's plan."""
        return self.r - self.today.r if self.today else None

    @property
    def gain_interval(self) -> tuple[float, float] | None:
        """The 95% interval of the gain, paired by day; None without a gain, or for one day."""
        return Gain.in_r(self.evaluation, self.today).interval if self.today else None

    def _to_dict(self) -> dict[str, Any]:
        evaluation, instance = self.evaluation, self.evaluation.instance
        trips, halves = trips_of(evaluation), findings.day_and_night(evaluation)
        agreement = agreement_of(instance)
        today = self.today and {
            "r": self.today.r,
            "gain": self.gain,
            "gain_interval": self.gain_interval and list(self.gain_interval),
        }
        return {
            "calls": len(instance.calls),
            "days": instance.days,
            "first_day": str(instance.calls.date.min()),
            "last_day": str(instance.calls.date.max()),
            "fingerprint": tables_of(instance).fingerprint,
            "r": self.r,
            "interval": evaluation.interval and list(evaluation.interval),
            "ceiling": self.ceiling,
            **evaluation.counts,
            "today": today,
            "ceiling_kind": self.ceiling_kind,
            "r_day": halves.day if halves.by_sun else None,
            "r_night": halves.night if halves.by_sun else None,
            "exact_share": findings.exact_share(evaluation),
            "minutes_to_care": journeys.minutes_to_care(instance, trips),
            "flown_in_ground_reach": journeys.flown_in_ground_reach(instance, trips),
            "observed": agreement and agreement.to_dict(),
        }
