"""A country's program is solved by annealing, and bounded by prices, with no model in python-mip.

Both leave the capacities out. The plan's objective is exact all the same, and the bound is true.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from trauma_exp._optimize.country.bound import upper_bound
from trauma_exp._optimize.country.model import LEVELS, CountryModel
from trauma_exp._optimize.country.placement import COLD, HOT, Placement
from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.program.deadline import Deadline
from trauma_exp._optimize.program.flows import best_flows
from trauma_exp._optimize.program.program import Program, in_calls
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._optimize.program.solution import status_of
from trauma_exp._optimize.program.solve import SolvedProgram
from trauma_exp._optimize.size import is_country
from trauma_exp._problem.busy import BusyFractions
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.ranking import time_plays_no_part
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.threads import side_by_side

_STEPS_A_UNIT, _FEWEST_STEPS = 500, 100_000
_ITERATIONS, _MOST_VISITS = 1500, 2e9  # of the bound, and of pairs in all of them


def takes(instance: Instance, settings: MipSettings) -> bool:
    """Say whether to solve it here: it is a country, and no setting asks for python-mip's model."""
    is_accelerated = settings.accelerate and settings.search_steps != 0 and settings.gap > 0
    wants_model = settings.write or settings.formulation == "paper" or not is_accelerated
    return is_country(instance) and not wants_model and not time_plays_no_part(instance)


def solve_country(
    instance: Instance,
    busy: BusyFractions,
    start: Ints | None,
    settings: MipSettings,
    rng: np.random.Generator,
) -> tuple[SolvedProgram, Program]:
    """Return the answer, and a program that holds the chances of its plan and no others."""
    deadline, moves = Deadline.after(settings.time_limit), AllowedMoves.of(instance)
    demand, air_value = tables_of(instance).demand(), instance.problem.air_value
    first = moves.filled(moves.lower if start is None else start, rng)
    chance = air_value * np.column_stack(
        [_best_chance(busy, k) for k in (*range(LEVELS), moves.helicopter_budget)]
    )
    patients = in_calls(instance, demand.regions.patients)
    pair_row = demand.pair_set.clip(0).astype(np.int32)
    chance = chance if len(chance) else np.zeros((1, LEVELS + 1))
    model = CountryModel(demand.reach, patients, pair_row, chance)

    def anneal() -> Ints:
        steps = settings.search_steps or max(_FEWEST_STEPS, _STEPS_A_UNIT * moves.units_to_place())
        placement = Placement(model, moves, first)
        placement.cool(HOT, COLD, steps, rng, deadline.passed)
        return placement.layout

    def valued(layout: Ints) -> tuple[float, Ints, Program]:
        of_plan = _best_chance(busy, demand.set_sums(layout[moves.centers :]))[:, None]
        program = Program.of(instance, of_plan, members=np.zeros((demand.sets, 0), bool))
        worth = best_flows(program, layout) @ program.pair_values(layout[moves.centers :])
        return float(worth), layout, program

    iterations = int(min(_ITERATIONS, _MOST_VISITS / (1 + len(pair_row)))) * (settings.gap < 1)
    prove = partial(upper_bound, model, moves.limits, iterations, should_stop=deadline.passed)
    works: list[Callable[[], Any]] = [anneal, prove]
    found, by_prices = side_by_side(*works)
    objective, layout, program = max(valued(first), valued(found), key=lambda each: each[0])
    beds = float(np.sort(program.capacity)[-moves.center_budget :].sum())
    bound = max(objective, min(beds, by_prices))
    limit = "time_limit" if deadline.passed() else "size_limit"
    status = status_of(objective, bound, settings.gap, limit)
    found_by = "start" if layout is first else "local_search"
    bound_by = "prices" if iterations and by_prices < beds else "counting"
    return SolvedProgram(layout, objective, bound, status, found_by, bound_by, "not_run"), program


def _best_chance(busy: BusyFractions, helicopters: Ints | int) -> Floats:
    """Return each reach set's best chance with up to so many helicopters, as equation 7 allows."""
    most, best = np.broadcast_to(helicopters, len(busy.rho)), np.zeros(len(busy.rho))
    for k in range(1, min(int(most.max(initial=0)), busy.rho.shape[1]) + 1):
        rows = np.flatnonzero((most >= k) & (best < 1))
        best[rows] = np.maximum(best[rows], 1 - busy.rho[rows, k - 1] ** k)
    return best * ~busy.excluded
