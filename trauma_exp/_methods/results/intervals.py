"""95% intervals with days as the sample: the calls of one day compete for beds and helicopters.

Days that happen to agree prove less than they seem to, so no interval is narrower than the count
of patients allows.
"""

import numpy as np

from trauma_exp._support.arrays import Bools, Floats, Ints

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


def interval_of_mean(values: Floats, day: Ints) -> Interval | None:
    """Return the wider of Student's intervals over days and over patients; None for one day."""
    if _is_yes_or_no(values):
        return interval_of_share(values > 0, day)
    if (margin := _margin_over_days(values, day)) is None:
        return None
    mean, margin = float(values.mean()), max(margin, _Z * values.std(ddof=1) / len(values) ** 0.5)
    low, high = mean - float(margin), mean + float(margin)
    is_share = values.min() >= 0 and values.max() <= 1
    return (max(0.0, low), min(1.0, high)) if is_share else (low, high)


def interval_of_gain(after: Floats | Bools, before: Floats | Bools, day: Ints) -> Interval | None:
    """Return the interval of a mean difference, paired by day.

    It is no narrower than Wilson's for a count of zero, times the most that a patient has gained
    or lost. So a gain that rests on two or three patients is never clear.
    """
    better = after.astype(float) - before
    if (margin := _margin_over_days(better, day)) is None:
        return None
    is_count = _is_yes_or_no(after) and _is_yes_or_no(before)
    most = 1.0 if is_count else float(abs(better).max())
    gain, margin = float(better.mean()), max(margin, most * _Z**2 / (len(better) + _Z**2))
    return max(-most, gain - margin), min(most, gain + margin)


def _is_yes_or_no(values: Floats | Bools) -> bool:
    return bool(((values == 0) | (values == 1)).all())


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
