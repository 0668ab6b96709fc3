"""Figures, gains and intervals in the words of the goal. Pages and the terminal take them here."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._methods.results.gain import Gain, quoted_values
from trauma_exp._methods.results.intervals import Interval, interval_of_mean
from trauma_exp._problem.case import Case
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.problem import CURVE, IN_TIME_GOAL, MINUTES
from trauma_exp._reports.wording.phrases import per_hundred


class Unit(NamedTuple):
    """How one goal's figures are shown. In the phrases, {} stands for a number."""

    scale: float  # from a patient's mean value to the figure shown
    decimals: int
    least: float  # another seed of the search moves the value about this much
    label: str  # of an axis or a column of figures
    of_gains: str  # the unit of a signed gain
    level: str
    achieves: str  # follows a plan as the subject
    amounts: tuple[str, str, str]  # a gain, a loss and neither, as nouns
    effects: tuple[str, str, str]  # the same, following a change as the subject


_UNITS = {
    IN_TIME_GOAL: Unit(
        scale=100,
        decimals=1,
        least=0.005,
        label="in time, of every 100",
        of_gains="in 100",
        level="{} in 100",
        achieves="could bring {} of every 100 patients to a trauma center in time",
        amounts=("{} more in 100", "{} fewer in 100", "no more and no fewer"),
        effects=("serves {} more in 100", "serves {} fewer in 100", "serves no more and no fewer"),
    ),
    MINUTES: Unit(
        scale=-1,
        decimals=1,
        least=0.2,
        label="mean minutes to care",
        of_gains="minutes saved",
        level="{} minutes",
        achieves="could bring a patient to a trauma center in {} minutes on average",
        amounts=("{} minutes saved per patient", "{} minutes lost per patient", "no time saved"),
        effects=("saves {} minutes per patient", "adds {} minutes per patient", "saves no time"),
    ),
    CURVE: Unit(
        scale=1,
        decimals=4,
        least=0.002,
        label="mean value, on your curve",
        of_gains="in value",
        level="a value of {}",
        achieves="could give a patient a value of {} on average, by the curve that was given",
        amounts=("{} more value per patient", "{} less value per patient", "the same value"),
        effects=("gains {} in value per patient", "loses {} in value per patient", "gains nothing"),
    ),
}


def unit(of: Evaluation | Gain | str) -> Unit:
    """Return the unit of a simulation's goal, of a gain, or of a goal by its name."""
    if isinstance(of, Evaluation):
        return _UNITS[of.instance.problem.goal]
    return _UNITS[of if isinstance(of, str) else of.goal]


def figure(evaluation: Evaluation) -> float:
    """Return the number that pages quote: the patients in time of 100, the minutes or the value."""
    return unit(evaluation).scale * float(quoted_values(evaluation).mean())


def shown(value: float, goal: str) -> str:
    """Word a patient's mean value without its unit, as in "81.5"."""
    scale, decimals = unit(goal)[:2]
    return per_hundred(value) if goal == IN_TIME_GOAL else f"{scale * value + 0:,.{decimals}f}"


def level(evaluation: Evaluation) -> str:
    """Word the figure that gains are differences of, as in "81.5"."""
    return shown(float(quoted_values(evaluation).mean()), evaluation.instance.problem.goal)


def level_in_words(evaluation: Evaluation) -> str:
    """Word that figure with its unit, as in "81.5 in 100" or "43.2 minutes"."""
    return unit(evaluation).level.format(level(evaluation))


def achieves(evaluation: Evaluation) -> str:
    """Word what a plan does, as in "could bring 81.5 of every 100 patients to … in time"."""
    return unit(evaluation).achieves.format(level(evaluation))


def level_interval(evaluation: Evaluation) -> str:
    """Word the interval of that figure, as in "95% interval 80.1 to 82.9"; empty for one day."""
    instance = evaluation.instance
    both = interval_of_mean(quoted_values(evaluation), instance.calls.day)
    return share_interval(both, instance.problem.goal) if both else ""


def share_interval(interval: Interval, goal: str = IN_TIME_GOAL) -> str:
    """Word the interval of a share, or of another goal's value."""
    low, high = (shown(end, goal) for end in sorted(interval, reverse=unit(goal).scale < 0))
    return f"95% interval {low} to {high}"


def signed(gain: Gain) -> str:
    """Word the gain alone, as in "+2.1"."""
    scale, decimals = unit(gain)[:2]
    rounded = round(abs(scale) * gain.mean, decimals)
    return f"{rounded:+,.{decimals}f}".replace("-", "−") if rounded else f"{0:.{decimals}f}"


def ends(gain: Gain) -> str:
    """Word the ends of the interval, as in "+1.8 to +2.4"; empty if there is none."""
    return " to ".join(signed(replace(gain, mean=end)) for end in gain.interval or ())


def interval(gain: Gain) -> str:
    """Word the interval with its name, as in "95% interval +1.8 to +2.4"; or else nothing."""
    return f"95% interval {ends(gain)}" if gain.interval else ""


def with_interval(gain: Gain) -> str:
    """Word the gain and its interval, as in "+2.1 (95% interval +1.8 to +2.4)"."""
    words = signed(gain) if gain.goal == IN_TIME_GOAL else f"{signed(gain)} {unit(gain).of_gains}"
    return f"{words} ({interval(gain)})" if gain.interval else words


def more_or_fewer(gain: Gain, case: Case | None = None) -> str:
    """Word a gain as in "2.1 more in 100 (95% interval 1.8 to 2.4; about 39 more in time a year)".

    The patients a year are given only for a clear gain, on a `case` whose calls are real.
    """
    return _in_words(gain, case, unit(gain).amounts)


def effect(gain: Gain, case: Case | None = None) -> str:
    """Word the same with a verb, as in "serves 2.1 more in 100" or "saves 1.4 minutes …"."""
    return _in_words(gain, case, unit(gain).effects)


def a_year(per_patient: float, instance: Instance) -> float:
    """Scale a mean over the instance's patients to a sum over a year."""
    return per_patient * len(instance.calls) / instance.days * 365


def is_small(gain: Gain) -> bool:
    """Say whether the gain, or the loss, is within what another seed of the search would change."""
    return abs(gain.mean) < unit(gain).least


def _in_words(gain: Gain, case: Case | None, phrases: tuple[str, str, str]) -> str:
    if abs(gain.mean) < 1e-12:
        return phrases[2]
    size, remarks = gain if gain.mean > 0 else -gain, []
    if gain.interval:  # in the direction of the words, so that "5 fewer" has "4.8 to 5.2"
        doubt = "" if gain.is_clear else ", so it may be chance"
        remarks.append(interval(size).replace("+", "") + doubt)
    if case and gain.is_clear and gain.goal == IN_TIME_GOAL and not case.synthetic:
        patients = float(f"{a_year(size.mean, case.holdout or case.instance):.2g}")
        direction = "more" if gain.mean > 0 else "fewer"
        remarks += [f"about {patients:,.0f} {direction} in time a year"] * (patients >= 1)
    number = signed(size)
    smallest = np.format_float_positional(10.0 ** -unit(gain).decimals)
    words = phrases[gain.mean < 0].format(number[1:] if "+" in number else f"under {smallest}")
    return f"{words} ({'; '.join(remarks)})" if remarks else words
