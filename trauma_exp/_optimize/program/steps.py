"""The three programs that solvers ask for: the whole one, and the two steps of a baseline."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from trauma_exp._optimize.annealing.choices import Choices
from trauma_exp._optimize.program.backend import Backend
from trauma_exp._optimize.program.flows import air_flows, objective_in_weights
from trauma_exp._optimize.program.ground import prefer_ground
from trauma_exp._optimize.program.program import Program, weight_of_a_call
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._optimize.program.solution import AirFlows, Solution
from trauma_exp._optimize.program.solve import Solved, solve
from trauma_exp._problem.busy import BusyFractions, chance_of
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.layout import layout_of, plan_of
from trauma_exp._problem.plan import Plan
from trauma_exp._support.arrays import Ints

_PLACEMENT_NODES = 1000


def solve_whole(
    instance: Instance,
    busy: BusyFractions,
    start: Plan | None,
    settings: MipSettings,
    rng: np.random.Generator,
    folder: Path | None = None,
) -> Solution:
    """Equations 1 to 9. `folder` is where `mip.write` saves the models."""
    backend = Backend.starting_now(settings, folder)
    program, choices = Program.of(instance, chance_of(busy)), Choices.of(instance)
    first = None if start is None else layout_of(instance, start)
    solved = solve(program, choices, first, backend, rng)
    return _solution(instance, program, solved, solved.layout[choices.centers :])


def solve_centers(
    instance: Instance,
    settings: MipSettings,
    rng: np.random.Generator,
    folder: Path | None = None,
    ground_only: bool = False,
) -> Solution:
    """cMCLP: every heliport that may hold a helicopter has endless ones, at no cost; or none."""
    backend, choices = Backend.starting_now(settings, folder), Choices.of(instance)
    could_fly = choices.upper[choices.centers :] * (not ground_only)
    program = Program.of(instance, (instance.reach_sets @ could_fly > 0)[:, None].astype(float))
    endless = program.with_endless_helicopters(instance.problem.air_value)
    is_center = np.arange(len(choices.upper)) < choices.centers
    choices = choices._replace(
        helicopter_budget=0, lower=choices.lower * is_center, upper=choices.upper * is_center
    )
    solved = solve(endless, choices, None, backend, rng)
    if could_fly.any():
        solved = solved._replace(
            layout=prefer_ground(endless, choices, solved.layout, backend, rng)
        )
    return _solution(instance, program, solved, could_fly)


def solve_helicopters(
    instance: Instance,
    centers: Solution,
    busy_fraction: float,
    settings: MipSettings,
    rng: np.random.Generator,
    folder: Path | None = None,
) -> Solution:
    """MEXCLP for the air patients of `centers`; MCLP if the busy fraction is 0.

    It is the same program with a region for each reach set and one center without limit, and
    small enough to solve to optimality. The ground patients are added to its figures.
    """
    exact = replace(settings, gap=0, max_nodes=settings.node_limit and _PLACEMENT_NODES)
    backend = Backend.starting_now(exact, folder)
    flows, sets, air_value = centers.air_flows, len(instance.reach_sets), instance.problem.air_value
    chance = chance_of(BusyFractions.constant(instance, busy_fraction))
    program = Program(
        patients=np.bincount(flows.reach_set, flows.per_day * instance.days, sets).astype(float),
        pair_start=np.arange(sets + 1),
        pair_center=np.zeros(sets, np.int64),
        pair_set=np.arange(sets),
        reach_sets=instance.reach_sets,
        chance=chance * air_value,
        capacity=np.array([np.inf]),
    )
    solved = solve(program, _with_one_center(Choices.of(instance)), None, backend, rng)
    stationed = solved.layout[1:]
    layout: Ints = np.concatenate([instance.open_centers(centers.plan), stationed])
    driven = max(0.0, centers.objective - air_value * float(flows.patients.sum()))
    objective, bound = (driven + weight_of_a_call(instance) * x for x in solved[1:3])
    find_flows = partial(air_flows, instance, Program.of(instance, chance), layout, stationed)
    return _assembled(plan_of(instance, layout), objective, bound, solved, find_flows)


def _with_one_center(choices: Choices) -> Choices:
    kept, limits = slice(choices.centers - 1, None), choices.limits
    lower = np.append(1, limits.lower[choices.centers :])
    arrays = {name: getattr(limits, name)[kept] for name in ("upper", "cost", "today")}
    limits = limits._replace(centers=1, center_budget=1, lower=lower, **arrays)
    return Choices.within(limits, choices.points[kept])


def _solution(instance: Instance, program: Program, solved: Solved, flies: Ints) -> Solution:
    """From the program's terms to the user's."""
    layout = solved.layout
    objective = objective_in_weights(instance, program, layout)
    bound = max(objective, solved.bound * weight_of_a_call(instance))
    find_flows = partial(air_flows, instance, program, layout, flies)
    return _assembled(plan_of(instance, layout), objective, bound, solved, find_flows)


def _assembled(
    plan: Plan, objective: float, bound: float, solved: Solved, flows: Callable[[], AirFlows]
) -> Solution:
    bound = objective if solved.status == "optimal" else bound
    provenance = solved.found_by, solved.bound_by, solved.mip_status
    return Solution(plan, objective, bound, solved.status, flows, *provenance)
