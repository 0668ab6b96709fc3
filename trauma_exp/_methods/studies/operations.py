"""What nights and weather cost, what planning for them wins back, and what would help most."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._methods.studies.runner import TODAY, Runner, Stage
from trauma_exp._problem.case import Case, with_each_instance, with_same_data
from trauma_exp._problem.flying_hours import ALWAYS
from trauma_exp._problem.instance import tables_of, with_background
from trauma_exp._problem.plan import Plan
from trauma_exp._support.errors import InputError

IDEAL, NIGHTS, WEATHER, REPLANNED = "ideal", "nights", "weather", "replanned"
EXTRA_HELICOPTER, NIGHT_BASE = "extra-helicopter", "night-base"


def operations(runner: Runner) -> list[Stage]:
    """A plan for the paper's world meets the real hours, then the weather, and is made anew.

    Then today's plan, or else that new one, gets one more helicopter or one base open at night.
    """
    real, roster = runner.case, tables_of(runner.case.instance).roster
    limited = [h for h, hours in enumerate(roster.hours) if hours != ALWAYS]
    if not real.instance.most_helicopters:
        raise InputError("study=operations is about helicopters, and this problem has none.")
    if not limited and roster.no_fly is None:
        raise InputError(
            "study=operations needs limited hours or bad weather. Set problem.flying_hours, "
            "problem.no_fly_share or instance.no_fly."
        )
    fair_weather = _in_fair_weather(real)
    own_hours = np.flatnonzero(real.instance.heliports.own_flying_hours != "").tolist()
    paper = with_same_data(_always_open(fair_weather, own_hours), flying_hours=ALWAYS)
    runner.check(real)
    stages = [ideal := runner.solve(IDEAL, paper)]
    if limited:
        stages.append(runner.evaluate(NIGHTS, fair_weather, ideal.plan, ideal))
    if roster.no_fly is not None:
        stages.append(
            runner.evaluate(WEATHER, real, ideal.plan, *dict.fromkeys([stages[-1], ideal]))
        )
    stages.append(runner.solve(REPLANNED, real, stages[-1], ideal))
    if real.today and limited:
        stages.append(runner.evaluate(TODAY, real, real.today))
    return [*stages, *_remedies(runner, stages[-1], limited)]


def _remedies(runner: Runner, base: Stage, limited: Sequence[int]) -> list[Stage]:
    """Put each remedy where it helps most on the days planned for, and move nothing else."""
    real, plan, found = runner.case, base.plan, []
    heliports, stationed = real.instance.heliports, real.instance.helicopters(plan)
    larger = [
        Plan(plan.centers, {**plan.helicopters, heliports.ids[h]: int(stationed[h]) + 1})
        for h in limited
        if stationed[h] < heliports.max_helicopters[h]
    ]
    if larger:
        best = max(larger, key=lambda each: simulate(real.instance, each).rank)
        found.append(runner.evaluate(EXTRA_HELICOPTER, real, best, base))
    if bases := [h for h in limited if stationed[h] and not heliports.external[h]]:
        chosen = max(bases, key=lambda h: simulate(_always_open(real, [h]).instance, plan).rank)
        found.append(runner.evaluate(NIGHT_BASE, _always_open(real, [chosen]), plan, base, *found))
    return found


def _in_fair_weather(case: Case) -> Case:
    without_log = with_each_instance(case, partial(with_background, no_fly_log=None))
    return with_same_data(without_log, no_fly_share=0)


def _always_open(case: Case, opened: Sequence[int]) -> Case:
    """Return the case with those heliports on duty day and night."""
    own = case.instance.heliports.own_flying_hours
    hours = np.where(np.isin(np.arange(len(own)), opened), ALWAYS, own)
    heliports = replace(case.instance.heliports, own_flying_hours=hours)
    return with_each_instance(case, partial(replace, heliports=heliports))
