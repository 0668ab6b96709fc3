"""The calls table and the places table."""

from dataclasses import replace

import numpy as np

from trauma_exp._inputs.reading.files import require_room
from trauma_exp._inputs.reading.formats import read_table
from trauma_exp._inputs.reading.numbers import read_amounts
from trauma_exp._inputs.reading.placement import Located
from trauma_exp._inputs.reading.positions import read_positions
from trauma_exp._inputs.reading.source import Source, counted
from trauma_exp._inputs.reading.table import Table
from trauma_exp._inputs.reading.text import distinct, is_blank
from trauma_exp._inputs.reading.times import read_times
from trauma_exp._problem.calls import Calls, Labels, Places
from trauma_exp._problem.size_limits import MAX_CALLS
from trauma_exp._support.arrays import Bools, Floats, Ints

_BYTES_PER_PATIENT = 150
_LONG_SILENCE_DAYS = 366
_NO_LABEL = "(blank)"


def read_calls(source: Source, needs_place: bool) -> tuple[Calls, Located]:
    """A row per patient, in replay order. A road table `needs_place` in every row."""
    table = read_table(source)
    time, offset = read_times(table)
    positions = read_positions(table)
    count = read_amounts(table, "count", whole=True) if table.has("count") else np.ones(len(table))
    region, place = _read_labels(table, needs_place)
    good = table.good_rows()
    calls = Calls(
        time=time,
        position=positions.values,
        utc_offset_min=offset,
        region=region,
        place=place,
        given_position=positions.given,
        source_row=table.row_numbers,
    )[_patient_rows(np.where(good, count, 0), source)]
    calls = _without_unused_labels(calls).in_replay_order()
    _review_times(calls, positions.planar, source)
    return calls, Located.of(table, positions, good)


def read_places(source: Source, needs_place: bool) -> tuple[Places, Located]:
    table = read_table(source)
    positions = read_positions(table)
    weight = read_amounts(table, "weight", whole=False)
    table.reject(weight > 1e15, "a weight too large to add up", "weight")
    region, place = _read_labels(table, needs_place)
    good = table.good_rows()
    if not weight[good].any():
        raise source.error("has no weight above 0, so there is nobody to plan for.")
    source.facts.append(f"total weight {weight[good].sum():,.10g}")
    places = Places(positions.values[good], weight[good], _kept(region, good), _kept(place, good))
    return places, Located.of(table, positions, good)


def _read_labels(table: Table, needs_place: bool) -> tuple[Labels | None, Labels | None]:
    """Each row's region and place."""
    if needs_place:
        if not table.has("place"):
            raise table.missing("place", "place", advice="The roads file is matched by it.")
        table.reject(is_blank(table.text("place")), "no place to look up in the roads file")
    has_place = needs_place or (table.has("place") and not table.is_guessed("place"))
    return (
        _labels(table, "region") if table.has("region") else None,
        _labels(table, "place") if has_place else None,
    )


def _labels(table: Table, role: str) -> Labels:
    names, codes = distinct(table.text(role))
    return Labels(codes, tuple(name or _NO_LABEL for name in names.to_pylist()))


def _kept(labels: Labels | None, rows: Bools | slice) -> Labels | None:
    """The labels of some rows, with only their names, sorted: the file's order leaves no trace."""
    if labels is None:
        return None
    codes = labels.codes[rows]
    names = sorted({labels.names[code] for code in np.flatnonzero(np.bincount(codes))})
    index = {name: code for code, name in enumerate(names)}
    return Labels(np.array([index.get(name, -1) for name in labels.names])[codes], tuple(names))


def _without_unused_labels(calls: Calls) -> Calls:
    every = slice(None)
    return replace(calls, region=_kept(calls.region, every), place=_kept(calls.place, every))


def _patient_rows(count: Floats, source: Source) -> Ints:
    """Each row's index, once for each of its patients."""
    patients = int(np.minimum(count, MAX_CALLS + 1).sum())
    if patients > MAX_CALLS:
        raise source.error(
            f"has counts that add up to more than {MAX_CALLS:,} patients, which is the limit. "
            f"If the column is no count of patients, set {source.column_setting('count', 'none')}."
        )
    if not patients:
        raise source.error("has no count above 0, so there is nobody to plan for.")
    require_room(source, patients * _BYTES_PER_PATIENT)
    if (count > 1).any():
        source.facts.append(counted(patients, "patient"))
    return np.repeat(np.arange(len(count)), count.astype(np.int64))


def _review_times(calls: Calls, planar: bool, source: Source) -> None:
    """Note the dates, and warn of times that were read but are likely not what was meant."""
    dates = np.unique(calls.date)
    source.facts.insert(1, f"{dates[0]} to {dates[-1]}")
    silences = np.diff(dates).astype(np.int64)
    if silences.max(initial=0) > _LONG_SILENCE_DAYS:
        at = silences.argmax()
        source.warn(
            f"has no calls between {dates[at]} and {dates[at + 1]}. Check those dates: empty "
            "days count as days, and so thin out the helicopters' workload."
        )
    if len(dates) > 1 and (calls.time == calls.date).all():
        source.warn(
            "has every call at midnight, so a day's calls all compete for the helicopters at "
            f"once. If the time of day is in another column, set {source.column_setting('time')}."
        )
    is_utc = calls.utc_offset_min is not None and not calls.utc_offset_min.any()
    is_far_from_greenwich = not planar and np.median(np.abs(calls.position[:, 1])) > 25
    if is_utc and is_far_from_greenwich and "time_zone" not in source.format:
        source.warn(
            "has times in UTC, so days begin at midnight UTC. For local days, name the zone, "
            f"as in {source.format_setting('time_zone', 'Asia/Seoul')}."
        )
