"""What the brief's page, its annex and the terminal say."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from trauma_exp._methods.results.observed import agreement_of
from trauma_exp._methods.results.result import gain_over
from trauma_exp._methods.studies.brief.study import Brief
from trauma_exp._problem.instance import own_counts, tables_of
from trauma_exp._reports.drawing.changes_map import changes_map
from trauma_exp._reports.studies import steps
from trauma_exp._reports.studies.brief import options, residents, sureness
from trauma_exp._reports.studies.brief.tables import TABLE_NAMES, brief_tables
from trauma_exp._reports.studies.briefing import PAGE_FILE, Briefing
from trauma_exp._reports.studies.write import WORKBOOK_FILE
from trauma_exp._reports.wording import gains, headline, observed
from trauma_exp._reports.wording.phrases import capitalized, counted

ANNEX_FILE = "annex.html"
BRIEF_FILES = (ANNEX_FILE, WORKBOOK_FILE, *(f"{name}.csv" for name in TABLE_NAMES))
_MOST_REGIONS = 5  # that the page lists, which must fit on two sheets; the annex has them all
_FEW_DAYS = 14


def brief_briefing(brief: Brief) -> Briefing:
    """Say where things stand, what to do, and how sure that is."""
    return Briefing(
        stages=[brief.today, brief.advice],
        question="Trauma care: where things stand, and what to do next",
        headline=_headline(brief),
        steps=[f"{steps.step_in_words(s)}: {steps.step_gain_in_words(s)}" for s in brief.steps],
        answer=[*_in_all(brief), *sureness.how_it_holds(brief)],
        tables=brief_tables(brief),
        pages={PAGE_FILE: "brief.html", ANNEX_FILE: "annex.html"},
        values=partial(_values, brief),
    )


def _headline(brief: Brief) -> str:
    today, advice = brief.today.quoted, brief.advice.quoted
    if advice.plan == today.plan:
        return f"Today's network {gains.achieves(today)}; no change was found that does better"
    changes = counted(len(brief.steps), "change") if brief.steps else "less"
    return f"With {changes}, the network {gains.achieves(advice)}; today, {gains.level(today)}"


def _in_all(brief: Brief) -> Iterator[str]:
    today, advice = brief.today.result, brief.advice.result
    if advice.plan != today.plan:
        yield from steps.what_else(today, brief.steps, advice)
        yield f"In all, that is {gains.more_or_fewer(gain_over(advice, today), advice.case)}."
        if advice.case.instance.problem.budget is None:
            yield "Money is not counted: a center is one change, and so is a helicopter."


def _where_things_stand(brief: Brief) -> str:
    evaluation, plan = brief.today.quoted, brief.today.plan
    centers, fleet = own_counts(evaluation.instance, plan)
    text = f"Today there are {counted(centers, 'trauma center')} and {counted(fleet, 'helicopter')}"
    theirs = {"center": len(plan.centers) - centers, "helicopter": plan.fleet - fleet}
    if helpers := " and ".join(counted(n, noun) for noun, n in theirs.items() if n):
        text += f", and the neighbors help with {helpers}"
    interval = gains.level_interval(evaluation)
    return (
        f"{text}. Together they {gains.achieves(evaluation)}{f' ({interval})' * bool(interval)}. "
        f"{headline.in_time_means(evaluation.instance)} {residents.where_missed(evaluation)}"
    )


def _evidence(brief: Brief) -> Iterator[str]:
    """Say what the figures rest on, in words that need no setting's name."""
    case = brief.advice.case
    kind = "recorded calls"
    if case.synthetic:
        drawn = tables_of(case.instance).places
        kind = "synthetic calls, " + ("drawn from where people are" if drawn else "not real ones")
    planned = f"{len(case.instance.calls):,} {kind}"
    text = "The figures come from a computer model, which replays calls under each network. "
    text += f"The advice was chosen with {planned}{',' * bool(case.synthetic)} of "
    text += counted(case.instance.days, "day")
    if case.holdout:
        other = f"{len(case.holdout.calls):,} others, of {counted(case.holdout.days, 'day')}"
        text += f", and the figures are measured on {other} that played no part in the choice."
    else:
        text += ". It is measured on those same calls, so the real gain is likely to be smaller."
    if case.instance.days < _FEW_DAYS:
        text += " With so few days, the advice may fit their luck."
    yield f"{text} A 95% interval is the range that the luck of those days leaves open."
    if brief.advice.result.unmet:
        yield "No network was found that meets every requirement; the annex says which it misses."
    if tables_of(case.instance).dispatch.carries_the_late:
        yield "The model says what could be done; it is no count of what happened."
    else:
        yield "The model takes every trip to be quick and sure, and observed trips are slower."
    agreement = agreement_of(case.holdout or case.instance)
    if agreement and agreement.worst and not observed.misfit(agreement):  # a misfit leads the page
        yield observed.side_by_side(agreement.worst)


def _values(brief: Brief, folder: Path, draw: bool) -> dict[str, Any]:
    """Return what the two templates need besides the briefing."""
    counts = residents.headcounts(brief.access) if brief.access else []
    shown = counts[1 : 1 + _MOST_REGIONS]
    if rest := counts[1 + _MOST_REGIONS :]:
        shown.append(residents.together(capitalized(counted(len(rest), "other region")), rest))
    way = [brief.today.result, *(step.before for step in brief.steps), brief.advice.result]
    plans = {result.plan: result.quoted.evaluation for result in way}
    return {
        "brief": brief,
        "drawn": brief.is_planned_on_drawn_days,
        "misfit": observed.misfit(agreement_of(brief.advice.quoted.instance)),
        "standing": _where_things_stand(brief),
        "in_all": list(_in_all(brief)),
        "evidence": list(_evidence(brief)),
        "headcounts": counts,
        "first_headcounts": shown + counts[:1],
        "map_uri": draw and changes_map([*plans.values()] * (2 if len(plans) == 1 else 1)),
        "steps": steps,
        "options": options,
        "residents": residents,
        "sureness": sureness,
    }
