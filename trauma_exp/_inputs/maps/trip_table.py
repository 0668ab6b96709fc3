"""The drives from named places to the centers, as a table that `instance.roads` reads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from trauma_exp._inputs.maps.osm_file import Say
from trauma_exp._inputs.maps.routing import route
from trauma_exp._inputs.maps.settings import MapSettings
from trauma_exp._inputs.reading.meanings.placement import RowPositions, check_placement
from trauma_exp._inputs.reading.meanings.positions import read_positions
from trauma_exp._inputs.reading.meanings.sites import read_centers
from trauma_exp._inputs.reading.settings import FileSettings
from trauma_exp._inputs.reading.source import Source, quoted
from trauma_exp._inputs.reading.tables import read_table, source_of
from trauma_exp._inputs.reading.text import is_blank
from trauma_exp._support.arrays import Floats

COLUMNS = ("place", "center", "minutes")


class TripTable(NamedTuple):
    trips: pd.DataFrame  # a pair with no drive has no row
    pairs: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def trip_table(
    path: str, files: FileSettings, settings: MapSettings, longest_min: float, progress: Say
) -> TripTable:
    """Route from `files.places`, which need no weights, to `files.centers`."""
    sources = source_of("places", files), source_of("centers", files)
    names, position, places_located = _read_places(sources[0])
    centers, centers_located = read_centers(read_table(sources[1]))
    check_placement(places_located, [centers_located])
    planar = places_located.planar
    routed = route(
        path, settings, position, centers, longest_min, progress, planar=planar, places=len(names)
    )
    minutes = routed.roads.length[routed.row]
    place, center = np.nonzero(np.isfinite(minutes))
    columns = (
        pd.Categorical.from_codes(place, pd.Index(names)),
        pd.Categorical.from_codes(center, pd.Index(centers.ids)),
        minutes[place, center],
    )
    return TripTable(
        pd.DataFrame(dict(zip(COLUMNS, columns, strict=True))),
        minutes.size,
        (*(f"{source}: {'; '.join(source.facts)}" for source in sources), *routed.notes),
        (*(warning for source in sources for warning in source.warnings), *routed.warnings),
    )


def _read_places(source: Source) -> tuple[Sequence[str], Floats, RowPositions]:
    """Read each place once, in the order of the file."""
    table = read_table(source)
    positions = read_positions(table)
    if not table.has("place"):
        raise table.missing("place or id", "place", advice="The trips are listed by it.")
    table.reject(is_blank(table.text("place")), "no id", "place")
    good = table.good_rows()
    rows = np.flatnonzero(good)
    place, names = pd.factorize(table.text("place").to_numpy(zero_copy_only=False)[rows])
    first = rows[np.unique(place, return_index=True)[1]]
    for moved in np.flatnonzero((positions.values[rows] != positions.values[first[place]]).any(1)):
        raise source.error(
            f"has the place {quoted(names[place[moved]])} at two positions, in "
            f"{table.row(first[place[moved]])} and {table.row(rows[moved])}. Give each its own id."
        )
    return names.tolist(), positions.values[first], RowPositions.of(table, positions, good)
