"""A dispatch rule with figures of its own, which uses what came with format 3."""

from dataclasses import dataclass

from trauma_exp import NoTrip, Trip, hookimpl

TWIN = "fastest"


@dataclass
class Settings:
    min_saving_min: float = 10


@hookimpl
def dispatch(instance, call, centers, helicopters, settings):
    assert call is not None and settings.min_saving_min == 10
    if not (with_room := [center for center in centers if center.room]):
        return NoTrip("centers_full", centers[0]) if centers else None
    center = with_room[0]
    assert center.id in instance.centers.ids and center.km >= 0
    ready = [each for each in helicopters if each.idle and each.on_duty and each.in_reach(center)]
    if center.in_ground_reach or (len(ready) < 2 and center.ground_min < 90):
        return Trip(center)
    return Trip(center, ready[0]) if ready else NoTrip("no_helicopter", center)


@hookimpl
def figures(evaluation):
    return {"flown": evaluation.counts["air"], "minutes": evaluation.mean_minutes}
