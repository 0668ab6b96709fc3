"""From a map and positions to `Roads`."""

import os
from typing import NamedTuple

import numpy as np

from trauma_exp._inputs.maps.cache import cached, key_of
from trauma_exp._inputs.maps.osm_file import MapFile, Say
from trauma_exp._inputs.maps.review import Review
from trauma_exp._inputs.maps.settings import MapSettings
from trauma_exp._inputs.maps.survey import Survey, survey_map
from trauma_exp._problem.roads import DriveGrid, Roads
from trauma_exp._problem.sites import Centers
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.arrays import Floats, Ints

# Searches go on to a multiple of this, so that a sweep over time limits shares one.
_SEARCH_STEP_MIN = 90
_BYTES_PER_TRIP = 3 * 8  # as found, as cut to the limit, and as frozen


class Routed(NamedTuple):
    """The drives on a map, with what the run should say about them."""

    roads: Roads
    row: Ints  # of `roads.length`, for each position
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def route(
    path: str | os.PathLike[str],
    settings: MapSettings,
    position: Floats,
    centers: Centers,
    longest_min: float,
    progress: Say | None = None,
    *,
    planar: bool = False,
    noun: str = "call",
) -> Routed:
    """Find the minutes by car from each position to each center, or inf beyond `longest_min`.

    `progress` is told of each step in a few words. `noun` is what messages call a position.
    """
    file, say = MapFile(os.fspath(path)), progress or (lambda words: None)
    if planar:
        raise file.error(
            "needs positions on the globe, and x_km and y_km are on a plane. Give lat and lon, "
            "or x and y with instance.crs; or use a table of trips as instance.roads."
        )
    # As complex numbers, rows sort many times faster than with `axis=0`.
    pairs, row = np.unique(position[:, 0] + 1j * position[:, 1], return_inverse=True)
    distinct = np.column_stack([pairs.real, pairs.imag])
    require_memory(
        _BYTES_PER_TRIP * len(distinct) * len(centers),
        f"The drives from {len(distinct):,} positions to {len(centers):,} centers",
        f"Use fewer {noun}s or fewer candidate centers.",
    )
    searched_min = float(_SEARCH_STEP_MIN * max(1, np.ceil(longest_min / _SEARCH_STEP_MIN)))
    asked = distinct, centers.position, searched_min
    speeds = sorted(settings.class_kmh.items()), float(settings.road_speed_factor)
    digest = file.digest()

    def work_out() -> Survey:
        survey = survey_map(file, settings, *asked, say)
        if file.digest() != digest:  # or the cache would hold one map's drives under another's key
            raise file.error("changed while it was read. Wait until it is whole, and run again.")
        return survey

    survey, cache_warnings = cached(key_of(digest, speeds, *asked), work_out, say)
    review = Review(file, survey, distinct, row, noun, centers)
    review.require_coverage()
    roads = Roads(
        np.where(survey.minutes <= longest_min + 1e-8, survey.minutes, np.inf),
        "min",
        from_map=True,
        network_id=survey.network_id,
        speed_factor=settings.road_speed_factor,
        own_speeds=tuple(settings.road_speeds.items()),
        drive_grid=DriveGrid(survey.grid_lat, survey.grid_lon, survey.grid_minutes),
    )
    return Routed(roads, row, (review.note(),), review.warnings() + cache_warnings)
