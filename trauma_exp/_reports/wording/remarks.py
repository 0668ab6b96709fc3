"""What a planner should know beside the headline, for the report and the console alike.

Figures are of the days to quote: the held-out ones, if there are any.
"""

import math
import re
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from trauma_exp._methods.results import findings, journeys
from trauma_exp._methods.results.evaluation import (
    Evaluation,
    chances_of,
    minutes_of,
    trips_of,
    values_of,
)
from trauma_exp._methods.results.result import Result, unused_of
from trauma_exp._methods.results.score import Score
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.limits import cost_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.simulation.trips import SLACK_MIN
from trauma_exp._problem.simulation.value import chance_within, only_counts_patients
from trauma_exp._problem.sites import Centers, Heliports
from trauma_exp._reports.wording.demand import planned_on
from trauma_exp._reports.wording.firmness import cost_of_floors, what_matters
from trauma_exp._reports.wording.phrases import amount, counted, listed, named, per_hundred
from trauma_exp._reports.wording.terms import names_of
from trauma_exp._support.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

_PATIENTS_TO_JUDGE = 20  # with fewer, one patient moves a region's r by over 5 points
_MOST_UNMET = 5
_MARKS_MIN = 30, 45, 60
_LEAST_FALL = 0.001  # a smaller one would read "from 88.6% to 88.6%"


def remarks(result: Result) -> dict[str, str]:
    """Return each remark that applies to the result, by its heading."""
    score, instance = result.quoted, result.case.instance
    found = {
        "Worst served": _worst_served(score.evaluation),
        "Who loses": _who_loses(score),
        "Out of reach": _out_of_reach(instance, result.plan),
        "Cost": cost_in_words(instance, result.plan, result.case.today),
        "Floors": cost_of_floors(result),
        "Unused": _unused(result),
        "How firm": what_matters(result),
        "Day and night": _day_and_night(score.evaluation, drawn=bool(tables_of(instance).places)),
        "Minutes to care": _minutes_to_care(score.evaluation),
        "Flights": _flights(score.evaluation),
        "Planned on": planned_on(result),
    }
    return {heading: text for heading, text in found.items() if text}


def unmet_limits(result: Result) -> list[str]:
    """Return the first few limits that the plan misses, with the sites' names for their ids."""
    unmet, instance = result.unmet, result.case.instance
    if len(unmet) > _MOST_UNMET + 1:  # a floor may be missed in hundreds of regions
        unmet = [*unmet[:_MOST_UNMET], f"It misses {len(unmet) - _MOST_UNMET:,} more limits."]
    # An id is in quotes after one of these words. A region may have the same id, and follows "in".
    kinds = {"center": instance.centers, "to": instance.centers, "at": instance.heliports}
    names = {
        f" {word} {site!r}": f" {word} {name}"
        for word, sites in kinds.items()
        for site, name in names_of(sites).items()
        if any(repr(site) in sentence for sentence in unmet)
    }
    ids = "|".join(map(re.escape, names)) or "(?!)"
    return [re.sub(ids, lambda found: names[found[0]], sentence) for sentence in unmet]


def cost_in_words(instance: Instance, plan: Plan, today: Plan | None = None) -> str:
    """Say what the plan costs, or nothing if there is no budget."""
    budget, cost = instance.problem.budget, cost_of(instance, plan)
    if budget is None or cost is None:
        return ""
    text = f"The plan costs {amount(cost)}, against a budget of {amount(budget)}"
    if plan.fleet and (of_centers := cost_of(instance, Plan(plan.centers))):
        text += (
            f": {amount(of_centers)} for centers and {amount(cost - of_centers)} for helicopters"
        )
    if today and (of_today := cost_of(instance, today)) is not None:
        text += f". Today's plan costs {amount(of_today)}"
    return f"{text}."


def regions_in_time(evaluation: Evaluation) -> "pd.DataFrame":
    """Return `by_region()`, with each r allowing for the scatter of trips, as the headline does."""
    return evaluation.by_region().assign(r=mean_by_region(evaluation, chances_of(evaluation)))


def mean_by_region(evaluation: Evaluation, of_patients: Floats) -> Floats:
    """Return the mean of a figure of each patient, for each row of `by_region()`."""
    if (region := evaluation.instance.calls.region) is None:
        return np.array([of_patients.mean()])
    sums, calls = np.bincount(region.codes, of_patients), np.bincount(region.codes)
    present = sorted(np.flatnonzero(calls), key=region.names.__getitem__)
    return sums[present] / calls[present]


def _worst_served(evaluation: Evaluation) -> str:
    """Name the regions with the lowest r, of those with enough patients for r to mean much."""
    regions = regions_in_time(evaluation)
    least = min(_PATIENTS_TO_JUDGE, math.ceil(regions["calls"].median()))
    behind = regions[regions["r"] < evaluation.expected_r - 1e-12]
    judged = behind[behind["calls"] >= least].sort_values(["r", "calls"], ascending=[True, False])
    worst = listed(
        f"{named(row['region'])} ({per_hundred(row['r'])}% in time, of {row['calls']:,})"
        for row in judged.head(3).to_dict("records")
    )
    sentences = [f"{worst}."] if worst else []
    if (unserved := int((judged["r"] == 0).sum())) > 3:
        sentences.append(f"In {unserved:,} regions, nobody is in time.")
    if small := len(behind) - len(judged):
        sentences.append(
            f"Too small to judge: {counted(small, 'region')} below the average, with under "
            f"{least} patients{' each' * (small > 1)}."
        )
    return " ".join(sentences)


def _who_loses(score: Score) -> str:
    if score.today is None:
        return ""
    lost = int((trips_of(score.today).in_time & ~trips_of(score.evaluation).in_time).sum())
    patients = f"Today's plan serves {counted(lost, 'patient')} in time whom this one misses."
    if not only_counts_patients(score.today.instance.problem):
        lost = int((values_of(score.evaluation) < values_of(score.today) - 1e-9).sum())
        patients = f"The trip is worse than today's for {counted(lost, 'patient')}."
    if not lost:
        return "Nobody: every patient whom today's plan serves in time is still in time."
    if score.evaluation.instance.calls.region is None:
        return patients
    regions = regions_in_time(score.evaluation).assign(today=regions_in_time(score.today)["r"])
    regions["change"] = regions["r"] - regions["today"]
    shown = regions[regions["change"] <= -_LEAST_FALL].sort_values("change")
    falls = [
        f"{named(row['region'])} (from {per_hundred(row['today'])}% to {per_hundred(row['r'])}%)"
        for row in shown.to_dict("records")
    ]
    if not falls:
        return f"No region loses as much as {100 * _LEAST_FALL:g} in 100. {patients}"
    return f"Fewer are in time than today in {listed(falls)}. {patients}"


def _out_of_reach(instance: Instance, plan: Plan) -> str:
    """Name what no plan reaches. With places, which a sample may miss, add this plan's gaps."""
    beyond_any = findings.beyond_reach(instance)
    sentences = [f"No plan can reach {_whereabouts(instance, beyond_any)}."] if beyond_any else []
    has_places = tables_of(instance).places is not None
    if has_places and (beyond := findings.beyond_reach(instance, plan)) != beyond_any:
        sentences.append(f"This plan does not reach {_whereabouts(instance, beyond)}.")
    return " ".join(sentences)


def _whereabouts(instance: Instance, beyond: list[tuple[str, float]]) -> str:
    whole = "the places' weight" if tables_of(instance).places else "the patients planned for"
    by_region = instance.calls.region and not findings.place_names(instance)
    where = "in all or part of" if by_region else "at"
    names = listed(named(name) for name, _ in beyond)
    share = sum(share for _, share in beyond)
    if share < 0.001:
        return f"some of {whole} in time (under 0.1%), {where} {names}"
    return f"{per_hundred(share)}% of {whole} in time, {where} {names}"


def _unused(result: Result) -> str:
    """Name what the plan has to no purpose. Of today's helicopters, calls alone cannot say that."""
    unused, instance, sentences = unused_of(result), result.case.instance, []
    name, theirs = names_of(instance.centers), _neighbors(instance.centers)
    if idle := [name[center] for center in unused.centers if center not in theirs]:
        sentences.append(f"None of these patients reaches {listed(idle)} in time.")
    today = result.case.today or (Plan([]) if "solver" in result.choices else result.plan)
    added = instance.helicopters(result.plan) - np.maximum(
        instance.helicopters(today), instance.heliports.min_helicopters
    )
    new = dict(zip(instance.heliports.ids, added.tolist(), strict=True))
    if spare := {h: min(n, new[h]) for h, n in unused.helicopters.items() if new[h] > 0}:
        sentences.append(
            "The plan stations more helicopters than these calls need at once: "
            f"{_helicopters_at(instance, spare)}."
        )
    return " ".join(sentences)


def spare_helicopters(result: Result) -> str:
    """Say which helicopters no call needed, and why that is no list of cuts."""
    instance, idle = result.case.instance, unused_of(result).helicopters
    if not (spare := {h: idle[h] for h in idle if h not in _neighbors(instance.heliports)}):
        return ""
    return (
        f"Even at their busiest moment, these calls left {_helicopters_at(instance, spare)} idle. "
        f"That is no case for cuts: there are {len(instance.calls) / instance.days:,.1f} patients "
        "a day here, and a fleet also flies other missions and covers for servicing."
    )


def _neighbors(sites: Centers | Heliports) -> set[str]:
    return set(compress(sites.ids, sites.external))


def _helicopters_at(instance: Instance, counts: dict[str, int]) -> str:
    name = names_of(instance.heliports)
    return listed(f"{counted(n, 'helicopter')} at {name[h]}" for h, n in counts.items())


def _day_and_night(evaluation: Evaluation, drawn: bool) -> str:
    day, night, night_calls, by_sun = findings.day_and_night(evaluation)
    if day is None or night is None:
        return ""
    if drawn and not evaluation.plan.fleet and not evaluation.counts["centers_full"]:
        return ""  # the hour plays no part, so the two differ only by the luck of the draw
    return (
        f"{per_hundred(day)} in 100 are in time by day, and {per_hundred(night)} by night "
        f"({'sunset to sunrise' if by_sun else '18:00 to 06:00'}), when "
        f"{night_calls / len(evaluation.instance.calls):.0%} of the calls come."
    ) + _before_scatter(evaluation)


def _minutes_to_care(evaluation: Evaluation) -> str:
    problem, trips = evaluation.instance.problem, trips_of(evaluation)
    if (minutes := minutes_of(evaluation)) is not None:
        text = f"The mean of all patients is {minutes.mean():.1f} min from the call."
        if left := int((~trips.got_bed).sum()):
            text += f" The {left:,} who reach no bed count as {problem.longest_trip_min:g} each."
        shares = {mark: _share_within(evaluation, mark) for mark in _MARKS_MIN}
    elif of_those_in_time := journeys.minutes_to_care(evaluation.instance, trips):
        text = (
            "Half of the patients in time are at a center within {median:.0f} min of the call, and "
            "nine in ten within {p90:.0f}."
        ).format_map(of_those_in_time)
        # Only those in time are counted, so a mark past the limit would say too little.
        marks = (mark for mark in _MARKS_MIN if mark <= problem.time_limit_min)
        shares = {mark: of_those_in_time[f"within_{mark}"] for mark in marks}
    else:
        return ""
    within = listed(f"{per_hundred(share)}% within {mark} min" for mark, share in shares.items())
    return f"{text} Of all patients: {within}." if within else text


def _share_within(evaluation: Evaluation, mark_min: float) -> float:
    """Return the share of all patients at a bed within these minutes, allowing for the scatter."""
    trips, spread = trips_of(evaluation), evaluation.instance.problem.trip_spread
    minutes = trips.trip_min[trips.got_bed]
    within = chance_within(mark_min, minutes, spread) if spread else minutes <= mark_min + SLACK_MIN
    return float(within.sum() / len(trips.outcome))


def _before_scatter(evaluation: Evaluation) -> str:
    return " That is if no trip scattered." * bool(evaluation.instance.problem.trip_spread)


def _flights(evaluation: Evaluation) -> str:
    if not (flown := evaluation.counts["air"]):
        return ""
    near = journeys.flown_in_ground_reach(evaluation.instance, trips_of(evaluation))
    carries_the_late = tables_of(evaluation.instance).dispatch.carries_the_late
    of_flown = f"Of {counted(flown, 'patient')} flown in time"
    if not near:
        return f"{of_flown}, none could have been driven to any of the hospitals in time."
    return (
        f"{of_flown}, {near:,} ({per_hundred(near / flown)}%) were near enough to drive to a "
        "hospital that is no trauma center in this plan, or to a center with no bed free"
        f"{', or were flown since that was quicker' * carries_the_late}."
    )
