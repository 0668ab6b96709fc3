"""What a result takes for granted, in sentences."""

import math

import numpy as np

from trauma_exp._methods.results.result import Result, used_grid
from trauma_exp._problem.instance import Instance, roads_of
from trauma_exp._problem.problem import Problem
from trauma_exp._reports.style.phrases import counted


def assumptions(result: Result) -> list[str]:
    instance, problem = result.case.instance, result.case.instance.problem
    sentences = [
        _ground(instance),
        _air(problem),
        "Helicopters are assumed to fly day and night, in any weather. Real fleets do not, so "
        "expect fewer patients in time by air. Nobody waits for a busy helicopter.",
        _capacity(instance),
        "A plan made for a few days fits their luck, and does worse on other days. The in-sample "
        f"period here is {counted(instance.days, 'day')}. Judge a plan by held-out days.",
    ]
    if used_grid(result):
        sentences.append(
            f"The integer program groups calls in {problem.grid_km:g} km squares. "
            "The simulation, which gives every share in this report, uses each call's own position."
        )
    return sentences


def _ground(instance: Instance) -> str:
    problem, roads = instance.problem, roads_of(instance)
    in_time = "A patient is in time by ground within"
    if roads is None:
        return (
            f"Distances are straight lines, not roads. {in_time} {problem.ground_radius_km:g} km "
            "of an open center that has room."
        )
    limit = problem.time_limit_min if roads.unit == "min" else problem.ground_radius_km
    return (
        f"Ground trips follow the road table; only flights are straight lines. {in_time} "
        f"{limit:g} {roads.unit} by road of an open center that has room."
    )


def _air(problem: Problem) -> str:
    return (
        f"By air, the limit is {problem.time_limit_min:g} min from the call. Take-off takes "
        f"{problem.takeoff_min:g} min, the scene {problem.scene_min:g} and the hand-off "
        f"{problem.handoff_min:g}. At {problem.air_speed_kmh:g} km/h, that leaves "
        f"{max(problem.air_range_km, 0):.0f} km from heliport to patient to center. The helicopter "
        f"then flies home and refuels for {problem.refuel_min:g} min."
    )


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
