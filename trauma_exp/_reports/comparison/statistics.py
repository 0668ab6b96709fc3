"""What a few seeds say about a figure, and about the difference between two methods."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import mean, stdev

from scipy.special import stdtrit

from trauma_exp._methods.results.gain import Gain

BySeed = Mapping[int, float]
MOST_PAIRS = 1000
_POWER = 0.8


@dataclass(frozen=True)
class SeedSpread:
    """The mean of a figure over seeds, and how far the seeds scatter about it."""

    mean: float
    sd: float | None  # of the sample; one seed has none
    min: float
    max: float

    @classmethod
    def of(cls, by_seed: BySeed) -> "SeedSpread":
        values = list(by_seed.values())
        sd = stdev(values) if len(values) > 1 else None
        return cls(mean(values), sd, min(values), max(values))


def mean_gain(differences: Sequence[float]) -> Gain | None:
    """Return the mean of paired differences, with Student's interval if there are two or more."""
    if len(differences) < 2:
        return Gain(differences[0]) if differences else None
    middle, pairs = mean(differences), len(differences)
    margin = float(stdtrit(pairs - 1, 0.975)) * stdev(differences) / math.sqrt(pairs)
    return Gain(middle, (middle - margin, middle + margin))


def pairs_to_tell(differences: Sequence[float]) -> int | None:
    """Find how many pairs make a difference of this size and spread clear four times in five."""
    if len(differences) < 2 or not (size := abs(mean(differences))):
        return None
    sd = stdev(differences)
    for pairs in range(len(differences) + 1, MOST_PAIRS):
        if (stdtrit(pairs - 1, 0.975) + stdtrit(pairs - 1, _POWER)) * sd / math.sqrt(pairs) <= size:
            return pairs
    return None
