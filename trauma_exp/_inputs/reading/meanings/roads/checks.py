"""Roads held against the positions: none is shorter than the straight line, or too fast for a car.

A place's calls lie around it, and a router starts from the nearest road, so the check leaves slack.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from trauma_exp._inputs.reading.meanings.placement import RowPositions
from trauma_exp._inputs.reading.source import Source, counted, quoted
from trauma_exp._problem.geometry import km_between, points_of
from trauma_exp._problem.roads import Roads
from trauma_exp._problem.sites import Centers
from trauma_exp._support.arrays import Floats

_LONG_TRIP = 300  # km or minutes
_WIDEST_PLACE_KM = 30  # the ground radius, by default
_WAY_TO_THE_ROAD_KM = 1
_LEAST_ROAD_PER_KM = {"km": 0.9, "min": 60 / 160}  # a tenth for rounding; 160 km/h
_PAIRS_AT_ONCE = 1_000_000


def check_roads(
    roads: Roads,
    places: Sequence[str],
    demand: Sequence[RowPositions],
    centers: Centers,
    source: Source,
) -> None:
    _warn_of_long_trips(roads, source)
    planar, (points, radius) = demand[0].planar, _locate(places, demand, source)
    radius = np.minimum(radius, _WIDEST_PLACE_KM)
    # A place with one call is as wide as the others, for all we know.
    slack = np.maximum(radius, np.quantile(radius, 0.9)) + _WAY_TO_THE_ROAD_KM
    targets, step = points_of(centers.position, planar), _PAIRS_AT_ONCE // len(centers) + 1
    impossible, worst = 0, (0.0, 0, 0, 0.0)
    for start in range(0, len(places), step):
        rows = slice(start, start + step)
        straight = km_between(points[rows, None], targets, planar)
        least = (straight - slack[rows, None]) * _LEAST_ROAD_PER_KM[roads.unit]
        short_by = least - roads.length[rows]
        impossible += int((short_by > 0).sum())
        i, j = map(int, np.unravel_index(short_by.argmax(), short_by.shape))
        worst = max(worst, (short_by[i, j], start + i, j, straight[i, j]))
    if impossible:
        _, place, center, km = worst
        fault = "shorter than the straight line" if roads.unit == "km" else "too fast for any car"
        source.warn(
            f"has {counted(impossible, 'trip')} {fault}, such as {roads.length[place, center]:g} "
            f"{roads.unit} from {quoted(places[place])} to {quoted(centers.ids[center])}, which "
            f"are {km:,.0f} km apart. Check the ids, the positions and the unit; for no road, "
            "leave the length empty."
        )


def _locate(
    places: Sequence[str], demand: Sequence[RowPositions], source: Source
) -> tuple[Floats, Floats]:
    """Return each place's row that is nearest to their median, and the km to its farthest row."""
    index, planar = pd.Index(places), demand[0].planar
    codes = np.concatenate(
        [
            index.get_indexer(pd.Index(each.place.names))[each.place.codes]
            for each in demand
            if each.place
        ]
    )
    points = points_of(np.concatenate([each.position for each in demand]), planar)[codes >= 0]
    codes = codes[codes >= 0]
    medians = pd.DataFrame(points).groupby(codes).median().to_numpy()
    off_median = pd.Series(((points - medians[codes]) ** 2).sum(axis=1))
    middles = points[off_median.groupby(codes).idxmin().to_numpy()]
    away = pd.Series(km_between(points, middles[codes], planar))
    radius = np.asarray(away.groupby(codes).max(), dtype=np.float64)
    if wide := int((radius > _WIDEST_PLACE_KM).sum()):
        source.warn(
            f"has one set of roads for {quoted(places[int(radius.argmax())])}, whose rows in the "
            f"{demand[0].source} lie {radius.max():,.0f} km apart"
            + (f", and likewise for {counted(wide - 1, 'other place')}" if wide > 1 else "")
            + ". If one name stands for several towns, give each its own."
        )
    return middles, radius


def _warn_of_long_trips(roads: Roads, source: Source) -> None:
    nearest = roads.length.min(axis=1)
    nearest = nearest[nearest < np.inf]
    if nearest.size and (typical := np.median(nearest)) > _LONG_TRIP:
        source.warn(
            f"puts half the places {typical:,.0f} {roads.unit} or more from their nearest center. "
            f"If the unit is wrong, set it, as in {source.format_setting('unit', 'meters')}."
        )
