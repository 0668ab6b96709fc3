"""Carry every patient, late or not: by ground, unless a flight saves enough minutes."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from trauma_exp import Helicopter, Instance, OpenCenter, Trip, hookimpl

TWIN = "fastest"
ROUNDING_MIN = 1e-6  # so that limits stay inclusive in floating point


@dataclass
class Settings:
    min_saving_min: float = 10  # a flight must beat a drive by this much

    def __post_init__(self) -> None:
        if not 0 <= self.min_saving_min < inf:
            raise ValueError(f"min_saving_min is {self.min_saving_min}; give 0 or more.")


@hookimpl
def dispatch(
    instance: Instance,
    centers: Sequence[OpenCenter],
    helicopters: Sequence[Helicopter],
    settings: Settings,
) -> Trip | None:
    if not (with_room := [center for center in centers if center.room]):
        return None
    longest_min = instance.problem.longest_trip_min + ROUNDING_MIN
    quickest = min(with_room, key=lambda center: (center.ground_min, center.id))
    drive_min = inf if quickest.ground_min is None else quickest.ground_min
    drive = Trip(quickest) if drive_min <= longest_min else None

    nearest = min(with_room, key=lambda center: (center.km, center.id))
    ready = [each for each in helicopters if each.idle and each.on_duty]
    best = min(ready, key=lambda each: (each.trip_min(nearest), each.heliport), default=None)
    if best is None or best.trip_min(nearest) > longest_min:
        return drive

    saves_enough = drive_min - best.trip_min(nearest) >= settings.min_saving_min - ROUNDING_MIN
    only_one_in_time = best.in_reach(nearest) and not quickest.in_ground_reach
    return Trip(nearest, best) if saves_enough or only_one_in_time or not drive else drive
