"""Gains and intervals in words. Every page and the terminal take them from here."""

from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.results.intervals import Interval
from trauma_exp._problem.case import Case
from trauma_exp._reports.wording.phrases import counted, per_hundred, points

# Another seed of the search moves r by some tenths of a point, so a smaller gain shows nothing.
_LEAST_GAIN = 0.005


def level(evaluation: Evaluation) -> str:
    """The figure that gains are differences of, as in "81.5"."""
    return per_hundred(evaluation.r)


def share_interval(interval: Interval) -> str:
    """The interval of a share, as in "95% interval 80.1 to 82.9"."""
    return f"95% interval {per_hundred(interval[0])} to {per_hundred(interval[1])}"


def signed(gain: Gain) -> str:
    """The gain alone, as in "+2.1"."""
    return points(gain.mean)


def ends(gain: Gain) -> str:
    """The ends of the interval, as in "+1.8 to +2.4"; empty if there is none."""
    return " to ".join(signed(Gain(end)) for end in gain.interval or ())


def interval(gain: Gain) -> str:
    """The interval with its name, as in "95% interval +1.8 to +2.4"; empty if there is none."""
    return f"95% interval {ends(gain)}" if gain.interval else ""


def with_interval(gain: Gain) -> str:
    """The gain and its interval, as in "+2.1 (95% interval +1.8 to +2.4)"."""
    return f"{signed(gain)} ({interval(gain)})" if gain.interval else signed(gain)


def more_or_fewer(gain: Gain, case: Case | None = None) -> str:
    """As in "2.1 more in 100 (95% interval 1.8 to 2.4; about 3,900 patients a year)".

    The patients a year are given only for a clear gain, on a `case` whose calls are real.
    """
    if not gain.mean:
        return "no more and no fewer"
    size, remarks = gain if gain.mean > 0 else -gain, []
    if gain.interval:  # in the direction of the words, so that "5 fewer" has "4.8 to 5.2"
        doubt = "" if gain.is_clear else ", so it may be chance"
        remarks.append(interval(size).replace("+", "") + doubt)
    if case and gain.is_clear and not case.synthetic:
        calls = case.holdout or case.instance
        a_year = size.mean * len(calls.calls) / calls.days * 365
        remarks.append(f"about {counted(round(float(f'{a_year:.2g}')), 'patient')} a year")
    number = signed(size)[1:] if size.mean > 0.0005 else "under 0.1"
    words = f"{number} {'more' if gain.mean > 0 else 'fewer'} in 100"
    return f"{words} ({'; '.join(remarks)})" if remarks else words


def is_small(gain: Gain) -> bool:
    """Whether the gain, or the loss, is within what another seed of the search would change."""
    return abs(gain.mean) < _LEAST_GAIN
