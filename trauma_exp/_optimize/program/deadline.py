"""A solve has to end at `mip.max_seconds`, or once nobody waits for it."""

import time
from dataclasses import dataclass

from trauma_exp._support.threads import stop_requested


class OutOfTimeError(Exception):
    """This ends work that is of no use half done, such as building a model."""


@dataclass(frozen=True)
class Deadline:
    at: float  # on `time.monotonic`

    @classmethod
    def after(cls, seconds: float) -> "Deadline":
        return cls(time.monotonic() + seconds)

    @property
    def seconds_left(self) -> float:
        return self.at - time.monotonic()

    def share(self, share: float) -> "Deadline":
        """Return an earlier deadline, which leaves time for the next stage."""
        return Deadline.after(share * self.seconds_left)

    def passed(self) -> bool:
        return self.seconds_left <= 0 or stop_requested()

    def check(self) -> None:
        if self.passed():
            raise OutOfTimeError


NEVER = Deadline(float("inf"))
