"""A `Case` from a planner's own files."""

import math
import os
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from trauma_exp._inputs.days import DaySettings, Period, held_out_file, split
from trauma_exp._inputs.maps.settings import MapSettings
from trauma_exp._inputs.needs import Needs
from trauma_exp._inputs.reading.settings import FileSettings
from trauma_exp._inputs.scaling import DrawSettings
from trauma_exp._inputs.synthetic import daily_counts, draw_calls
from trauma_exp._problem.calls import Places
from trauma_exp._problem.case import Case
from trauma_exp._problem.flying_hours import DAYLIGHT
from trauma_exp._problem.instance import Instance, tables_of, with_background
from trauma_exp._problem.operations.clock import in_real_time
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.size_limits import MAX_CALLS
from trauma_exp._support.errors import InputError
from trauma_exp._support.settings import refuse_unknown

if TYPE_CHECKING:
    from trauma_exp._inputs.reading.inputs import Inputs

# Their fields are the `instance.*` settings.
SETTINGS: tuple[Any, ...] = (FileSettings, DaySettings, MapSettings)
_DEMAND = ("places", "residents", "calls", "holdout_calls")  # routing takes the places first


def case_from_files(
    settings: dict[str, Any], needs: Needs, working: Callable[[str], None] | None
) -> Case:
    from trauma_exp._inputs.reading.inputs import read_inputs

    draw, settings = DrawSettings.taken_from(settings)
    files, days, roads = _split_settings(settings)
    if not files.road_map:
        roads.require_no_map_settings()
    inputs = read_inputs(files, needs.costs, needs.center_level)
    if files.road_map:
        inputs = _with_map(inputs, files.road_map, roads, needs.drive_min, working)
    planned, held = _periods(inputs, days, draw.seed, needs)
    instance = with_background(
        Instance(
            problem=Problem(),
            centers=inputs.centers,
            heliports=inputs.heliports,
            calls=in_real_time(planned.calls, inputs.time_zone),
            days=planned.days,
            planar=inputs.planar,
        ),
        roads=inputs.roads,
        places=inputs.places,
        residents=inputs.residents,
        dates=planned.dates,
        time_zone=inputs.time_zone,
        no_fly_log=inputs.no_fly,
    )
    dates = f" {days.start or ''}..{days.end or ''}" if days.start or days.end else ""
    case = Case(
        name=days.label or _title(inputs.names) + dates,
        instance=instance,
        holdout=_held_out(instance, held) if held else None,
        today=inputs.today,
        synthetic=_synthetic_notice(inputs),
        notes=inputs.notes,
        warnings=inputs.warnings + planned.warnings + (held.warnings if held else ()),
        skipped_rows=inputs.skipped_rows,
        _files=inputs.files,
    )
    return draw.applied_to(case)


def _periods(
    inputs: "Inputs", days: DaySettings, seed: int, needs: Needs
) -> tuple[Period, Period | None]:
    """The calls to plan for, and those held out."""
    if inputs.places:
        hours = inputs.heliports.own_flying_hours
        by_the_sun = DAYLIGHT in hours or (needs.daylight and "" in hours)
        planned, drawn = _synthetic_periods(inputs.places, days, seed, by_the_sun)
        return planned, held_out_file(inputs.holdout_calls, days) if inputs.holdout_calls else drawn
    assert inputs.calls is not None
    if days.calls_per_day is not None:
        raise InputError("instance.calls_per_day goes with instance.places; remove it.")
    return split(inputs.calls, inputs.holdout_calls, days)


def _synthetic_notice(inputs: "Inputs") -> str | None:
    if not inputs.places:
        is_named_so = inputs.names[0].startswith("synthetic_")  # as `example` writes it
        return "The calls are synthetic, as their file's name says." if is_named_so else None
    which = "calls planned for" if inputs.holdout_calls else "calls"
    return (
        f"The {which} are synthetic: drawn from the places' weights, at assumed hours of the day."
    )


def _held_out(instance: Instance, held: Period) -> Instance:
    calls = in_real_time(held.calls, tables_of(instance).time_zone)
    return with_background(
        replace(instance, calls=calls, days=held.days), dates=held.dates, places=None
    )


def _split_settings(settings: dict[str, Any]) -> tuple[FileSettings, DaySettings, MapSettings]:
    refuse_unknown("instance", settings, [f.name for kind in SETTINGS for f in fields(kind)])
    given = {k: os.fspath(v) if isinstance(v, os.PathLike) else v for k, v in settings.items()}
    files, days, roads = (
        kind(**{field.name: given[field.name] for field in fields(kind) if field.name in given})
        for kind in SETTINGS
    )
    return files, days, roads


def _with_map(
    inputs: "Inputs",
    file: Path,
    settings: MapSettings,
    longest_min: float,
    working: Callable[[str], None] | None,
) -> "Inputs":
    """Every call or place is routed from its own position to the centers."""
    from trauma_exp._inputs.maps.routing import route

    tables = {name: t for name in _DEMAND if (t := getattr(inputs, name)) is not None}
    routed = route(
        file,
        settings,
        np.concatenate([table.position for table in tables.values()]),
        inputs.centers,
        longest_min,
        working,
        planar=inputs.planar,
        places=sum(len(table.position) for table in tables.values() if isinstance(table, Places)),
    )
    rows = np.split(routed.row, np.cumsum([len(table.position) for table in tables.values()]))
    return replace(
        inputs,
        roads=routed.roads,
        files=(*inputs.files, file),
        notes=inputs.notes + routed.notes,
        warnings=inputs.warnings + routed.warnings,
        **{
            name: replace(tables[name], map_row=row)
            for name, row in zip(tables, rows, strict=False)
        },
    )


def _synthetic_periods(
    places: Places, settings: DaySettings, seed: int, by_the_sun: bool
) -> tuple[Period, Period | None]:
    """Draw one set of days to plan for, and another to test on.

    Where the sun matters, each is spread over whole years, or one would be winter and one summer.
    """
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
    rng, first_day = np.random.default_rng(seed), np.datetime64("2001-01-01")
    span = 365 * math.ceil(days / 365) if by_the_sun else days
    day = (2 * np.arange(days) + 1) * span // (2 * days)

    def period(start: np.datetime64) -> Period:
        counts = np.bincount(day, daily_counts(total, days, rng)).astype(np.int64)
        return Period(draw_calls(places, counts, str(start), rng), start + day)

    return period(first_day), period(first_day + span)


def _title(file_names: tuple[str, ...]) -> str:
    """Name a case by its file or, as in "calls_2013 to calls_2015", by the first and the last."""
    stems = sorted({name.partition(".")[0] for name in file_names})
    return f"{stems[0]} {'to' if len(stems) > 2 else 'and'} {stems[-1]}" if stems[1:] else stems[0]
