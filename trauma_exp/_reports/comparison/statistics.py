"""What a few seeds say about a figure, and about the difference between two methods."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import mean, stdev

from scipy.special import stdtrit

BySeed = Mapping[int, float]
MOST_SEEDS = 1000
_POWER = 0.8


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
    sd: float = 0  # of the pairs' differences

    @property
    def is_clear(self) -> bool:
        """Whether the interval leaves out zero."""
        return self.interval is not None and not self.interval[0] <= 0 <= self.interval[1]

    @property
    def seeds_to_tell(self) -> int | None:
        """With so many, a difference of this size and spread is clear four times in five."""
        if self.interval is None or not self.mean:
            return None
        for seeds in range(self.pairs + 1, MOST_SEEDS):
            errors = stdtrit(seeds - 1, 0.975) + stdtrit(seeds - 1, _POWER)
            if errors * self.sd / math.sqrt(seeds) <= abs(self.mean):
                return seeds
        return None


def paired_difference(ours: BySeed, theirs: BySeed) -> Difference | None:
    """Ours less theirs, over the seeds that both have."""
    # Rounded, or means of equal patients in another order would differ clearly, by 1e-16.
    differences = [round(ours[seed] - theirs[seed], 12) for seed in ours if seed in theirs]
    if not differences:
        return None
    middle, pairs = mean(differences), len(differences)
    if pairs == 1:
        return Difference(middle, None, pairs)
    sd = stdev(differences)
    margin = float(stdtrit(pairs - 1, 0.975)) * sd / math.sqrt(pairs)
    return Difference(middle, (middle - margin, middle + margin), pairs, sd)
