"""From a map and positions to `Roads`."""

import os
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from trauma_exp._inputs.maps.cache import cached, key_of
from trauma_exp._inputs.maps.map_file import MapFile
from trauma_exp._inputs.maps.osm_file import Say
from trauma_exp._inputs.maps.review import Review
from trauma_exp._inputs.maps.settings import OFF_ROAD_KMH, MapSettings
from trauma_exp._inputs.maps.snapping import FARTHEST_KM
from trauma_exp._inputs.maps.survey import Survey, SurveyOrder, survey_map
from trauma_exp._problem.roads import DriveGrid, Roads
from trauma_exp._problem.sites import Centers
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.arrays import Bools, Floats, Ints

# Searches go on to a multiple of this, so that a sweep over time limits shares one.
_SEARCH_STEP_MIN = 90
_BYTES_PER_TRIP = 3 * 8  # as found, as cut to the limit, and as frozen
_OFF_ROAD_MIN_PER_KM = 60 / OFF_ROAD_KMH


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
    places: int = 0,
) -> Routed:
    """Find the minutes by car from each position to each center, or inf beyond `longest_min`.

    The first `places` positions are places, and the others calls. `progress` is told of each step.
    """
    file = MapFile.named(path)
    if planar:
        raise file.error(
            "needs positions on the globe, and x_km and y_km are on a plane. Give lat and lon, "
            "or x and y with instance.crs; or use a table of trips as instance.roads."
        )
    (of_places, place_row), (of_calls, call_row) = map(_distinct, np.split(position, [places]))
    distinct = np.vstack([of_places, of_calls])
    row = np.append(place_row, call_row + len(of_places))
    is_call = np.arange(len(distinct)) >= len(of_places)
    router = MapRouter(file, file.digest(), settings, distinct, is_call, centers.position)
    survey, cache_warnings = router.survey(longest_min, progress)
    noun = {0: "call", len(position): "place"}.get(places, "position")
    review = Review(file, survey, distinct, row, noun, centers)
    review.require_coverage()
    roads = Roads(
        _within(survey.minutes, longest_min),
        "min",
        from_map=True,
        network_id=survey.network_id,
        speed_factor=settings.road_speed_factor,
        own_speeds=tuple(settings.road_speeds.items()),
        drive_grid=DriveGrid(survey.grid_lat, survey.grid_lon, survey.grid_minutes),
        off_road_min=_OFF_ROAD_MIN_PER_KM * survey.off_road_km,
        center_off_road_min=_OFF_ROAD_MIN_PER_KM * survey.center_off_road_km,
        known_min=longest_min,
        router=router,
    )
    return Routed(roads, row, (review.note(),), review.warnings() + cache_warnings)


@dataclass(frozen=True, eq=False)
class MapRouter:
    """A map and the positions on it, kept with their `Roads` so that they can be routed again."""

    file: MapFile
    digest: str  # of the file, when it was first routed on
    settings: MapSettings
    position: Floats
    is_call: Bools
    centers: Floats
    # For drawn calls: the router of the calls that they were drawn about, and the row of each.
    source: "tuple[MapRouter, Ints] | None" = None

    def minutes(self, longest_min: float) -> Floats:
        if self.source is None:
            return _within(self.survey(longest_min)[0].minutes, longest_min)
        router, row = self.source
        theirs = router.survey(longest_min)[0]
        ours = self.survey(longest_min + FARTHEST_KM * _OFF_ROAD_MIN_PER_KM)[0]
        is_lost = np.isinf(ours.off_road_km)
        extra_km = theirs.off_road_km[row] - np.where(is_lost, 0, ours.off_road_km)
        minutes = ours.minutes + _OFF_ROAD_MIN_PER_KM * extra_km[:, None]
        minutes[is_lost] = theirs.minutes[row[is_lost]]
        return _within(minutes.clip(min=0), longest_min)

    def moved(self, position: Floats, source_row: Ints | None) -> "MapRouter":
        source = None if source_row is None else (self, source_row)
        if source_row is not None and self.source:  # they were drawn about calls that were drawn
            source = self.source[0], self.source[1][source_row]
        return replace(self, position=position, is_call=np.ones(len(position), bool), source=source)

    def survey(
        self, longest_min: float, progress: Say | None = None
    ) -> tuple[Survey, tuple[str, ...]]:
        """Return a survey that goes at least so far, and any warning from the cache."""
        require_memory(
            _BYTES_PER_TRIP * len(self.position) * len(self.centers),
            f"The drives from {len(self.position):,} positions to {len(self.centers):,} centers",
            "Use fewer calls or places, or fewer candidate centers.",
        )
        searched_min = float(_SEARCH_STEP_MIN * max(1, np.ceil(longest_min / _SEARCH_STEP_MIN)))
        with_grid = self.source is None
        order = SurveyOrder(self.position, self.is_call, self.centers, searched_min, with_grid)
        speeds = sorted(self.settings.class_kmh.items()), float(self.settings.road_speed_factor)
        say = progress or (lambda words: None)

        def work_out() -> Survey:
            survey = survey_map(self.file, self.settings, order, say)
            # Otherwise the cache would hold one map's drives under another's key.
            if self.file.digest() != self.digest:
                raise self.file.error("changed while it was in use. Start again once it is whole.")
            return survey

        return cached(key_of(self.digest, speeds, *order), work_out, say)


def _distinct(position: Floats) -> tuple[Floats, Ints]:
    """Return the distinct positions, and the row of each position among them."""
    # As complex numbers, rows sort many times faster than with `axis=0`.
    pairs, row = np.unique(position[:, 0] + 1j * position[:, 1], return_inverse=True)
    return np.column_stack([pairs.real, pairs.imag]), row


def _within(minutes: Floats, longest_min: float) -> Floats:
    return np.where(minutes <= longest_min + 1e-8, minutes, np.inf)
