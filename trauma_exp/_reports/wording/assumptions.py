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
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.roads import Roads
from trauma_exp._reports.wording import terms
from trauma_exp._reports.wording.phrases import amount, between, counted, listed


def assumptions(result: Result) -> list[str]:
    """Return all that a run takes for granted, as a short paragraph for each topic."""
    instance, problem = result.case.instance, result.case.instance.problem
    sentences = [
        *world_assumptions(instance),
        *_limits(problem),
        *([_air_value(problem)] if problem.helicopters and "solver" in result.choices else []),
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
    """Return the assumptions that hold for every plan: of ground trips, flights and beds."""
    by_air = ["There are no helicopters."]
    if len(instance.heliports):
        by_air = [_air(instance), _duty(instance)]
    return [_ground(instance), *by_air, _capacity(instance)]


def when_it_flies(instance: Instance, plan: Plan) -> str:
    """Say when the plan's helicopters fly, since its figure must not be quoted without that."""
    roster = tables_of(instance).roster
    if not (used := [roster.hours[h] for h in np.flatnonzero(instance.helicopters(plan))]):
        return ""
    weather = "in any weather" if roster.no_fly is None else "unless grounded"
    return f"The helicopters fly {_hours(used)}, {weather}."


def _ground(instance: Instance) -> str:
    ground = tables_of(instance).ground
    source, overhead = "Distances are straight lines, not roads.", ""
    if ground.roads:
        of_table = "Ground trips follow the road table; only flights are straight lines."
        source = _driving(ground.roads) if ground.source == "map" else of_table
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
    if set(roster.hours) == {ALWAYS} and roster.no_fly is None:
        return (
            "Helicopters are assumed to fly day and night, in any weather. Real fleets do not, so "
            "expect fewer patients in time by air (problem.flying_hours, problem.no_fly_share)."
        )
    sun = " Daylight is from sunrise to sunset where the patient is." * (DAYLIGHT in roster.hours)
    return f"Helicopters fly {_hours(roster.hours)}.{sun} {_weather(instance)}"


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
    if not score.evaluation.instance.problem.helicopters:
        return "The ceiling counts reach and beds, with the best assignment of patients to centers."
    return (
        "The ceiling counts reach and beds, and supposes helicopters that are never busy, so it "
        "ignores their number. ceiling=blocks counts them too, which may take a few minutes."
    )


def _air_value(problem: Problem) -> str:
    if problem.air_value == 1:
        return "In choosing the plan, a flight is as good as a drive (problem.air_value)."
    return (
        f"In choosing the plan, a patient in time by air counts {problem.air_value:g}, against 1 "
        "by ground. The shares in this report count both in full."
    )
