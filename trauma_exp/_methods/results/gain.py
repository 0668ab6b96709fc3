"""How much better one plan, or one method, does than another."""

from dataclasses import dataclass, replace
from typing import Self

from trauma_exp._methods.results.evaluation import Evaluation, chances_of, trips_of, values_of
from trauma_exp._methods.results.intervals import Interval, interval_of_gain
from trauma_exp._problem.problem import IN_TIME_GOAL
from trauma_exp._support.arrays import Bools, Floats


@dataclass(frozen=True)
class Gain:
    """A difference per patient. Above 0 is better, and below 0 is a loss.

    Attributes:
        mean: The difference, in the unit of the goal.
        interval: Its 95% interval, or None if the sample has only one member.
        goal: `in_time` for a share of all patients, `minutes` for minutes saved, or `curve` for the
            unit of the user's curve.
    """

    mean: float
    interval: Interval | None = None
    goal: str = IN_TIME_GOAL

    @staticmethod
    def of(after: Evaluation, before: Evaluation) -> "Gain":
        """The gain that pages quote, between two plans on the same calls, paired by day."""
        return _paired(after, quoted_values(after), quoted_values(before))

    @staticmethod
    def in_value(after: Evaluation, before: Evaluation) -> "Gain":
        """The one plan's value less the other's. Unlike `of`, it follows `problem.air_value`."""
        return _paired(after, values_of(after), values_of(before))

    @staticmethod
    def in_r(after: Evaluation, before: Evaluation) -> "Gain":
        """The one plan's r less the other's, which is what stored results call the gain."""
        gain = _paired(after, trips_of(after).in_time, trips_of(before).in_time)
        return replace(gain, goal=IN_TIME_GOAL)

    @property
    def is_clear(self) -> bool:
        """Whether there is an interval, and it leaves out zero."""
        return self.interval is not None and not self.interval[0] <= 0 <= self.interval[1]

    def __neg__(self) -> Self:
        """The same comparison the other way round."""
        ends = self.interval
        # Subtracted from zero, since a negated 0.0 would be stored as -0.0.
        return replace(self, mean=0 - self.mean, interval=ends and (0 - ends[1], 0 - ends[0]))


def quoted_values(evaluation: Evaluation) -> Floats:
    """Return what pages count each patient for. A share in time counts a flight in full."""
    is_share = evaluation.instance.problem.goal == IN_TIME_GOAL
    return chances_of(evaluation) if is_share else values_of(evaluation)


def _paired(on: Evaluation, after: Floats | Bools, before: Floats | Bools) -> Gain:
    interval = interval_of_gain(after, before, on.instance.calls.day)
    return Gain(float(after.mean() - before.mean()), interval, on.instance.problem.goal)
