"""Plan for many days drawn from a model of the log, so that the plan does not fit its luck.

A drawn call is a call of the log, moved by a normal step that is wide where calls are sparse.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from trauma_exp import Instance, Toolkit, hookimpl

SHORT_LOG_DAYS = 14  # fewer do not show how the days' volumes vary
NEIGHBORS, FACTORS = (1, 2, 3, 5, 8), (0.5, 0.7, 1)  # a step is a factor × the km to a neighbor
MOST_TESTED, NEAREST = 2000, 64  # positions left out in turn, and those that may predict each
ANYWHERE = 0.01  # the share of calls that no step need explain
EARTH_RADIUS_KM = 6371


@dataclass
class Settings:
    calls: int = 8000  # to draw, or the log's own number if that is more
    short_log_variation: float = 0.15  # of the daily volume, where the log has under 14 days

    def __post_init__(self) -> None:
        if not 1 <= self.calls <= 10**6:
            raise ValueError(f"calls is {self.calls}; give a whole number from 1 to a million.")
        if not 0 <= self.short_log_variation <= 1:
            given = self.short_log_variation
            raise ValueError(f"short_log_variation is {given}; give a share from 0 to 1.")


@hookimpl
def demand(instance: Instance, toolkit: Toolkit, settings: Settings) -> Instance:
    is_short = instance.days < SHORT_LOG_DAYS
    return toolkit.draw_days(
        repeats=max(1, round(settings.calls / len(instance.calls))),
        step_km=steps_km(instance),
        daily_variation=settings.short_log_variation if is_short else None,
    )


def steps_km(instance: Instance) -> np.ndarray:
    """Return each call's step. Where calls recur, as at a village's one point, they stay."""
    calls = instance.calls
    positions, at = np.unique(calls.position, axis=0, return_inverse=True)
    if len(positions) <= max(NEIGHBORS) + 1:
        return np.zeros(len(calls))
    # The patients of one call share a time, and its copies by `instance.scale` a row of the file.
    origin = calls.time.view(np.int64) if calls.source_row is None else calls.source_row
    visits = np.bincount(np.unique(np.column_stack([at, origin]), axis=0)[:, 0])
    return (likeliest_steps(points_km(positions, instance.planar)) * (visits == 1))[at]


def likeliest_steps(points: np.ndarray) -> np.ndarray:
    """Return the steps of the rule under which each point is best predicted from the others."""
    from scipy.spatial import KDTree  # slow to import

    tree = KDTree(points)
    to_neighbor = tree.query(points, max(NEIGHBORS) + 2)[0].clip(min=1e-3)  # column 0 is itself
    tested = points[:: 1 + len(points) // MOST_TESTED]
    km, other = (each[:, 1:] for each in tree.query(tested, min(NEAREST, len(points))))
    area = np.ptp(points, axis=0).max() ** 2

    def log_likelihood(rule: tuple[int, float]) -> float:
        k, factor = rule
        # With the tested point left out, those that had it as a neighbor reach one farther.
        step = factor * to_neighbor[other, k + (km <= to_neighbor[other, k])]
        density = (np.exp(-0.5 * (km / step) ** 2) / (2 * np.pi * step**2)).sum(axis=1)
        return np.log((1 - ANYWHERE) * density / (len(points) - 1) + ANYWHERE / area).sum()

    k, factor = max(product(NEIGHBORS, FACTORS), key=log_likelihood)
    return factor * to_neighbor[:, k]


def points_km(position: np.ndarray, planar: bool) -> np.ndarray:
    if planar:
        return position
    lat, lon = np.radians(position).T
    on_globe = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    return EARTH_RADIUS_KM * np.column_stack(on_globe)
