"""How the patients traveled, and how long it took."""

import numpy as np

from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.reach import GROUND
from trauma_exp._problem.simulation.trips import SLACK_MIN, Outcome, Trips

_WITHIN_MIN = (30, 45, 60)


def minutes_to_care(instance: Instance, trips: Trips) -> dict[str, float] | None:
    """Return `median` and `p90` for those in time, and `within_30` and so on as shares of all.

    It is None unless ground trips have minutes and somebody is in time.
    """
    if not (tables_of(instance).ground.has_minutes and trips.in_time.any()):
        return None
    minutes = trips.trip_min[trips.in_time]
    median, p90 = np.percentile(minutes, [50, 90]).tolist()
    within = {f"within_{n}": int((minutes <= n + SLACK_MIN).sum()) for n in _WITHIN_MIN}
    shares = {name: patients / len(instance.calls) for name, patients in within.items()}
    return {"median": median, "p90": p90, **shares}


def flown_in_ground_reach(instance: Instance, trips: Trips) -> int:
    """Count the patients in time by air who had some candidate center in ground reach."""
    if not len(flown := np.flatnonzero(trips.outcome == Outcome.air)):
        return 0
    reach = tables_of(instance).call_reach
    return int((reach.reach_set_size[reach.center_start[flown]] == GROUND).sum())
