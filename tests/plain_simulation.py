"""The rules of the model in plain Python, with none of the product's tables. Planar cases only."""

from collections import Counter
from datetime import timedelta
from itertools import pairwise
from math import dist, isnan, log
from statistics import NormalDist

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
    time, periods = instance.calls.time[i], tables_of(instance).no_fly_log
    for start, end, whose in (
        zip(periods.start, periods.end, periods.heliport, strict=True) if periods else ()
    ):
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


def drive_min(instance, i, j):
    problem, roads, calls = instance.problem, tables_of(instance).roads, instance.calls
    length = dist(calls.position[i], instance.centers.position[j])
    if roads:
        length = roads.length[calls.place.codes[i], j]
    overhead = problem.ground_overhead_min
    if roads and roads.unit == "min":
        return (overhead or 0) + length
    return (20 if overhead is None else overhead) + 60 * length / problem.ground_speed_kmh


def simulate_fastest(instance, plan, saving=10, drive_min=drive_min):
    """For each patient: the outcome, the center, the heliport and the minutes, or None for each."""
    calls, centers, bases = instance.calls, instance.centers, instance.heliports
    limit, longest = instance.problem.time_limit_min, instance.problem.longest_trip_min
    opened = [centers.ids.index(site) for site in plan.centers]
    fleet = [bases.ids.index(site) for site, n in plan.helicopters.items() for _ in range(n)]
    back, census, fates = {}, Counter(), []
    for i, local in enumerate(calls.time.tolist()):
        offset = 0 if calls.utc_offset_min is None else int(calls.utc_offset_min[i])
        now, day = local - timedelta(minutes=offset), local.date()
        room = [j for j in opened if census[day, j] < instance.capacity[j]]
        busy = {k for k in back if back[k] > now + timedelta(microseconds=10)}
        on_duty = {k for k, h in enumerate(fleet) if is_on_duty(instance, i, h)}
        by_km = sorted((round(dist(calls.position[i], centers.position[j]), 9), j) for j in room)
        drives = [(round(drive_min(instance, i, j), 8), j) for j in room]
        flights = [
            (round(handoff_min(instance, i, j, h), 8), h, k, j)
            for k, h in enumerate(fleet)
            for _, j in by_km[:1]
        ]
        drive = min((each for each in drives if each[0] <= longest), default=None)
        ready = [each for each in flights if each[0] <= longest and each[2] in on_duty - busy]
        flight = min(ready, default=None)
        minutes, center, heliport = None, None, None
        if flight and (
            not drive or round(drive[0] - flight[0], 7) >= saving or flight[0] <= limit < drive[0]
        ):
            minutes, heliport, k, center = flight
            home = dist(centers.position[center], bases.position[heliport])
            away = minutes + home / aircraft(instance, heliport)[1] + instance.problem.refuel_min
            back[k] = now + timedelta(minutes=away)
        elif drive:
            minutes, center = drive
        would_be_in_time = {each[2] for each in flights if each[0] <= limit}
        if minutes is not None and minutes <= limit:
            outcome = "ground" if heliport is None else "air"
        elif would_be_in_time & on_duty & busy:
            outcome = "no_helicopter"
        elif would_be_in_time - on_duty:
            outcome = "not_flying"
        elif any(
            round(drive_min(instance, i, j), 8) <= limit
            or any(can_fly(instance, i, j, h) for h in fleet)
            for j in set(opened) - set(room)
        ):
            outcome = "centers_full"
        else:
            outcome = "out_of_reach"
        census[day, center] += 1
        fates.append((outcome, center, heliport, minutes))
    return fates


def value(problem, fate):
    """What one patient of `simulate_fastest` is worth."""
    outcome, _, heliport, minutes = fate
    taken = problem.longest_trip_min if minutes is None else minutes
    if problem.goal == "minutes":
        return -taken
    if problem.goal == "curve":
        worth = problem.curve[0][1] if taken < problem.curve[0][0] else problem.curve[-1][1]
        for (x, y), (next_x, next_y) in pairwise(problem.curve):
            if x <= taken < next_x:
                worth = y + (next_y - y) * (taken - x) / (next_x - x)
    elif problem.trip_spread and minutes is not None:
        variance = log(1 + problem.trip_spread**2)
        log_of_trip = NormalDist(log(minutes) - variance / 2, variance**0.5)
        worth = log_of_trip.cdf(log(problem.time_limit_min))
    else:
        worth = outcome in ("ground", "air")
    return worth * (1 if heliport is None else problem.air_value)
