"""The calls table, from one file or several."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from trauma_exp._inputs.reading.meanings.doubts.positions import warn_of_default_point
from trauma_exp._inputs.reading.meanings.doubts.times import doubt_call_times
from trauma_exp._inputs.reading.meanings.doubts.whole_log import review_times
from trauma_exp._inputs.reading.meanings.incidents import one_per_incident, warn_of_shared_rows
from trauma_exp._inputs.reading.meanings.labels import (
    joined_labels,
    merge_spellings,
    read_labels,
    sorted_labels,
)
from trauma_exp._inputs.reading.meanings.numbers import read_amounts
from trauma_exp._inputs.reading.meanings.observed import joined_observed, read_observed
from trauma_exp._inputs.reading.meanings.placement import RowPositions
from trauma_exp._inputs.reading.meanings.positions import read_positions
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.meanings.times import local_times, read_written_times
from trauma_exp._inputs.reading.source import Source, counted
from trauma_exp._inputs.reading.text import Text
from trauma_exp._problem.calls import Calls
from trauma_exp._problem.size_limits import MAX_CALLS
from trauma_exp._support.arrays import Floats, Ints

_BYTES_PER_PATIENT = 150


@dataclass(frozen=True)
class _Log:
    """The good rows of a file of calls, or of several end to end."""

    rows: Calls  # a row for each of the file's, in its order
    count: Floats
    incident: Text | None
    located: RowPositions
    headers: list[str]


def read_calls(
    tables: Sequence[Table], source: Source, needs_place: bool, regions: Sequence[str] = ()
) -> tuple[Calls, RowPositions]:
    """Read a row per patient, in replay order. The spelling of another table's `regions` wins."""
    log = _joined([_read_log(table, needs_place) for table in tables], source)
    planar, count = log.located.planar, log.count
    if log.incident is not None:
        count = one_per_incident(log.rows, log.incident, count, planar, source)
    elif "incident" not in source.columns:
        warn_of_shared_rows(log.rows, log.headers, source)
    calls = log.rows[_patient_rows(count, source)].in_replay_order()
    region = merge_spellings(calls.region, source, regions)
    calls = replace(calls, region=region, place=sorted_labels(calls.place))
    warn_of_default_point(log.located, log.rows.minute)
    review_times(calls, planar, source)
    return calls, log.located


def _read_log(table: Table, needs_place: bool) -> _Log:
    written = read_written_times(table)
    positions = read_positions(table)
    time, offset = local_times(table, written, positions.middle)
    count = read_amounts(table, "count", whole=True) if table.has("count") else np.ones(len(table))
    incident = table.text("incident") if table.has("incident") else None
    region, place = read_labels(table, needs_place)
    observed = read_observed(table)
    good = table.good_rows()
    doubt_call_times(table, written)
    rows = Calls(
        time=time,
        position=positions.values,
        utc_offset_min=offset,
        region=region,
        place=place,
        given_position=positions.given,
        source_row=table.row_numbers,
        observed=observed,
    )[good]
    incident = None if incident is None else incident.filter(good)
    located = RowPositions.of(table, positions, good, place)
    return _Log(rows, count[good], incident, located, list(table.headers))


def _joined(logs: Sequence[_Log], source: Source) -> _Log:
    if len(logs) == 1:
        return logs[0]
    parts, lengths = [log.rows for log in logs], [len(log.rows) for log in logs]
    has_offsets = {log.rows.utc_offset_min is not None: log.located.source for log in logs}
    if len(has_offsets) > 1:
        raise has_offsets[True].error(
            f"has times with offsets from UTC, and the {has_offsets[False]} has none. "
            "Write the times of both in one way."
        )
    plain = "time", "position", "utc_offset_min", "given_position", "source_row"
    arrays = {name: [getattr(part, name) for part in parts] for name in plain}
    columns = {
        name: np.concatenate(pieces)
        for name, pieces in arrays.items()
        if all(piece is not None for piece in pieces)
    }
    region = joined_labels([part.region for part in parts], lengths)
    place = joined_labels([part.place for part in parts], lengths)
    observed = joined_observed([part.observed for part in parts])
    ids = [log.incident for log in logs if log.incident is not None]
    source.facts.insert(0, counted(sum(lengths), "row") + " in all")
    return _Log(
        Calls(**columns, region=region, place=place, observed=observed),
        np.concatenate([log.count for log in logs]),
        pa.concat_arrays(ids) if ids else None,
        RowPositions.joined([log.located for log in logs], source, place),
        logs[0].headers,
    )


def _patient_rows(count: Floats, source: Source) -> Ints:
    """Repeat each row's index once for each of its patients."""
    patients = int(np.minimum(count, MAX_CALLS + 1).sum())
    if patients > MAX_CALLS:
        raise source.error(
            f"has counts that add up to more than {MAX_CALLS:,} patients, which is the limit. "
            f"If the column is no count of patients, set {source.column_setting('count', 'none')}."
        )
    if not patients:
        raise source.error("has no count above 0, so there is nobody to plan for.")
    source.require_room(patients * _BYTES_PER_PATIENT)
    if (count > 1).any():
        source.facts.append(counted(patients, "patient"))
    return np.repeat(np.arange(len(count)), count.astype(np.int64))
