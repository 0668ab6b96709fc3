"""95% intervals with days as the sample: the calls of one day compete for beds and helicopters.

Days that happen to agree prove less than they seem to, so no interval is narrower than the count
of patients allows.
"""

import numpy as np

from trauma_exp._support.arrays import Bools, Ints

Interval = tuple[float, float]
_Z = 1.959964


def interval_of_share(in_time: Bools, day: Ints) -> Interval | None:
    """Return Student's interval over days, widened to hold Wilson's; None for one day."""
    if (margin := _margin_over_days(in_time, day)) is None:
        return None
    share, n = float(in_time.mean()), len(in_time)
    middle = (n * share + _Z**2 / 2) / (n + _Z**2)
    wilson = _Z * (n * share * (1 - share) + _Z**2 / 4) ** 0.5 / (n + _Z**2)
    low, high = min(share - margin, middle - wilson), max(share + margin, middle + wilson)
    return max(0.0, low), min(1.0, high)


def interval_of_gain(in_time: Bools, in_time_before: Bools, day: Ints) -> Interval | None:
    """Return the interval paired by day, and no narrower than Wilson's for a count of zero."""
    better = in_time.astype(float) - in_time_before
    if (margin := _margin_over_days(better, day)) is None:
        return None
    gain, margin = float(better.mean()), max(margin, _Z**2 / (len(better) + _Z**2))
    return max(-1.0, gain - margin), min(1.0, gain + margin)


def _margin_over_days(score: np.ndarray, day: Ints) -> float | None:
    """Return half the interval of the patients' mean score, which is a ratio of daily sums."""
    from scipy.special import stdtrit

    calls, scored = np.bincount(day), np.bincount(day, score)
    days = np.count_nonzero(calls)
    if days < 2:
        return None
    mean = scored.sum() / calls.sum()
    error = np.sqrt(((scored - mean * calls) ** 2).sum() * days / (days - 1)) / calls.sum()
    return float(stdtrit(days - 1, 0.975) * error)
