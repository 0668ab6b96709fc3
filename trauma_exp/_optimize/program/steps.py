"""Solvers ask for three programs: the whole one, and the two steps of a baseline."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.program import whole_country
from trauma_exp._optimize.program.backend import Backend
from trauma_exp._optimize.program.flows import air_flows, objective_in_weights
from trauma_exp._optimize.program.ground import prefer_ground
from trauma_exp._optimize.program.program import Program, weight_of_a_call
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._optimize.program.solution import AirFlows, Solution
from trauma_exp._optimize.program.solve import SolvedProgram, solve
from trauma_exp._problem.busy import BusyFractions, chance_of
from trauma_exp._problem.instance import Instance, tables_of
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
    """Solve equations 1 to 9. `folder` is where `mip.write` saves the models."""
    backend = Backend.starting_now(settings, folder)
    first = None if start is None else layout_of(instance, start)
    if whole_country.takes(instance, settings):
        solved, program = whole_country.solve_country(instance, busy, first, settings, rng)
    else:
        program = Program.of(instance, chance_of(busy))
        solved = solve(program, AllowedMoves.of(instance), first, backend, rng)
    return _solution(instance, program, solved, solved.layout[len(instance.centers) :])


def solve_centers(
    instance: Instance,
    settings: MipSettings,
    rng: np.random.Generator,
    folder: Path | None = None,
    ground_only: bool = False,
) -> Solution:
    """Solve cMCLP, with endless helicopters wherever one may stand; or with none at all."""
    backend, moves = Backend.starting_now(settings, folder), AllowedMoves.of(instance)
    could_fly = moves.upper[moves.centers :] * (not ground_only)
    is_flown = tables_of(instance).demand().set_sums(could_fly) > 0
    program = Program.of(instance, is_flown[:, None].astype(float))
    endless = program.with_endless_helicopters(instance.problem.air_value)
    is_center = np.arange(len(moves.upper)) < moves.centers
    moves = moves._replace(
        helicopter_budget=0, lower=moves.lower * is_center, upper=moves.upper * is_center
    )
    solved = solve(endless, moves, None, backend, rng)
    if could_fly.any():
        solved = solved._replace(layout=prefer_ground(endless, moves, solved.layout, backend, rng))
    return _solution(instance, program, solved, could_fly)


def solve_helicopters(
    instance: Instance,
    centers: Solution,
    busy_fraction: float,
    settings: MipSettings,
    rng: np.random.Generator,
    folder: Path | None = None,
) -> Solution:
    """Solve MEXCLP for the air patients of `centers`, which is MCLP if the busy fraction is 0.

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
    solved = solve(program, _with_one_center(AllowedMoves.of(instance)), None, backend, rng)
    stationed = solved.layout[1:]
    layout: Ints = np.concatenate([instance.open_centers(centers.plan), stationed])
    driven = max(0.0, centers.objective - air_value * float(flows.patients.sum()))
    objective, bound = (driven + weight_of_a_call(instance) * x for x in solved[1:3])
    find_flows = partial(air_flows, instance, Program.of(instance, chance), layout, stationed)
    return _assembled(plan_of(instance, layout), objective, bound, solved, find_flows)


def _with_one_center(moves: AllowedMoves) -> AllowedMoves:
    site = np.arange(len(moves.lower))
    moves = moves._replace(center_budget=1, lower=np.maximum(moves.lower, site < moves.centers))
    return moves.with_sites(site >= moves.centers - 1)


def _solution(instance: Instance, program: Program, solved: SolvedProgram, flies: Ints) -> Solution:
    """Turn an answer from the program's terms into the user's."""
    layout = solved.layout
    objective = objective_in_weights(instance, program, layout)
    bound = max(objective, solved.bound * weight_of_a_call(instance))
    find_flows = partial(air_flows, instance, program, layout, flies)
    return _assembled(plan_of(instance, layout), objective, bound, solved, find_flows)


def _assembled(
    plan: Plan, objective: float, bound: float, solved: SolvedProgram, flows: Callable[[], AirFlows]
) -> Solution:
    bound = objective if solved.status == "optimal" else bound
    provenance = solved.found_by, solved.bound_by, solved.mip_status
    return Solution(plan, objective, bound, solved.status, flows, *provenance)
