"""What became of each patient."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from trauma_exp._support.arrays import Bools, Floats, Ints

NOBODY = -1
# A helicopter that is back exactly at the call's time is idle, in floating point too.
SLACK_MIN = 1e-6
ARRIVAL_DECIMALS = 9  # of minutes; equal arrivals go to the smaller id


class Outcome(IntEnum):
    ground = 0
    air = 1
    no_helicopter = 2
    centers_full = 3
    out_of_reach = 4
    not_flying = 5


# The one definition of "in time". They are the first outcomes, which compiled code relies on.
IN_TIME = (Outcome.ground, Outcome.air)


class Trips(NamedTuple):
    """A row per patient, in replay order. Sites are indices, or NOBODY."""

    outcome: Ints
    center: Ints  # the one the patient was meant for, also if no helicopter came
    heliport: Ints
    carried: Bools  # by ground or by air, in time or not
    got_bed: Bools  # carried to a center that had room
    trip_min: Floats  # from the call to the hand-off; NaN if not carried, or driven with no minutes
    mission_min: Floats  # 0 if nobody flew

    @classmethod
    def blank(cls, patients: int) -> "Trips":
        return cls(
            np.full(patients, Outcome.out_of_reach, np.int8),
            np.full(patients, NOBODY, np.int16),
            np.full(patients, NOBODY, np.int16),
            np.zeros(patients, bool),
            np.zeros(patients, bool),
            np.full(patients, np.nan),
            np.zeros(patients),
        )

    @property
    def in_time(self) -> Bools:
        return self.outcome < len(IN_TIME)

    @property
    def flown(self) -> Bools:
        return self.heliport != NOBODY

    @property
    def r(self) -> float:
        return float(self.in_time.mean())

    def counts(self) -> dict[str, int]:
        totals = np.bincount(self.outcome, minlength=len(Outcome))
        return {outcome.name: int(totals[outcome]) for outcome in Outcome}

    def workload(self, heliports: int, days: int) -> Floats:
        """Return L_h, the busy hours a day of each heliport."""
        flown = self.flown
        return np.bincount(self.heliport[flown], self.mission_min[flown], heliports) / 60 / days
