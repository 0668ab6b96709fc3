"""Today's network, as the tables of sites give it under `plan=today`."""

from dataclasses import fields, replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from trauma_exp._inputs.reading.meanings.numbers import read_amounts
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import Source, counted
from trauma_exp._inputs.reading.text import folded, matches, replaced
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.sites import Centers, Heliports
from trauma_exp._problem.size_limits import MAX_HELICOPTERS
from trauma_exp._support.arrays import Bools, Ints, read_only

_NUMERALS = ("i", "ii", "iii", "iv", "v")
_NO_LEVEL = "|none|nan|n/?a|[-–—]"


class TodaysNetwork(NamedTuple):
    """Today's plan, and the sites with the limits that keep a neighbor's as they are."""

    plan: Plan
    centers: Centers
    heliports: Heliports
    is_candidate: Bools  # for each center of the table


def read_levels(table: Table) -> Ints:
    """Read each center's level from 1 to 5, with 0 for none and where it is not asked for."""
    level = np.zeros(len(table), np.int64)
    if "level" not in table.source.asked_roles:
        return level
    if not table.has("level"):
        advice = "plan=today takes the open centers from it; or give them as plan=FILE."
        raise table.missing("level", "level", advice=advice)
    text = replaced(folded(table.text("level")), r"^(level|lvl|l)[ .:_-]*", "")
    for number, numeral in enumerate(_NUMERALS, 1):
        level[matches(text, rf"{number}([.,]0+)?|{numeral}")] = number
    is_unread = (level == 0) & ~matches(folded(table.text("level")), _NO_LEVEL)
    advice = "Give 1 to 5, as in 2, II or Level II, or nothing for a hospital with no level."
    table.reject(is_unread, "an unknown level", "level", advice=advice)
    return level


def read_helicopters_today(table: Table) -> Ints:
    """Read the helicopters at each heliport today, with 0 where they are not asked for."""
    role, source = "helicopters_today", table.source
    if table.has(role):
        count = read_amounts(table, role, whole=True, blank=0)
        table.reject(count > MAX_HELICOPTERS, f"more than {MAX_HELICOPTERS:,} helicopters", role)
        return np.nan_to_num(count).clip(0, MAX_HELICOPTERS).astype(np.int64)
    if role in source.asked_roles and role not in source.columns:
        source.warn(
            f"has no column {role}, so plan=today has no helicopters. Name it with "
            f"{source.column_setting(role)}, or confirm with {source.column_setting(role, 'none')}."
        )
    return np.zeros(len(table), np.int64)


def todays_network(
    centers: Centers, heliports: Heliports, level: int, source: Source
) -> TodaysNetwork:
    """Take the centers of this level or higher as open. `source` is that of the centers."""
    is_open = (centers.level > 0) & (centers.level <= level)
    if not is_open.any():
        best = centers.level[centers.level > 0].min(initial=6)
        advice = f"Set problem.center_level={best}" if best < 6 else "Fill its level column"
        raise source.error(
            f"has no center of level {level} or higher for plan=today. {advice}, or give plan=FILE."
        )
    fleet = dict(zip(heliports.ids, heliports.helicopters_today.tolist(), strict=True))
    plan, is_candidate = Plan(compress(centers.ids, is_open), fleet), is_open | ~centers.external
    said = f"{counted(int(is_open.sum()), 'center')} of level {level} or higher open today"
    if external := int((is_open & centers.external).sum()):
        said += f", {external} of them external"
    if not is_candidate.all():
        said += f"; {counted(int((~is_candidate).sum()), 'other external center')} left out"
    source.facts.append(said)
    centers = replace(centers, fixed=centers.fixed | centers.external)
    least, most = (
        read_only(np.where(heliports.external, heliports.helicopters_today, bound))
        for bound in (heliports.min_helicopters, heliports.max_helicopters)
    )
    heliports = replace(heliports, min_helicopters=least, max_helicopters=most)
    return TodaysNetwork(plan, _only(centers, is_candidate), heliports, is_candidate)


def _only(centers: Centers, kept: Bools) -> Centers:
    columns = (getattr(centers, field.name) for field in fields(centers))
    chosen: list[Any] = [
        tuple(compress(column, kept)) if isinstance(column, tuple) else read_only(column[kept])
        for column in columns
    ]
    return Centers(*chosen)
