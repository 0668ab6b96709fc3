"""From the `problem.*` settings and an instance's data to its checked `Problem`."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from trauma_exp._problem.flying_hours import DAYLIGHT
from trauma_exp._problem.instance import Instance, own_counts, tables_of, with_background
from trauma_exp._problem.layout import layout_of
from trauma_exp._problem.limits import Limits, unit_costs
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import CURVE, Problem
from trauma_exp._problem.size_limits import MAX_HELICOPTERS
from trauma_exp._support.errors import InputError
from trauma_exp._support.settings import settings_from

_COUNTS = ("centers", "helicopters")


def problem_of(given: Mapping[str, Any]) -> Problem:
    """Check the settings. A count that is not given keeps the paper's value until `posed`."""
    values: dict[str, Any] = {}
    for name, value in given.items():
        if value is not None or name not in _COUNTS:
            is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
            values[name] = int(value) if is_whole else value
    return settings_from(Problem, "problem", values)


def posed(
    instance: Instance, given: Mapping[str, Any], usual: Mapping[str, Any], today: Plan | None
) -> Instance:
    """Give the instance the problem of these settings, with the counts that they leave open.

    `usual` holds a built-in region's own defaults, which take the place of the paper's.
    """
    roads = tables_of(instance).roads
    given = tables_of(instance).world.under(given, has_drives=bool(roads and roads.unit == "min"))
    unset = [name for name in _COUNTS if given.get(name) is None]
    problem = problem_of({**usual, **given} | {name: usual.get(name) for name in unset})
    instance = with_background(replace(instance, problem=problem), today=today)
    _check_limits(instance)
    problem = replace(problem, budget=_whole_budget(instance))
    instance = replace(instance, problem=problem)
    counts = {name: count for name, count in _usual_counts(instance).items() if name in unset}
    return replace(instance, problem=replace(problem, **counts))


def _whole_budget(instance: Instance) -> float | None:
    """Return `problem.budget`, or what today's plan costs plus `problem.extra_budget`."""
    problem, today = instance.problem, tables_of(instance).today
    if problem.extra_budget is None or today is None:
        return problem.budget
    whole = float(unit_costs(instance) @ layout_of(instance, today)) + problem.extra_budget
    # A stored result has both, and may be run again.
    if problem.budget is not None and not math.isclose(problem.budget, whole):
        raise InputError(
            f"problem.extra_budget makes a budget of {whole:,.12g} with what today's plan costs, "
            f"but problem.budget is {problem.budget:,.12g}. Give only one of them."
        )
    return whole


def _usual_counts(instance: Instance) -> dict[str, Any]:
    """Give counts that do not bind under money or a limit on changes, and otherwise today's."""
    problem, today = instance.problem, tables_of(instance).today
    if problem.budget is None and problem.max_changes is None:
        if today:
            centers, helicopters = own_counts(instance, today)
            return {"centers": max(1, centers), "helicopters": helicopters}
        return {} if len(instance.heliports) else {"helicopters": 0}
    limits = Limits.of(replace(instance, problem=replace(problem, helicopters=MAX_HELICOPTERS)))
    external = limits.lower * np.append(instance.centers.external, instance.heliports.external)
    centers, helicopters = (
        min(_most_bought(limits, kind), int(limits.today[kind].sum()) + limits.max_changes)
        - int(external[kind].sum())
        for kind in (slice(limits.centers), slice(limits.centers, None))
    )
    return {"centers": max(1, centers), "helicopters": min(helicopters, MAX_HELICOPTERS)}


def _most_bought(limits: Limits, kind: slice) -> int:
    """Count the units that every plan has, and then the cheapest while the money lasts."""
    room = np.maximum(limits.upper - limits.lower, 0)[kind]
    spent = np.cumsum(np.sort(np.repeat(limits.cost[kind], room))) + limits.cost @ limits.lower
    return int(limits.lower[kind].sum() + (spent <= limits.money).sum())


def _check_limits(instance: Instance) -> None:
    problem, centers = instance.problem, instance.centers
    if problem.max_changes is not None and tables_of(instance).today is None:
        raise InputError(
            "problem.max_changes counts changes to today's plan; give plan=FILE or plan=today."
        )
    if problem.extra_budget is not None and tables_of(instance).today is None:
        raise InputError(
            "problem.extra_budget is money on top of today's plan; give plan=today or plan=FILE."
        )
    if problem.region_floor and instance.calls.region is None:
        raise InputError(
            "problem.region_floor needs regions, and the calls have none. Add a 'region' column, "
            "or name it with instance.calls_columns.region=COLUMN (or places_columns)."
        )
    money = "budget" if problem.extra_budget is None else "extra_budget"
    if getattr(problem, money) is None:
        return
    for site in np.flatnonzero(np.isnan(unit_costs(instance)))[:1]:
        kind, unit = ("center", "center") if site < len(centers) else ("heliport", "helicopter")
        site_id = (*centers.ids, *instance.heliports.ids)[site]
        raise InputError(
            f"problem.{money} is set, but the {kind} {site_id!r} has no cost. "
            f"Fill the 'cost' column of the {kind}s, or set problem.{unit}_cost."
        )


def check_operations(instance: Instance) -> None:
    """Refuse weather and flying hours that the data cannot support."""
    if tables_of(instance).no_fly_log and instance.problem.no_fly_share:
        raise InputError(
            "problem.no_fly_share draws synthetic weather where there is no log, and "
            "instance.no_fly is one. Remove either."
        )
    roster = tables_of(instance).roster
    if DAYLIGHT not in roster.hours:
        return
    own = instance.heliports.own_flying_hours == DAYLIGHT
    asked = "problem.flying_hours=daylight"
    if own.any():
        asked = f"'daylight' in the flying_hours of {instance.heliports.ids[own.argmax()]!r}"
    if instance.planar:
        raise InputError(
            f"{asked} needs latitudes and longitudes, and these positions are on a plane. "
            "Set instance.crs, or give a window such as 08:00-20:00."
        )
    if roster.time_zone is None and instance.calls.utc_offset_min is None:
        raise InputError(
            f"{asked} needs the calls' time zone, to find the sun. Set it, as in "
            "instance.calls_format.time_zone=Europe/Oslo."
        )


def warnings_of_problem(instance: Instance) -> list[str]:
    """Name the settings that have no effect on this data, or not the one that was meant."""
    problem, default = instance.problem, Problem()
    in_minutes, warnings = tables_of(instance).ground.has_minutes, []
    if (
        problem.time_limit_min != default.time_limit_min
        and problem.ground_radius_km == default.ground_radius_km
        and not in_minutes
    ):
        warnings.append(
            f"The time limit is {problem.time_limit_min:g} min, but the ground radius is still "
            f"{problem.ground_radius_km:g} km. Set problem.ground_radius_km to match."
        )
    if problem.ground_overhead_min and not in_minutes:
        warnings.append(
            "problem.ground_overhead_min has no effect, since ground trips have no minutes. "
            "Set problem.ground_speed_kmh, or give instance.roads a map or a table of minutes."
        )
    if problem.ground_speed_kmh and tables_of(instance).ground.unit == "min":
        warnings.append("problem.ground_speed_kmh has no effect, since the roads have minutes.")
    elif problem.ground_speed_kmh and problem.ground_radius_km != default.ground_radius_km:
        warnings.append("problem.ground_radius_km has no effect beside problem.ground_speed_kmh.")
    if problem.curve and problem.goal != CURVE:
        warnings.append("problem.curve has no effect without problem.goal=curve.")
    if problem.budget is None and (problem.center_cost, problem.helicopter_cost) != (None, None):
        warnings.append("Costs have no effect without problem.budget.")
    tables = tables_of(instance)
    is_drawn = tables.seed_draws_calls or tables.places
    if tables.seed and not (is_drawn or problem.no_fly_share or problem.downtime_share):
        warnings.append(
            "instance.seed changes none of these calls, and no weather or downtime is drawn. "
            "For the solver's seed, set seed."
        )
    ranges = tables.aircraft.range_km
    if instance.most_helicopters and len(ranges) and ranges.max() <= 0:
        warnings.append(
            "Take-off, scene and hand-off use up the time limit, so nobody can be flown."
        )
    return warnings
