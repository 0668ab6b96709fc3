"""A simulation as pandas tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from trauma_exp._problem.calls import Calls
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.simulation.trips import IN_TIME, NOBODY, Outcome, Trips
from trauma_exp._problem.sites import Sites
from trauma_exp._support.arrays import Ints

_OUTCOMES = [outcome.name for outcome in Outcome]


def position_columns(planar: bool) -> tuple[str, str]:
    return ("x_km", "y_km") if planar else ("lat", "lon")


def patients(instance: Instance, trips: Trips) -> pd.DataFrame:
    calls, flown = instance.calls, trips.flown
    # A patient for whom no helicopter came goes nowhere, though a center was chosen.
    return pd.DataFrame(
        {
            **_call_columns(calls, instance.planar),
            "outcome": _labels(trips.outcome, _OUTCOMES),
            "center": _labels(np.where(trips.carried, trips.center, NOBODY), instance.centers.ids),
            "heliport": _labels(trips.heliport, instance.heliports.ids),
            "trip_min": trips.trip_min,
            "mission_min": np.where(flown, trips.mission_min, np.nan),
            "meant_for": _labels(trips.center, instance.centers.ids),
            "mode": _labels(np.where(trips.carried, trips.flown, NOBODY), ["ground", "air"]),
        }
    )


def by_region(instance: Instance, trips: Trips) -> pd.DataFrame:
    region = instance.calls.region
    if region is None:
        return _outcomes_by("region", np.zeros(len(instance.calls), int), ["(all)"], trips)
    table = _outcomes_by("region", region.codes, region.names, trips)
    return table[table["calls"] > 0].sort_values("region", ignore_index=True)


def by_hour(instance: Instance, trips: Trips) -> pd.DataFrame:
    hour = (instance.calls.time - instance.calls.date) // np.timedelta64(1, "h")
    return _outcomes_by("hour", hour, range(24), trips)


def by_center(instance: Instance, plan: Plan, trips: Trips) -> pd.DataFrame:
    centers, admitted = instance.centers, trips.got_bed
    key = instance.calls.day[admitted] * len(centers) + trips.center[admitted]
    day_and_center, census = np.unique(key, return_counts=True)
    center, busiest = day_and_center % len(centers), np.zeros(len(centers), int)
    np.maximum.at(busiest, center, census)
    return _sites(centers, instance.planar).assign(
        open=instance.open_centers(plan),
        fixed=centers.fixed,
        capacity_per_day=instance.capacity,
        patients_per_day=np.bincount(center, census, len(centers)) / instance.days,
        busiest_day=busiest,
        days_full=np.bincount(center[census >= instance.capacity[center]], minlength=len(centers)),
    )


def by_heliport(instance: Instance, plan: Plan, trips: Trips) -> pd.DataFrame:
    heliports, helicopters = instance.heliports, instance.helicopters(plan)
    missions = np.bincount(trips.heliport[trips.flown], minlength=len(heliports))
    hours = trips.workload(len(heliports), instance.days)
    offered = instance.duty_hours * helicopters
    return _sites(heliports, instance.planar).assign(
        helicopters=helicopters,
        missions_per_day=missions / instance.days,
        busy_hours_per_day=hours,
        busy_share=hours / np.where(offered > 0, offered, np.nan),
    )


def _call_columns(calls: Calls, planar: bool) -> dict[str, object]:
    columns: dict[str, object] = {"time": calls.time}
    if calls.utc_offset_min is not None:
        columns["utc_offset_min"] = calls.utc_offset_min
    columns.update(zip(position_columns(planar), calls.position.T, strict=True))
    if calls.given_position is not None:
        columns.update(zip("xy", calls.given_position.T, strict=True))
    for name, labels in ("region", calls.region), ("place", calls.place):
        if labels:
            columns[name] = _labels(labels.codes, labels.names)
    if calls.source_row is not None:
        columns["source_row"] = calls.source_row
    return columns


def _labels(codes: Ints, names: Sequence[str]) -> "pd.Categorical[str]":
    return pd.Categorical.from_codes(codes, pd.Index(names, dtype=str))


def _sites(sites: Sites, planar: bool) -> pd.DataFrame:
    position = dict(zip(position_columns(planar), sites.position.T, strict=True))
    names = {"id": pd.array(list(sites.ids), str), "name": pd.array(list(sites.names), str)}
    return pd.DataFrame(names | position)


def _outcomes_by(name: str, codes: Ints, labels: Sequence[object], trips: Trips) -> pd.DataFrame:
    cells = codes.astype(np.int64) * len(Outcome) + trips.outcome
    counts = np.bincount(cells, minlength=len(labels) * len(Outcome)).reshape(-1, len(Outcome))
    table = pd.DataFrame(counts, columns=_OUTCOMES)
    table.insert(0, name, list(labels))
    table.insert(1, "calls", counts.sum(axis=1))
    table.insert(2, "r", table[[o.name for o in IN_TIME]].sum(axis=1) / table["calls"])
    return table
