"""The roads table: the length of the ground trip from each place to each center."""

import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from trauma_exp._inputs.reading.files import require_room
from trauma_exp._inputs.reading.formats import read_table
from trauma_exp._inputs.reading.numbers import read_amounts
from trauma_exp._inputs.reading.source import Source, counted, listed, quoted
from trauma_exp._inputs.reading.table import Table
from trauma_exp._inputs.reading.text import distinct, is_blank
from trauma_exp._problem.roads import Roads
from trauma_exp._support.arrays import Floats, Ints

# The model's unit, then a factor as a fraction: 5000 / 1000 is exact, and 5000 * 0.001 need not be.
_UNITS: dict[str, tuple[Literal["km", "min"], float, float]] = {
    "km": ("km", 1, 1),
    "meters": ("km", 1, 1000),
    "miles": ("km", 1.609344, 1),
    "minutes": ("min", 1, 1),
    "seconds": ("min", 1, 60),
    "hours": ("min", 60, 1),
}
_LONG_TRIP = 300  # km or minutes
_SPELLINGS = {
    "km": "km|kilomet(er|re)s?",
    "meters": "m|met(er|re)s?",
    "miles": "mi|miles?",
    "minutes": "mins?|minutes?|분",
    "seconds": "s|secs?|seconds?|초",
    "hours": "h|hours?",
}


def read_roads(source: Source, places: Sequence[str], centers: Sequence[str]) -> Roads:
    """A row for each of `places` and a column for each of `centers`, in their order."""
    table = read_table(source)
    for role in ("place", "center"):
        table.reject(is_blank(table.text(role)), f"no {role}")
    given = read_amounts(table, "length", whole=False, blank=np.inf, unlimited=True)
    name = _unit(table)
    good = table.good_rows()
    place, center = _look_up(table, "place", places), _look_up(table, "center", centers)
    used = good & (place >= 0) & (center >= 0)
    require_room(source, len(places) * len(centers) * 8 * 3)
    length = np.full((len(places), len(centers)), np.inf)
    length[place[used], center[used]] = given[used]
    _check_repeats(table, np.where(used, place * len(centers) + center, -1), given, length)
    source.facts.append(f"lengths in {name}")
    unit, numerator, denominator = _UNITS[name]
    roads = Roads(length * numerator / denominator, unit)
    _warn_of_long_trips(roads, source)
    return roads


def _warn_of_long_trips(roads: Roads, source: Source) -> None:
    nearest = roads.length.min(axis=1)
    nearest = nearest[nearest < np.inf]
    if nearest.size and (typical := np.median(nearest)) > _LONG_TRIP:
        source.warn(
            f"puts half the places {typical:,.0f} {roads.unit} or more from their nearest center. "
            f"If the unit is wrong, set it, as in {source.format_setting('unit', 'meters')}."
        )


def _unit(table: Table) -> str:
    source, header = table.source, table.header("length")
    if "unit" in source.format:
        if name := _unit_named(source.format["unit"]):
            return name
        raise source.bad_format("unit", f"one of {listed(_UNITS)}")
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+|[가-힣]+", header)
    names = {name for word in words if (name := _unit_named(word))}
    is_unclear = names == {"meters"} and re.search("(?i)time|duration|시간", header)
    if len(names) != 1 or is_unclear:
        raise source.error(
            f"does not say the unit of its column {quoted(header)}. Set "
            f"{source.format_setting('unit', 'km')}, or another of {', '.join(_UNITS)}."
        )
    return names.pop()


def _unit_named(word: str) -> str | None:
    return next(
        (unit for unit, forms in _SPELLINGS.items() if re.fullmatch(forms, word.lower())), None
    )


def _look_up(table: Table, role: str, known: Sequence[str]) -> Ints:
    """Each row's index among the known ids, or -1."""
    values, codes = distinct(table.text(role))
    ids = values.to_pylist()
    index = {name: i for i, name in enumerate(known)}
    unknown = [name for name in ids if name and name not in index]
    _review_ids(table, role, unknown, sorted(index.keys() - set(ids)), len(known))
    return np.array([index.get(name, -1) for name in ids])[codes]


def _review_ids(table: Table, role: str, unknown: list[str], absent: list[str], known: int) -> None:
    """Ids that fail to match would quietly read as "no road"."""
    source = table.source
    if len(absent) == known:
        raise source.error(
            f"has none of the {role}s of the other tables: its column {quoted(table.header(role))} "
            f"holds {listed(unknown, 3)}, and they have {listed(absent, 3)}. Choose the matching "
            f"columns, here with {source.column_setting(role)}."
        )
    by_loose_form = {_loose(name): name for name in absent}
    for name in unknown:
        if twin := by_loose_form.get(_loose(name)):
            raise source.error(
                f"has the {role} {quoted(name)} where the other tables have {quoted(twin)}. "
                "Ids are text: write them alike."
            )
    if unknown:
        source.warn(
            f"has {counted(len(unknown), role)} that no other table has ({listed(unknown, 3)}). "
            "Their rows are not used."
        )
    if absent:
        source.warn(
            f"has no road for {counted(len(absent), role)} ({listed(absent, 3)}), "
            "so only a helicopter can serve there."
        )


def _loose(name: str) -> str:
    """An id as a spreadsheet may have changed it."""
    return re.sub(r"^0+|\.0*$|(?<=\.\d)0+$", "", name.casefold())


def _check_repeats(table: Table, pair: Ints, given: Floats, length: Floats) -> None:
    differs = (pair >= 0) & (length.ravel()[pair] != given)
    if differs.any():
        first = np.flatnonzero(differs)[0]
        last = np.flatnonzero(pair == pair[first])[-1]
        place, center = (quoted(table.text(role)[first].as_py()) for role in ("place", "center"))
        raise table.source.error(
            f"gives two lengths from {place} to {center}, in rows {table.row_numbers[first]} "
            f"and {table.row_numbers[last]}. Keep one."
        )
