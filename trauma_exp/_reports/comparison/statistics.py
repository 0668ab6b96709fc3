"""What a few seeds say about a figure, and about the difference between two methods."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import mean, stdev

from scipy.special import stdtrit

BySeed = Mapping[int, float]


@dataclass(frozen=True)
class Spread:
    mean: float
    sd: float | None  # of the sample; one seed has none
    min: float
    max: float

    @classmethod
    def of(cls, by_seed: BySeed) -> "Spread":
        values = list(by_seed.values())
        sd = stdev(values) if len(values) > 1 else None
        return cls(mean(values), sd, min(values), max(values))


@dataclass(frozen=True)
class Difference:
    mean: float
    interval: tuple[float, float] | None  # Student's t, 95%; one pair has none
    pairs: int

    @property
    def is_clear(self) -> bool:
        """Whether the interval leaves out zero."""
        return self.interval is not None and not self.interval[0] <= 0 <= self.interval[1]


def paired_difference(ours: BySeed, theirs: BySeed) -> Difference | None:
    """Ours less theirs, over the seeds that both have."""
    differences = [value - theirs[seed] for seed, value in ours.items() if seed in theirs]
    if not differences:
        return None
    middle, pairs = mean(differences), len(differences)
    if pairs == 1:
        return Difference(middle, None, pairs)
    margin = float(stdtrit(pairs - 1, 0.975)) * stdev(differences) / math.sqrt(pairs)
    return Difference(middle, (middle - margin, middle + margin), pairs)
