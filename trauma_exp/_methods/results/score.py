"""A plan's figures on one set of calls."""

from dataclasses import dataclass
from typing import Any

from trauma_exp._methods.results import findings, journeys
from trauma_exp._methods.results.evaluation import (
    Evaluation,
    chances_of,
    minutes_of,
    trips_of,
    values_of,
)
from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.results.intervals import Interval, interval_of_mean
from trauma_exp._methods.results.metrics import GOAL_FIGURES
from trauma_exp._methods.results.observed import agreement_of
from trauma_exp._problem.instance import tables_of
from trauma_exp._support.arrays import Floats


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
    def value(self) -> float:
        """The mean value of these patients by `problem.goal`. At the defaults it is r."""
        return self.evaluation.value

    @property
    def expected_r(self) -> float:
        """The share in time once trips scatter by `problem.trip_spread`. Without one it is r."""
        return self.evaluation.expected_r

    @property
    def mean_minutes(self) -> float | None:
        """The mean minutes of all patients, or None under a rule that leaves the late ones."""
        return self.evaluation.mean_minutes

    @property
    def value_interval(self) -> Interval | None:
        """The 95% interval of `value`, with days as the sample; None for one day."""
        return self._interval(values_of(self.evaluation))

    @property
    def expected_r_interval(self) -> Interval | None:
        """The 95% interval of `expected_r`, with days as the sample; None for one day."""
        return self._interval(chances_of(self.evaluation))

    @property
    def mean_minutes_interval(self) -> Interval | None:
        """The 95% interval of `mean_minutes`; None without them, or for one day."""
        minutes = minutes_of(self.evaluation)
        return None if minutes is None else self._interval(minutes)

    @property
    def gain(self) -> float | None:
        """The plan's r less that of today's plan; None without today's plan."""
        return self.r - self.today.r if self.today else None

    @property
    def gain_interval(self) -> Interval | None:
        """The 95% interval of the gain, paired by day; None without a gain, or for one day."""
        return Gain.in_r(self.evaluation, self.today).interval if self.today else None

    @property
    def value_gain(self) -> float | None:
        """The plan's value less that of today's plan; None without today's plan."""
        return self.value - self.today.value if self.today else None

    @property
    def value_gain_interval(self) -> Interval | None:
        """The 95% interval of that gain, paired by day; None without it, or for one day."""
        return Gain.in_value(self.evaluation, self.today).interval if self.today else None

    def _interval(self, of_patients: Floats) -> Interval | None:
        return interval_of_mean(of_patients, self.evaluation.instance.calls.day)

    def _with_intervals(self, *names: str) -> dict[str, Any]:
        figures: dict[str, Any] = {}
        for name in names:
            interval = getattr(self, f"{name}_interval")
            figures |= {name: getattr(self, name), f"{name}_interval": interval and list(interval)}
        return figures

    def _to_dict(self) -> dict[str, Any]:
        evaluation, instance = self.evaluation, self.evaluation.instance
        trips, halves = trips_of(evaluation), findings.day_and_night(evaluation)
        agreement = agreement_of(instance)
        today = self.today and {
            **{name: getattr(self.today, name) for name in ("r", *GOAL_FIGURES)},
            **self._with_intervals("gain", "value_gain"),
        }
        return {
            "calls": len(instance.calls),
            "days": instance.days,
            "first_day": str(instance.calls.date.min()),
            "last_day": str(instance.calls.date.max()),
            "fingerprint": tables_of(instance).fingerprint,
            "r": self.r,
            "interval": evaluation.interval and list(evaluation.interval),
            **self._with_intervals(*GOAL_FIGURES),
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
