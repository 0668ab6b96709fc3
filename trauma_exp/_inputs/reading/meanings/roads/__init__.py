"""The roads table: the length of the ground trip from each place to each center."""

import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from trauma_exp._inputs.reading.meanings.cells import two_rows
from trauma_exp._inputs.reading.meanings.numbers import read_amounts
from trauma_exp._inputs.reading.meanings.placement import RowPositions
from trauma_exp._inputs.reading.meanings.roads.checks import check_roads
from trauma_exp._inputs.reading.meanings.roads.ids import look_up
from trauma_exp._inputs.reading.meanings.roads.matrix import as_trips
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import listed, quoted
from trauma_exp._inputs.reading.text import is_blank
from trauma_exp._problem.roads import Roads
from trauma_exp._problem.sites import Centers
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
_NO_ROAD = "nan|na|n/a|<na>|null|none|[-–—]+"
_SPELLINGS = {
    "km": "km|kilomet(er|re)s?",
    "meters": "m|met(er|re)s?",
    "miles": "mi|miles?",
    "minutes": "mins?|minutes?|분",
    "seconds": "s|secs?|seconds?|초",
    "hours": "h|hours?",
}


def read_roads(
    table: Table, places: Sequence[str], centers: Centers, demand: Sequence[RowPositions]
) -> Roads:
    """Read a length for each of `places` and each center. `demand` tells where places are."""
    source, table = table.source, as_trips(table, places, centers.ids)
    for role in ("place", "center"):
        table.reject(is_blank(table.text(role)), f"no {role}")
    given = read_amounts(
        table, "length", whole=False, blank=np.inf, unlimited=True, blank_words=_NO_ROAD
    )
    name = _unit(table)
    good = table.good_rows()
    place, center = look_up(table, "place", places), look_up(table, "center", centers.ids)
    used = good & (place >= 0) & (center >= 0)
    source.require_room(len(places) * len(centers) * 8 * 3)
    length = np.full((len(places), len(centers)), np.inf)
    length[place[used], center[used]] = given[used]
    _check_repeats(table, np.where(used, place * len(centers) + center, -1), given, length)
    source.facts.append(f"lengths in {name}")
    unit, numerator, denominator = _UNITS[name]
    roads = Roads(length * numerator / denominator, unit)
    check_roads(roads, places, demand, centers, source)
    return roads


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
            "does not say the unit of its lengths in its header. Set "
            f"{source.format_setting('unit', 'km')}, or another of {', '.join(_UNITS)}."
        )
    return names.pop()


def _unit_named(word: str) -> str | None:
    return next(
        (unit for unit, forms in _SPELLINGS.items() if re.fullmatch(forms, word.lower())), None
    )


def _check_repeats(table: Table, pair: Ints, given: Floats, length: Floats) -> None:
    differs = (pair >= 0) & (length.ravel()[pair] != given)
    if differs.any():
        first = np.flatnonzero(differs)[0]
        last = np.flatnonzero(pair == pair[first])[-1]
        place, center = (quoted(table.text(role)[first].as_py()) for role in ("place", "center"))
        raise table.source.error(
            f"gives two lengths from {place} to {center}, in "
            f"{two_rows(table.row(first), table.row(last))}. Keep one."
        )
