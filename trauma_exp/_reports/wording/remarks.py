"""What a planner should know beside the headline, for the report and the console alike.

Figures are of the days to quote: the held-out ones, if there are any.
"""

from trauma_exp._methods.results import findings, journeys
from trauma_exp._methods.results.evaluation import Evaluation, trips_of
from trauma_exp._methods.results.result import Result, unused_of
from trauma_exp._methods.results.score import Score
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.limits import cost_of
from trauma_exp._problem.plan import Plan
from trauma_exp._reports.wording.firmness import cost_of_floors, what_matters
from trauma_exp._reports.wording.phrases import amount, counted, listed, named, per_hundred
from trauma_exp._reports.wording.terms import names_of

WORST_SERVED = "Worst served"
_MOST_UNMET = 5
_LEAST_FALL = 0.001  # a smaller one would read "from 88.6% to 88.6%"


def remarks(result: Result) -> dict[str, str]:
    """Return each remark that applies to the result, by its heading."""
    score, instance = result.quoted, result.case.instance
    found = {
        WORST_SERVED: _worst_served(score.evaluation),
        "Who loses": _who_loses(score),
        "Out of reach": _out_of_reach(instance, result.plan),
        "Cost": cost_in_words(instance, result.plan, result.case.today),
        "Floors": cost_of_floors(result),
        "Unused": _unused(result),
        "How firm": what_matters(result),
        "Day and night": _day_and_night(score.evaluation, drawn=bool(tables_of(instance).places)),
        "Minutes to care": _minutes_to_care(score.evaluation),
        "Flights": _flights(score.evaluation),
    }
    return {heading: text for heading, text in found.items() if text}


def first_unmet(unmet: list[str]) -> list[str]:
    """Shorten the list of unmet limits, since a floor may be missed in hundreds of regions."""
    if len(unmet) <= _MOST_UNMET + 1:
        return unmet
    return [*unmet[:_MOST_UNMET], f"It misses {len(unmet) - _MOST_UNMET:,} more limits."]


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


def _worst_served(evaluation: Evaluation) -> str:
    behind = [row for row in findings.worst_regions(evaluation) if row["r"] < evaluation.r - 1e-12]
    if not behind:
        return ""
    worst = listed(
        f"{named(row['region'])} ({per_hundred(row['r'])}% in time, of {row['calls']:,})"
        for row in behind
    )
    unserved = int((evaluation.by_region()["r"] == 0).sum())
    more = f" In {unserved:,} regions, nobody is in time." * (unserved > len(behind))
    return f"{worst}.{more}"


def _who_loses(score: Score) -> str:
    if score.today is None:
        return ""
    lost = int((trips_of(score.today).in_time & ~trips_of(score.evaluation).in_time).sum())
    patients = f"Today's plan serves {counted(lost, 'patient')} in time whom this one misses."
    if not lost:
        return "Nobody: every patient whom today's plan serves in time is still in time."
    if score.evaluation.instance.calls.region is None:
        return patients
    regions = score.evaluation.by_region().assign(today=score.today.by_region()["r"])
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
        return f"some of {whole} (under 0.1%), {where} {names}"
    return f"{per_hundred(share)}% of {whole}, {where} {names}"


def _unused(result: Result) -> str:
    unused, instance, sentences = unused_of(result), result.case.instance, []
    center, heliport = names_of(instance.centers), names_of(instance.heliports)
    if unused.centers:
        sentences.append(f"No patient reaches {listed(center[j] for j in unused.centers)} in time.")
    if unused.helicopters:
        idle = (
            f"{counted(n, 'helicopter')} at {heliport[h]}" for h, n in unused.helicopters.items()
        )
        sentences.append(f"Never needed, even at the busiest moment: {listed(idle)}.")
    return " ".join(sentences)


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
    )


def _minutes_to_care(evaluation: Evaluation) -> str:
    if not (minutes := journeys.minutes_to_care(evaluation.instance, trips_of(evaluation))):
        return ""
    text = (
        f"Half of the patients in time are at a center within {minutes['median']:.0f} min of the "
        f"call, and nine in ten within {minutes['p90']:.0f}."
    )
    # Only those in time are counted, so a mark past the limit would say too little.
    marks = [n for n in (30, 45, 60) if n <= evaluation.instance.problem.time_limit_min]
    within = [f"{per_hundred(minutes[f'within_{n}'])}% within {n} min" for n in marks]
    return f"{text} Of all patients: {listed(within)}." if within else text


def _flights(evaluation: Evaluation) -> str:
    if not (flown := evaluation.counts["air"]):
        return ""
    near = journeys.flown_in_ground_reach(evaluation.instance, trips_of(evaluation))
    of_flown = f"Of {counted(flown, 'patient')} flown in time"
    if not near:
        return f"{of_flown}, none had a candidate center in reach by ground."
    return (
        f"{of_flown}, {near:,} ({per_hundred(near / flown)}%) had a candidate center in reach by "
        "ground, which was closed or full."
    )
