"""The places table: demand with no times."""

from collections.abc import Sequence

import numpy as np

from trauma_exp._inputs.reading.meanings.cells import filled, mostly
from trauma_exp._inputs.reading.meanings.doubts.positions import warn_of_default_point
from trauma_exp._inputs.reading.meanings.headers import fits
from trauma_exp._inputs.reading.meanings.labels import (
    labels_of,
    merge_spellings,
    read_labels,
    read_names,
    sorted_labels,
)
from trauma_exp._inputs.reading.meanings.numbers import read_amounts
from trauma_exp._inputs.reading.meanings.placement import RowPositions
from trauma_exp._inputs.reading.meanings.positions import read_positions
from trauma_exp._inputs.reading.meanings.synonyms import synonyms
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.meanings.times.dates import split_date_and_clock
from trauma_exp._inputs.reading.text import is_blank, matches
from trauma_exp._problem.calls import Places
from trauma_exp._support.arrays import Floats


def read_places(
    table: Table, needs_place: bool, regions: Sequence[str] = ()
) -> tuple[Places, RowPositions]:
    source, positions = table.source, read_positions(table)
    weight = _read_weights(table)
    region, place = read_labels(table, needs_place)
    if source.table == "residents" and table.has("place") and place is None:
        place = labels_of(table, "place")  # the tables of results list them by it
    good = table.good_rows()
    if not weight[good].any():
        raise source.error("has no weight above 0, so there is nobody to plan for.")
    source.facts.append(f"total weight {weight[good].sum():,.10g}")
    places = Places(
        positions.values[good],
        weight[good],
        merge_spellings(region and region[good], source, regions),
        sorted_labels(place and place[good]),
        name=read_names(table, good),
    )
    located = RowPositions.of(table, positions, good, place)
    if not table.has("weight"):  # so it is a log
        warn_of_default_point(located)
    return places, located


def _read_weights(table: Table) -> Floats:
    source = table.source
    if table.has("weight"):
        weight = read_amounts(table, "weight", whole=False)
        table.reject(weight > 1e15, "a weight too large to add up", "weight")
        return weight
    if "weight" in source.columns:
        source.facts.append("each row weighs 1")
    elif _is_a_log(table) or not _has_other_numbers(table):
        source.warn(
            "has no weight column, so each row weighs 1, as in a log of calls. If a column holds "
            f"weights, set {source.column_setting('weight')}."
        )
    else:
        advice = f"For each row to weigh 1, set {source.column_setting('weight', 'none')}."
        raise table.missing("weight", "weight", advice=advice)
    return np.ones(len(table))


def _is_a_log(table: Table) -> bool:
    """Whether its rows have dates of their own."""
    parts = [pattern for role in ("date", "month", "day") for pattern in synonyms("calls", role)]
    for column, cells in table.preview.items():
        if fits(table.headers[column], "time", *parts):
            return True
        values = filled(cells)
        is_date = ~is_blank(split_date_and_clock(values)[0]) & ~matches(values, r"\d+([.,]\d+)?")
        if mostly(is_date) and len(values.unique()) > 1:
            return True
    return False


def _has_other_numbers(table: Table) -> bool:
    """Whether a column with no role could hold the weights."""
    others = (table.preview[column] for column in table.spare_columns())
    return any(mostly(matches(filled(cells), r"[\d.,' e+-]+")) for cells in others)
