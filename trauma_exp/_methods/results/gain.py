"""How much better one plan, or one method, does than another."""

from dataclasses import dataclass, replace
from typing import Self

from trauma_exp._methods.results.evaluation import Evaluation, trips_of
from trauma_exp._methods.results.intervals import Interval, interval_of_gain


@dataclass(frozen=True)
class Gain:
    """A difference per patient. Above 0 is better, and below 0 is a loss.

    Attributes:
        mean: The difference, as a share of all patients.
        interval: Its 95% interval, or None if the sample has only one member.
    """

    mean: float
    interval: Interval | None = None

    @staticmethod
    def of(after: Evaluation, before: Evaluation) -> "Gain":
        """The gain that pages quote, between two plans on the same calls, paired by day."""
        return Gain.in_r(after, before)

    @staticmethod
    def in_r(after: Evaluation, before: Evaluation) -> "Gain":
        """The one plan's r less the other's, which is what stored results call the gain."""
        in_time = trips_of(after).in_time, trips_of(before).in_time
        return Gain(after.r - before.r, interval_of_gain(*in_time, after.instance.calls.day))

    @property
    def is_clear(self) -> bool:
        """Whether there is an interval, and it leaves out zero."""
        return self.interval is not None and not self.interval[0] <= 0 <= self.interval[1]

    def __neg__(self) -> Self:
        """The same comparison the other way round."""
        ends = self.interval
        # Subtracted from zero, since a negated 0.0 would be stored as -0.0.
        return replace(self, mean=0 - self.mean, interval=ends and (0 - ends[1], 0 - ends[0]))
