"""The three programs that solvers ask for: the whole one, and the two steps of a baseline."""

from dataclasses import replace
from functools import partial

import numpy as np

from trauma_exp._optimize.annealing.moves import Choices
from trauma_exp._optimize.program.flows import air_flows
from trauma_exp._optimize.program.program import Program
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._optimize.program.solution import Solution
from trauma_exp._optimize.program.solve import solve
from trauma_exp._problem.busy import BusyFractions, chance_of
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.layout import layout_of, plan_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.reach import GROUND
from trauma_exp._problem.sites import Centers

_PLACEMENT_NODES = 1000


def solve_whole(
    instance: Instance,
    busy: BusyFractions,
    start: Plan | None,
    settings: MipSettings,
    rng: np.random.Generator,
) -> Solution:
    program, sites = Program.of(instance, chance_of(busy)), Choices.of(instance)
    first = sites.lower if start is None else layout_of(instance, start)
    layout, objective, bound, status = solve(program, sites, settings, first, rng)
    flows = partial(air_flows, instance, program, layout, layout[sites.centers :])
    return Solution(plan_of(instance, layout), objective, bound, status, flows)


def solve_centers(instance: Instance, settings: MipSettings, rng: np.random.Generator) -> Solution:
    """cMCLP: every heliport that may hold a helicopter has endless ones, at no cost."""
    sites = Choices.of(instance)
    could_fly = sites.upper[sites.centers :]
    program = Program.of(instance, (instance.reach_sets @ could_fly > 0)[:, None].astype(float))
    is_center = np.arange(len(sites.upper)) < sites.centers
    sites = sites._replace(
        helicopter_budget=0, lower=sites.lower * is_center, upper=sites.upper * is_center
    )
    layout, objective, bound, status = solve(program, sites, settings, sites.lower, rng)
    flows = partial(air_flows, instance, program, layout, could_fly)
    return Solution(plan_of(instance, layout), objective, bound, status, flows)


def solve_helicopters(
    instance: Instance,
    centers: Solution,
    busy_fraction: float,
    settings: MipSettings,
    rng: np.random.Generator,
) -> Solution:
    """MEXCLP for the air patients of `centers`; MCLP if the busy fraction is 0.

    It is the same program with a region for each reach set and one center without limit, and
    small enough to solve to optimality. One more region keeps the ground patients in the count.
    """
    flows, sets = centers.air_flows, len(instance.reach_sets)
    flown = np.bincount(flows.reach_set, flows.patients, sets)
    chance = chance_of(BusyFractions.constant(instance, busy_fraction))
    program = Program(
        patients=np.append(flown, max(0, centers.objective - flown.sum())),
        pair_start=np.arange(sets + 2),
        pair_center=np.zeros(sets + 1, np.int64),
        pair_set=np.append(np.arange(sets), GROUND),
        reach_sets=instance.reach_sets,
        chance=chance,
        capacity=np.array([np.inf]),
    )
    one_center = replace(
        instance,
        problem=replace(instance.problem, centers=1),
        centers=Centers.of(["all"], instance.centers.position[:1], fixed=True),
    )
    sites = Choices.of(one_center)
    exact = replace(settings, gap=0, max_nodes=settings.node_limit and _PLACEMENT_NODES)
    layout, objective, bound, status = solve(program, sites, exact, sites.lower, rng)
    plan = Plan(centers.plan.centers, plan_of(one_center, layout).helicopters)
    whole, layout = Program.of(instance, chance), layout_of(instance, plan)
    find_flows = partial(air_flows, instance, whole, layout, instance.helicopters(plan))
    return Solution(plan, objective, bound, status, find_flows)
