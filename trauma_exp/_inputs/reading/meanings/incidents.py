"""Logs with a row for each driver, passenger or ambulance, where one crash is several rows."""

import numpy as np
import pandas as pd

from trauma_exp._inputs.reading.meanings.headers import fits
from trauma_exp._inputs.reading.meanings.synonyms import INCIDENT_ID
from trauma_exp._inputs.reading.source import Source, counted, quoted
from trauma_exp._inputs.reading.text import Text, distinct, is_blank
from trauma_exp._problem.calls import Calls
from trauma_exp._problem.geometry import km_between, points_of
from trauma_exp._support.arrays import Floats, Ints

_SAME_INCIDENT_MIN = 24 * 60  # registers start their numbers again each year
_SAME_SCENE_KM = 5
_MANY_SHARED = 0.05


def one_per_incident(rows: Calls, ids: Text, count: Floats, planar: bool, source: Source) -> Floats:
    """Return the patients of each row, once each incident keeps only its earliest row.

    That row takes the incident's largest count. A row with no id is an incident of its own.
    """
    codes = np.where(is_blank(ids), -1 - np.arange(len(ids)), distinct(ids)[1])
    order = np.lexsort((rows.minute, codes))
    is_later = np.diff(rows.minute[order]) > _SAME_INCIDENT_MIN
    is_first = np.append(True, (np.diff(codes[order]) != 0) | is_later)
    firsts = order[is_first]
    patients = np.zeros(len(count))
    patients[firsts] = np.maximum.reduceat(count[order], np.flatnonzero(is_first))
    source.facts.append(counted(len(firsts), "incident"))
    joined_to = firsts[np.cumsum(is_first) - 1]
    _warn_of_scattered(rows.position, ids, order[~is_first], joined_to[~is_first], planar, source)
    return patients


def warn_of_shared_rows(rows: Calls, headers: list[str], source: Source) -> None:
    """Warn of many rows at one time and position, which are seldom as many patients."""
    times = pd.Series(rows.minute)
    at_shared_time = times.duplicated(keep=False).to_numpy()
    columns = np.column_stack([rows.minute[at_shared_time], rows.position[at_shared_time]])
    repeats = int(pd.DataFrame(columns).duplicated().sum())
    if repeats > max(1, _MANY_SHARED * len(rows)):
        header = next((header for header in headers if fits(header, INCIDENT_ID)), "COLUMN")
        source.warn(
            f"has {repeats:,} rows of {len(rows):,} with the time and position of another row, and "
            "each counts as a call. If they are the people or vehicles of one incident, name its "
            f"id with {source.column_setting('incident', header)}; if not, say so with "
            f"{source.column_setting('incident', 'none')}."
        )


def _warn_of_scattered(
    position: Floats, ids: Text, dropped: Ints, kept: Ints, planar: bool, source: Source
) -> None:
    """Warn of an incident whose rows lie far apart, the sign of an id that is not its own."""
    km = km_between(points_of(position[dropped], planar), points_of(position[kept], planar), planar)
    if far := int((km > _SAME_SCENE_KM).sum()):
        source.warn(
            f"has {counted(far, 'row')} far from the first of the same incident, such as "
            f"{km.max():,.0f} km for {quoted(ids[int(kept[km.argmax()])].as_py())}. They are left "
            f"out, so check {source.column_setting('incident', source.columns['incident'])}."
        )
