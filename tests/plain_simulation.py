"""The rules of the model in plain Python, with none of the product's tables. Planar cases only."""

from collections import Counter
from datetime import timedelta
from math import dist, isnan

from trauma_exp._problem.instance import tables_of


def aircraft(instance, h):
    """Take-off minutes and km a minute."""
    problem, bases = instance.problem, instance.heliports
    takeoff, speed = bases.own_takeoff_min[h], bases.own_air_speed_kmh[h]
    speed = problem.air_speed_kmh if isnan(speed) else speed
    return problem.takeoff_min if isnan(takeoff) else takeoff, speed / 60


def arrival_min(instance, i, h):
    takeoff, speed = aircraft(instance, h)
    return takeoff + dist(instance.heliports.position[h], instance.calls.position[i]) / speed


def handoff_min(instance, i, j, h):
    flight = (
        dist(instance.calls.position[i], instance.centers.position[j]) / aircraft(instance, h)[1]
    )
    problem = instance.problem
    return arrival_min(instance, i, h) + problem.scene_min + flight + problem.handoff_min


def can_fly(instance, i, j, h):
    return handoff_min(instance, i, j, h) <= instance.problem.time_limit_min + 1e-9


def ground_trip(instance, i, j):
    """Its length if it is in time; otherwise None."""
    problem, roads, calls = instance.problem, tables_of(instance).roads, instance.calls
    trip, limit = dist(calls.position[i], instance.centers.position[j]), problem.ground_radius_km
    if roads:
        trip = roads.length[calls.place.codes[i], j]
        if roads.unit == "min":
            limit = problem.time_limit_min - (problem.ground_overhead_min or 0)
    return trip if trip <= limit else None


def is_on_duty(instance, i, h, own_periods=True):
    time, log = instance.calls.time[i], tables_of(instance).no_fly_log
    for start, end, whose in zip(log.start, log.end, log.heliport, strict=True) if log else ():
        if start <= time < end and (whose == -1 or (own_periods and whose == h)):
            return False
    hours = instance.heliports.own_flying_hours[h] or instance.problem.flying_hours
    if hours == "always":
        return True
    (opens, closes), clock = hours.split("-"), time.item().strftime("%H:%M")
    return opens <= clock < closes if opens < closes else not closes <= clock < opens


def simulate(instance, plan):
    """For each patient: the outcome, and the id of the heliport that flew or None."""
    calls, centers, bases = instance.calls, instance.centers, instance.heliports
    opened = [centers.ids.index(site) for site in plan.centers]
    fleet = [
        bases.ids.index(site) for site, count in plan.helicopters.items() for _ in range(count)
    ]
    back, census, fates = {}, Counter(), []

    def nearness(i, j):
        trip = ground_trip(instance, i, j)
        km = round(dist(calls.position[i], centers.position[j]), 9)
        return (1, km, j) if trip is None else (0, round(trip, 9), j)

    def carry(i, j, now):
        if ground_trip(instance, i, j) is not None:
            return "ground", None
        in_reach = [k for k, h in enumerate(fleet) if can_fly(instance, i, j, h)]
        on_duty = [k for k in in_reach if is_on_duty(instance, i, fleet[k])]
        idle = [k for k in on_duty if back.get(k, now) <= now + timedelta(microseconds=10)]
        if not idle:
            return (
                "no_helicopter" if on_duty else "not_flying" if in_reach else "out_of_reach",
                None,
            )
        k = min(idle, key=lambda k: (round(arrival_min(instance, i, fleet[k]), 9), fleet[k]))
        home = dist(centers.position[j], bases.position[fleet[k]]) / aircraft(instance, fleet[k])[1]
        away = handoff_min(instance, i, j, fleet[k]) + home + instance.problem.refuel_min
        back[k] = now + timedelta(minutes=away)
        return "air", bases.ids[fleet[k]]

    for i, local in enumerate(calls.time.tolist()):
        offset = 0 if calls.utc_offset_min is None else int(calls.utc_offset_min[i])
        now, day = local - timedelta(minutes=offset), local.date()
        nearest_first = sorted(opened, key=lambda j: nearness(i, j))
        with_room = [j for j in nearest_first if census[day, j] < instance.capacity[j]]
        outcome, flew = carry(i, with_room[0], now) if with_room else ("out_of_reach", None)
        if outcome in ("ground", "air"):
            census[day, with_room[0]] += 1
        elif outcome == "out_of_reach" and opened:
            outcome, flew = carry(i, nearest_first[0], now)
            outcome = outcome if outcome == "out_of_reach" else "centers_full"
        fates.append((outcome, flew))
    return fates
