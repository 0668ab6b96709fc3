"""What a result takes for granted, in sentences."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from trauma_exp._inputs.maps.settings import OFF_ROAD_KMH
from trauma_exp._methods.results.result import Result, used_grid
from trauma_exp._methods.results.score import Score
from trauma_exp._problem.flying_hours import ALWAYS, DAYLIGHT
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import CURVE, IN_TIME_GOAL, Problem
from trauma_exp._problem.roads import Roads
from trauma_exp._reports.wording import terms
from trauma_exp._reports.wording.phrases import amount, between, counted, listed


def assumptions(result: Result) -> list[str]:
    """Return all that a run takes for granted, as a short paragraph for each topic."""
    instance, problem = result.case.instance, result.case.instance.problem
    sentences = [
        *world_assumptions(instance),
        *_goal(instance),
        *_limits(problem),
        *_of_neighbors(instance),
        *(
            [_air_value(problem)]
            if result.case.instance.most_helicopters and "solver" in result.choices
            else []
        ),
        _ceiling(result.quoted),
        "A plan made for a few days fits their luck, and does worse on other days. The in-sample "
        f"period here is {counted(instance.days, 'day')}. Judge a plan by held-out days.",
    ]
    if used_grid(result):
        sentences.append(
            f"The integer program groups calls in {problem.grid_km:g} km squares. "
            "The simulation, which gives every share in this report, uses each call's own position."
        )
    return sentences


def world_assumptions(instance: Instance) -> list[str]:
    """Return the assumptions that hold for every plan: of trips, dispatch and beds."""
    by_air = ["There are no helicopters."]
    if len(instance.heliports):
        by_air = [_air(instance), _duty(instance)]
    topics = _ground(instance), *by_air, _dispatch(instance), _spread(instance), _capacity(instance)
    return [text for text in (_world(instance), *topics) if text]


def when_it_flies(instance: Instance, plan: Plan) -> str:
    """Say when the plan's helicopters fly, since its figure must not be quoted without that."""
    roster = tables_of(instance).roster
    if not (used := [roster.hours[h] for h in np.flatnonzero(instance.helicopters(plan))]):
        return ""
    weather = "in any weather" if roster.no_fly is None else "unless grounded"
    if share := instance.problem.downtime_share:
        weather += f", but each base is out of service {100 * share:g}% of the time"
    return f"The helicopters fly {_hours(used)}, {weather}."


def _ground(instance: Instance) -> str:
    ground = tables_of(instance).ground
    source, overhead = "Distances are straight lines, not roads.", ""
    if ground.roads:
        of_table = "Ground trips follow the road table; only flights are straight lines."
        source = _driving(ground.roads) if ground.source == "map" else of_table
    if ground.has_minutes and ground.unit == "km":
        source += (
            f" Ambulances cover them at {instance.problem.ground_speed_kmh:g} km/h "
            "(problem.ground_speed_kmh)."
        )
    if ground.has_minutes:
        overhead = (
            f" Of the {instance.problem.time_limit_min:g} min, {ground.overhead_min:g} go to the "
            "ambulance's response and the scene (problem.ground_overhead_min)."
        )
    return (
        f"{source}{overhead} A patient is in time by ground within {terms.ground_reach(ground)}"
        f"{' by road' * bool(ground.roads)} of an open center that has room."
    )


def _driving(roads: Roads) -> str:
    own = listed(f"{kmh:g} km/h on {name} roads" for name, kmh in roads.own_speeds)
    factor = f"{roads.speed_factor:g} times " * (roads.speed_factor != 1)
    return (
        f"Ambulances drive on the map's roads at {factor}a car's usual speeds"
        f"{f' (set by hand: {own})' * bool(roads.own_speeds)}, with no traffic. The way to the "
        f"nearest road is a straight line at {OFF_ROAD_KMH} km/h. {terms.ROADS_CREDIT}."
    )


def _air(instance: Instance) -> str:
    problem, aircraft = instance.problem, tables_of(instance).aircraft
    return (
        f"By air, the limit is {problem.time_limit_min:g} min from the call. "
        f"{'The aircraft differ by heliport. ' * aircraft.is_mixed}"
        f"Take-off takes {between(aircraft.takeoff_min)} min, the scene {problem.scene_min:g} and "
        f"the hand-off {problem.handoff_min:g}. At {between(60 / aircraft.min_per_km)} km/h, that "
        f"leaves {between(aircraft.range_km.clip(0).round())} km from heliport to patient to "
        f"center. The helicopter then flies home and refuels for {problem.refuel_min:g} min. "
        "Nobody waits for a helicopter."
    )


def _duty(instance: Instance) -> str:
    roster = tables_of(instance).roster
    always_fly = roster.no_fly is None and not instance.problem.downtime_share
    if set(roster.hours) == {ALWAYS} and always_fly:
        return (
            "Helicopters are assumed to fly day and night, in any weather. Real fleets do not, so "
            "expect fewer patients in time by air (problem.flying_hours, problem.no_fly_share)."
        )
    sun = " Daylight is from sunrise to sunset where the patient is." * (DAYLIGHT in roster.hours)
    return f"Helicopters fly {_hours(roster.hours)}.{sun} {_weather(instance)}{_downtime(instance)}"


def _hours(of_heliports: Iterable[str]) -> str:
    heliports = Counter(of_heliports)
    return listed(
        terms.hours_in_words(hours) + f" at {counted(count, 'heliport')}" * (len(heliports) > 1)
        for hours, count in heliports.most_common()
    )


def _weather(instance: Instance) -> str:
    problem = instance.problem
    if log := tables_of(instance).no_fly_log:
        return f"They stay on the ground in the no-fly table's {counted(len(log.start), 'period')}."
    if problem.no_fly_share:
        return (
            f"The weather is synthetic: it grounds them all for {100 * problem.no_fly_share:g}% of "
            f"the time, in random spells of {problem.no_fly_spell_hours:g} h on average."
        )
    return "The weather never grounds them, though real weather does (problem.no_fly_share)."


def _downtime(instance: Instance) -> str:
    if not (share := instance.problem.downtime_share):
        return ""
    return (
        f" Each heliport, on its own, is also out for {100 * share:g}% of the time, in random "
        "spells, for servicing and other missions (problem.downtime_share)."
    )


def _world(instance: Instance) -> str:
    """Say what the world's figures rest on or, in the paper's world, that trips are slower."""
    world, rule = tables_of(instance).world, tables_of(instance).dispatch
    if world.sources or rule.carries_the_late:
        return world.sources
    return (
        "These are the paper's rules, under which everyone in reach is in time. Observed trips are "
        "slower, and they scatter: world=observed gives a figure that allows for that."
    )


def _dispatch(instance: Instance) -> str:
    rule, longest = tables_of(instance).dispatch, instance.problem.longest_trip_min
    if not rule.is_built_in:
        return (
            f"Patients are sent by your own rule (dispatch={rule.name}), and every figure is from "
            f"simulating it. A search cannot run it, and uses its built-in twin, {rule.twin}."
        )
    if not rule.carries_the_late:
        return (
            "A patient goes to the nearest open center with room, and is flown only if it is out "
            "of ground reach. One who cannot get there in time is not carried (dispatch=paper)."
        )
    return (
        "A patient takes the fastest way to an open center with room, and is flown if that saves "
        f"{rule.min_saving_min:g} min or is the only way in time (dispatch=fastest). Late patients "
        f"are carried too, and take a bed and a helicopter. No trip of over {longest:g} min is "
        "made, and a patient who is not carried counts as that long."
    )


def _spread(instance: Instance) -> str:
    if not (spread := instance.problem.trip_spread):
        return ""
    return (
        f"A real trip scatters about its modeled minutes, with a standard deviation of "
        f"{spread:.0%} of them (problem.trip_spread). So each patient has a chance of being in "
        "time, and the share in time is their mean, expected_r. Dispatch, missions, floors and the "
        "ceiling take the minutes as modeled."
    )


def _goal(instance: Instance) -> Iterator[str]:
    problem = instance.problem
    if problem.goal != IN_TIME_GOAL:
        points = listed(
            (f"{worth:g} at {minutes:g} min" for minutes, worth in problem.curve or ()), 12
        )
        curve = f" A patient is worth {points}, on straight lines between." * (
            problem.goal == CURVE
        )
        yield f"Plans are ranked for {terms.aim_in_words(instance)} (problem.goal).{curve}"


def _capacity(instance: Instance) -> str:
    capacity, has_own = instance.problem.capacity, ~np.isnan(instance.centers.own_capacity)
    if has_own.all():
        return "Each center takes as many patients a day as the centers' file says."
    center = "A center with no capacity of its own" if has_own.any() else "Each center"
    takes = "any number of patients" if math.isinf(capacity) else counted(int(capacity), "patient")
    return (
        f"{center} takes {takes} a day. The default capacity of {Problem().capacity:g} is an "
        "assumption, not a measurement, and the result depends on it (problem.capacity)."
    )


def _limits(problem: Problem) -> Iterator[str]:
    counts = (
        f"{counted(problem.centers, 'center')} and {counted(problem.helicopters, 'helicopter')}"
    )
    money = "whatever they cost"
    if problem.budget is not None:
        money = f"which may cost {amount(problem.budget)} together, in the unit of the costs given"
    yield f"A plan may have up to {counts}, {money}."
    if problem.max_changes is not None:
        yield (
            f"It may make {counted(problem.max_changes, 'change')} to today's plan. Opening or "
            "swapping a center is one, and so is adding or moving a helicopter."
        )
    if floors := terms.floors_in_words(problem):
        yield f"On the days planned for, {floors}. That comes before the share of all patients."


def _of_neighbors(instance: Instance) -> Iterator[str]:
    if instance.centers.external.any() or instance.heliports.external.any():
        yield (
            "The neighbors' sites serve these patients as they do today. They never change, and "
            "count toward no limit. The load of the neighbors' own patients on them is not known."
        )


def _ceiling(score: Score) -> str:
    if score.ceiling_kind == "fleet":
        return (
            "The ceiling counts reach and the number of helicopters, and supposes that none of "
            "them is ever busy."
        )
    if score.ceiling_kind != "reach":
        blocks = ", by blocks of days (ceiling=blocks)" * (score.ceiling_kind == "blocks")
        return (
            f"The ceiling counts reach, beds and the helicopters on missions{blocks}. It supposes "
            "a dispatcher who knows every call in advance."
        )
    if not score.evaluation.instance.most_helicopters:
        return "The ceiling counts reach and beds, with the best assignment of patients to centers."
    return (
        "The ceiling counts reach and beds, and supposes helicopters that are never busy, so it "
        "ignores their number. ceiling=blocks counts them too, which may take a few minutes."
    )


def _air_value(problem: Problem) -> str:
    if problem.air_value == 1:
        return "In choosing the plan, a flight is as good as a drive (problem.air_value)."
    return (
        f"In choosing the plan, a patient by air counts {problem.air_value:g}, against 1 by "
        "ground. The shares in this report count both in full."
    )
