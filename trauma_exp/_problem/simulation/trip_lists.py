"""The tables that the replay of `fastest` reads: each call's sites, out to the longest trip."""

from functools import partial
from typing import NamedTuple

import numpy as np

from trauma_exp._problem.calls import road_rows
from trauma_exp._problem.geometry import distances_km, points_of
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.pieces import joined, pieces_of, sample_of, sites_near
from trauma_exp._problem.problem import CURVE, GOALS, MINUTES
from trauma_exp._problem.simulation.trips import SLACK_MIN
from trauma_exp._problem.simulation.value import log_sigma, value_of_minutes
from trauma_exp._problem.sites import Sites
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.arrays import Bools, Floats, Ints


class SitesByKm(NamedTuple):
    """Call `i` owns the entries `start[i]:start[i + 1]`, which are nearest first."""

    start: Ints
    site: Ints
    km: Floats


class Drives(NamedTuple):
    """Call `i` owns the entries `start[i]:start[i + 1]`, which are quickest first."""

    start: Ints
    site: Ints
    minutes: Floats
    in_time: Bools
    loss: Floats


class PatientLoss(NamedTuple):
    """The goal as compiled code takes it. A patient's loss is `(best - value) / scale`.

    It is never below 0, and a patient who is lost altogether costs about 1 under any goal. So the
    search needs no temperatures of its own for each.
    """

    goal: int  # its place in GOALS
    limit_min: float
    sigma: float  # of the logarithm of the spread's factor; 0 without one
    curve_min: Floats
    curve_value: Floats
    air_value: float
    best: float
    scale: float
    not_carried: float  # the loss of a patient for whom nobody comes

    @classmethod
    def of(cls, instance: Instance) -> "PatientLoss":
        problem = instance.problem
        ends = np.array([0.0, problem.longest_trip_min])
        best, least, scale = 1.0, 0.0, 1.0
        if problem.goal in (MINUTES, CURVE):
            best, least = value_of_minutes(problem, ends, ends == 0).tolist()
            scale = problem.time_limit_min if problem.goal == MINUTES else (best - least) or 1
            best = max(best, best * problem.air_value)
        curve_min, curve_value = np.array(problem.curve or [(0, 0)], float).T.copy()
        return cls(
            GOALS.index(problem.goal),
            float(problem.time_limit_min),
            float(log_sigma(problem.trip_spread)),
            curve_min,
            curve_value,
            float(problem.air_value),
            float(best),
            float(scale),
            (best - least) / scale,
        )


class TripLists(NamedTuple):
    """These take the place of `Reach` in the replay's tables, when the late are carried too."""

    drives: Drives
    centers: SitesByKm
    heliports: SitesByKm
    loss: PatientLoss
    longest_min: float  # with a slack for floating point
    min_saving_min: float  # likewise
    drives_by_km: bool  # then `drives` and `centers` list a call's centers in the same order

    @classmethod
    def of(cls, instance: Instance, centers: Ints, heliports: Ints) -> "TripLists":
        """List only these centers and heliports, which keep their numbers."""
        problem, calls = instance.problem, len(instance.calls)
        loss = PatientLoss.of(instance)
        points = points_of(instance.calls.position, instance.planar)
        pieces = pieces_of(points, len(centers) + len(heliports))
        lists_of = partial(_lists, instance, centers=centers, heliports=heliports, loss=loss)
        if len(pieces) > 10:
            sample = sample_of(pieces)
            size = sum(a.nbytes for rows in sample for lists in lists_of(rows) for a in lists)
            require_memory(
                2 * size * calls / sum(map(len, sample)),
                f"The tables of every trip of up to {problem.longest_trip_min:g} minutes",
                "Lower problem.longest_trip_min, or use fewer days or fewer candidate sites.",
            )
        kinds = list(zip(*map(lists_of, pieces), strict=True))
        # Each kind's parts are let go as soon as they are joined.
        drives, to_centers, from_heliports = (joined(kinds.pop(0), pieces) for _ in range(3))
        return cls(
            Drives(*drives),
            SitesByKm(*to_centers),
            SitesByKm(*from_heliports),
            loss,
            problem.longest_trip_min + SLACK_MIN,
            tables_of(instance).dispatch.min_saving_min - SLACK_MIN,
            tables_of(instance).ground.source == "straight line",
        )


def _lists(
    instance: Instance, rows: Ints, centers: Ints, heliports: Ints, loss: PatientLoss
) -> tuple[list[np.ndarray], ...]:
    """Return the three lists of some calls, with counts in place of the starts."""
    problem, tables, road_row = instance.problem, tables_of(instance), road_rows(instance.calls)
    ground, aircraft = tables.ground_for_dispatch, tables.aircraft
    position, planar = instance.calls.position[rows], instance.planar
    # The outcome of a miss asks about trips in time too, which may be longer than the longest.
    horizon_min = max(problem.longest_trip_min, problem.time_limit_min) + 2 * SLACK_MIN
    range_km = (horizon_min - aircraft.on_ground_min) / aircraft.min_per_km
    farthest_km = range_km[heliports].max(initial=-1)
    drive_km = np.inf if ground.roads else (horizon_min - ground.overhead_min) / ground.min_per_unit

    def near(sites: Sites, chosen: Ints, km: float) -> Ints:
        points = points_of(position, planar), points_of(sites.position[chosen], planar)
        return chosen[sites_near(*points, km, planar)]

    centers = near(instance.centers, centers, max(farthest_km, drive_km))
    heliports = near(instance.heliports, heliports, farthest_km)
    center_km = distances_km(position, instance.centers.position[centers], planar)
    heliport_km = distances_km(position, instance.heliports.position[heliports], planar)
    length = ground.lengths(center_km, None if road_row is None else road_row[rows, None], centers)
    counts, site, length = _sorted(length, ground.minutes(length) <= horizon_min, centers)
    minutes, in_time = ground.minutes(length), length <= ground.limit
    lost = (loss.best - value_of_minutes(problem, minutes, in_time)) / loss.scale
    return (
        [counts, site, minutes, in_time, lost],
        _sorted(center_km, center_km <= farthest_km, centers),
        _sorted(heliport_km, heliport_km <= range_km[heliports], heliports),
    )


def _sorted(length: Floats, is_listed: Bools, sites: Ints) -> list[np.ndarray]:
    """Return each row's count, and the listed sites with their lengths, shortest first."""
    counts, length = is_listed.sum(axis=1), np.where(is_listed, length, np.inf).astype(float)
    order = np.argsort(length, axis=1, kind="stable")[:, : counts.max()]
    kept = np.arange(order.shape[1]) < counts[:, None]
    return [counts, sites[order[kept]].astype(np.int16), np.take_along_axis(length, order, 1)[kept]]
