"""From a name and settings to a `Case`."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from trauma_exp._inputs import korea
from trauma_exp._inputs.days import DaySettings, Period, between, period, span, split
from trauma_exp._inputs.reading.plan_file import read_plan
from trauma_exp._inputs.reading.settings import FileSettings
from trauma_exp._inputs.synthetic import daily_counts, draw_calls
from trauma_exp._problem.calls import Places
from trauma_exp._problem.case import Case, input_files_of
from trauma_exp._problem.instance import Instance, roads_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.size_limits import MAX_CALLS
from trauma_exp._support.errors import InputError, suggest

FILES = "files"
INPUT_FILES = ("calls", "places", "holdout_calls", "centers", "heliports", "roads")
_FROM_PLACES = (
    "The calls are synthetic: drawn from the places' weights, at assumed hours of the day."
)

ProblemFor = Callable[[int], Problem]  # given the number of heliports


def load(
    instance: str = FILES,
    *,
    plan: Plan | str | os.PathLike[str] | None = None,
    problem: Mapping[str, Any] | None = None,
    **settings: Any,
) -> Case:
    """Load a built-in instance such as `"jan1"`, or files: `load(calls=…, centers=…)`.

    `settings` are the command line's `instance.*`, and `problem` its `problem.*`. `plan` is the
    network as it is today; the budgets default to its size.
    """
    today = plan if plan is None or isinstance(plan, Plan) else _read_today(plan)
    problem_for = partial(_problem, problem or {}, today)
    if instance == FILES:
        case = _load_files(settings, problem_for)
    elif instance not in korea.INSTANCES:
        raise InputError(
            f"There is no instance {instance!r}. {suggest(instance, [*korea.INSTANCES, FILES])}"
        )
    elif settings:
        raise InputError(f"instance.{next(iter(settings))} is a setting of instance=files only.")
    else:
        case = _load_korea(instance, problem_for)
    plan_file = () if plan is None or isinstance(plan, Plan) else (Path(plan).expanduser(),)
    try:
        if today:
            case.instance.open_centers(today), case.instance.helicopters(today)
    except InputError as error:
        raise InputError(f"{plan}: {error}" if plan_file else str(error)) from None
    warnings = case.warnings + _warnings(case.instance)
    return replace(case, today=today, warnings=warnings, _files=input_files_of(case) + plan_file)


def _read_today(plan: str | os.PathLike[str]) -> Plan:
    return korea.network() if plan == korea.NETWORK else read_plan(os.fspath(plan))


def _problem(given: Mapping[str, Any], today: Plan | None, heliports: int) -> Problem:
    known = [field.name for field in fields(Problem)]
    for name in given.keys() - known:
        raise InputError(f"There is no setting problem.{name}. {suggest(name, known)}")
    values: dict[str, Any] = {} if heliports else {"helicopters": 0}
    if today:
        values = {"centers": max(1, len(today.centers)), "helicopters": today.fleet}
    for name, value in given.items():
        if name == "capacity" and (value is None or str(value).lower() in ("unlimited", "inf")):
            values[name] = math.inf
        elif value is not None or name not in ("centers", "helicopters"):
            values[name] = int(value) if isinstance(value, float) and value.is_integer() else value
    return Problem(**values)


def _warnings(instance: Instance) -> tuple[str, ...]:
    problem, default, roads = instance.problem, Problem(), roads_of(instance)
    warnings = []
    if (
        problem.time_limit_min != default.time_limit_min
        and problem.ground_radius_km == default.ground_radius_km
        and not (roads and roads.unit == "min")
    ):
        warnings.append(
            f"The time limit is {problem.time_limit_min:g} min, but the ground radius is still "
            f"{problem.ground_radius_km:g} km. Set problem.ground_radius_km to match."
        )
    if problem.helicopters and problem.air_range_km <= 0:
        warnings.append(
            "Take-off, scene and hand-off use up the time limit, so nobody can be flown."
        )
    return tuple(warnings)


def _load_korea(name: str, problem_for: ProblemFor) -> Case:
    year, centers, heliports = korea.year(), korea.centers(), korea.heliports()
    first, last, _ = korea.INSTANCES[name]
    days = between(span(year), np.datetime64(first), np.datetime64(last))
    held = np.setdiff1d(between(span(year), np.datetime64(korea.HELD_OUT_FROM), None), days)
    problem = problem_for(len(heliports))
    instance, holdout = (
        Instance(
            problem=problem, centers=centers, heliports=heliports, calls=c, days=d, planar=False
        )
        for c, d in (period(year, days, "to plan for"), period(year, held, "to hold out"))
    )
    return Case(name=name, instance=instance, holdout=holdout, synthetic=korea.NOTICE)


def _load_files(settings: dict[str, Any], problem_for: ProblemFor) -> Case:
    from trauma_exp._inputs.reading.inputs import read_inputs

    files, days = _file_and_day_settings(settings)
    inputs = read_inputs(files)
    if inputs.places:
        planned, held = _synthetic_periods(inputs.places, days)
    else:
        assert inputs.calls is not None
        if days.calls_per_day is not None:
            raise InputError("instance.calls_per_day goes with instance.places; remove it.")
        planned, held = split(inputs.calls, inputs.holdout_calls, days)
    instance = Instance(
        problem=problem_for(len(inputs.heliports)),
        centers=inputs.centers,
        heliports=inputs.heliports,
        calls=planned.calls,
        days=planned.days,
        planar=inputs.planar,
        _roads=inputs.roads,
        _places=inputs.places,
    )
    paths = [Path(path).expanduser() for name in INPUT_FILES if (path := getattr(files, name))]
    dates = f" {days.start or ''}..{days.end or ''}" if days.start or days.end else ""
    return Case(
        name=days.label or paths[0].name.partition(".")[0] + dates,
        instance=instance,
        holdout=held and replace(instance, calls=held.calls, days=held.days, _places=None),
        synthetic=_FROM_PLACES if inputs.places else None,
        notes=inputs.notes,
        warnings=inputs.warnings,
        skipped_rows=inputs.skipped_rows,
        _files=tuple(paths),
    )


def _file_and_day_settings(settings: dict[str, Any]) -> tuple[FileSettings, DaySettings]:
    of_files, of_days = ([field.name for field in fields(c)] for c in (FileSettings, DaySettings))
    for name in settings.keys() - {*of_files, *of_days}:
        raise InputError(
            f"There is no setting instance.{name}. {suggest(name, of_files + of_days)}"
        )
    given = {k: os.fspath(v) if isinstance(v, os.PathLike) else v for k, v in settings.items()}
    return (
        FileSettings(**{name: given[name] for name in of_files if name in given}),
        DaySettings(**{name: given[name] for name in of_days if name in given}),
    )


def _synthetic_periods(places: Places, settings: DaySettings) -> tuple[Period, Period | None]:
    """One draw to plan for, and another to test on."""
    for name in "start", "end", "holdout_start", "holdout_end", "holdout_share":
        if getattr(settings, name) is not None:
            raise InputError(
                f"instance.{name} needs a call log, and places have no dates; remove it."
            )
    if settings.calls_per_day is None:
        raise InputError(
            "Places have no times, so the simulation needs instance.calls_per_day=N: "
            "the mean number of calls a day in the whole region."
        )
    days = settings.synthetic_days
    total = round(settings.calls_per_day * days)
    if not 1 <= total <= MAX_CALLS:
        raise InputError(
            f"instance.calls_per_day × instance.synthetic_days is {total:,} calls; "
            f"change either, to make it 1 to {MAX_CALLS:,}."
        )
    rng, first_day = np.random.default_rng(0), np.datetime64("2001-01-01")
    planned, held = (
        Period(draw_calls(places, daily_counts(total, days, rng), str(day), rng), days)
        for day in (first_day, first_day + days)
    )
    return planned, held
