"""How sure the advice is: what other assumptions would do to it."""

import math
from collections.abc import Iterator

from trauma_exp._methods.studies.brief.sensitivity import CAPACITY_FACTOR, SCALE, Assumption, Trial
from trauma_exp._methods.studies.brief.study import Brief
from trauma_exp._reports.studies.brief.options import change_in_words
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.phrases import capitalized, counted, listed

# By setting: what an outsider calls it, and a clause that can follow "if".
_WORDS = {
    "scene_min": ("time at the scene", "helicopter crews spend {:g} minutes at the scene"),
    "takeoff_min": ("time to take off", "taking off takes {:g} minutes"),
    "handoff_min": ("time to hand over", "handing a flown patient over takes {:g} minutes"),
    "refuel_min": ("time to refuel", "refueling takes {:g} minutes"),
    "air_speed_kmh": ("helicopters' speed", "helicopters fly at {:g} km/h"),
    "ground_speed_kmh": ("ambulances' speed", "ambulances make {:g} km/h"),
    "ground_radius_km": ("ambulances' reach", "ambulances are in time up to {:g} km"),
    "ground_overhead_min": ("ambulances' delay", "ambulances need {:g} minutes besides the drive"),
    "time_limit_min": ("time limit", "the time limit is {:g} minutes"),
    "trip_spread": ("scatter of trips", "trips' times scatter by {:.0%}"),
    "capacity": ("centers' capacity", "a center takes {:g} patients a day"),
    CAPACITY_FACTOR: ("centers' capacity", "centers take {:.0%} of the patients that they can now"),
    "no_fly_share": ("weather", "weather stops flights {:.0%} of the time"),
    "downtime_share": ("helicopters' downtime", "each base is out {:.0%} of the time"),
    SCALE: ("number of patients", "there are {:.0%} as many patients"),
}
_MOST_CAUSES = 2  # that the page names for one change


def assumption_in_words(assumption: Assumption | None) -> str:
    """Word an assumption as a clause that can follow "if"."""
    if assumption is None:
        return "all is as assumed"
    if assumption.value == math.inf:
        return "centers take any number of patients"
    return _words_for(assumption.name)[1].format(assumption.value)


def overturned_steps(trial: Trial) -> list[int]:
    """Return the numbers of the advised changes that gain nothing there, or that a rival beats."""
    return [n for n, verdict in enumerate(trial.verdicts, 1) if any(verdict)]


def how_it_holds(brief: Brief) -> Iterator[str]:
    """Say what was varied and what the advice then gains, and then how each change fares."""
    trials = [t for t in brief.trials if t.assumption and t.assumption.value != t.assumption.usual]
    if not trials:
        return
    names = listed((_words_for(t.assumption.name)[0] for t in trials if t.assumption), most=8)
    goal = brief.advice.case.instance.problem.goal
    scale = gains.unit(goal).scale
    figures = sorted((t.quoted_today for t in [brief.as_assumed, *trials]), key=lambda x: scale * x)
    low, high = (gains.shown(figure, goal) for figure in (figures[0], figures[-1]))
    text = (
        f"The model was run again under {counted(len(trials), 'other assumption')} about the "
        f"{names}. Today's figure then runs from {low} to {gains.unit(goal).level.format(high)}"
    )
    if not brief.steps:
        helped = [t for t in trials if t.best_gain and t.best_gain.quoted.is_clear]
        causes = _either(helped)
        yield f"{text}. " + (f"A change would help if {causes}." if helped else "No change helps.")
        return
    lifts = sorted((t.gain.quoted for t in [brief.as_assumed, *trials]), key=lambda g: g.mean)
    yield (
        f"{text}, and the gain of the advice from {gains.signed(lifts[0])} to "
        f"{gains.signed(lifts[-1])} {gains.unit(goal).of_gains}."
    )
    numbers = range(1, len(brief.steps) + 1)
    doubts = {n: _doubt(brief, trials, n) for n in numbers}
    if firm := [str(n) for n in numbers if not doubts[n]]:
        subject = f"Change {firm[0]} holds" if len(firm) == 1 else f"Changes {listed(firm)} hold"
        each = "it" if len(firm) == 1 else "each"
        yield f"{subject} throughout: {each} always gains, and nothing else is clearly better."
    yield from filter(None, doubts.values())


def _doubt(brief: Brief, trials: list[Trial], number: int) -> str:
    """Say which assumptions would overturn one change, or nothing if none would."""
    if rival := brief.as_assumed.verdicts[number - 1].beaten_by:
        return (
            f"Change {number} is in doubt even as things are: on the recorded calls it is "
            f"clearly better to {change_in_words(brief, rival)}."
        )
    beaten = [t for t in trials if t.verdicts[number - 1].beaten_by]
    idle = [t for t in trials if t.verdicts[number - 1].gains_nothing and t not in beaten]
    clauses = [f"would gain nothing if {_either(idle)}"] if idle else []
    if beaten:
        rival = beaten[0].verdicts[number - 1].beaten_by
        assert rival is not None
        same = [t for t in beaten if t.verdicts[number - 1].beaten_by == rival]
        others = len(beaten) - len(same)
        clauses.append(
            f"would be overturned if {_either(same)}: it is then better to "
            f"{change_in_words(brief, rival)}"
            + f" (and something else in {counted(others, 'more case')})"
            * bool(others)
        )
    return capitalized(f"change {number} {'; and it '.join(clauses)}.") if clauses else ""


def _either(trials: list[Trial]) -> str:
    clauses = [assumption_in_words(trial.assumption) for trial in trials[:_MOST_CAUSES]]
    more = len(trials) - len(clauses)
    return ", or if ".join(clauses) + f", and in {counted(more, 'more case')}" * bool(more)


def _words_for(name: str) -> tuple[str, str]:
    plain = name.replace("_", " ")
    return _WORDS.get(name, (plain, f"the {plain} is {{:g}}"))
