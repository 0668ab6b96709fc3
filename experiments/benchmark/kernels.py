"""Parts measured within one process, after compiling. Each yields a header and then its rows."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean, median
from typing import TypeVar

import numpy as np

import trauma_exp
from trauma_exp import BusyFractions, Instance
from trauma_exp._inputs.scenarios.random_region import numbered
from trauma_exp._inputs.synthetic import draw_calls
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._optimize.program.steps import solve_whole
from trauma_exp._problem.calls import Places
from trauma_exp._problem.instance import with_background
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.simulation.reference import simulate_in_simpy
from trauma_exp._problem.simulation.replay import simulate_compiled
from trauma_exp._problem.sites import Centers, Heliports

T = TypeVar("T")
Table = Iterator[tuple[str, ...]]

SAMPLES = Path(__file__).parents[3] / "shared" / "samples"  # where outside data is looked for
DAYS = ("jan1", "jan9", "feb14", "jul8", "nov17")
_TIMES_OUR_TIME = 20
_SECONDS_TO_BUILD = 5  # the paper's model, on top of that


def timed(work: Callable[[], T]) -> tuple[T, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def points(*shares: float) -> list[str]:
    return [f"{100 * share:.1f}" for share in shares]


def solve(full: bool) -> Table:
    """The second iteration's program: the first with helicopters that can be busy."""
    yield "day", "seconds", "objective", "gap", "mean gap after", "CBC, cold", "HiGHS, cold"
    trauma_exp.solve(trauma_exp.load(DAYS[0]), solver={"max_iterations": 2})  # compiles
    for day in DAYS if full else DAYS[:1]:
        case = trauma_exp.load(day)
        first, second, *later = trauma_exp.solve(case).iterations
        assert second.busy is not None
        program = partial(solve_whole, case.instance, second.busy, rng=np.random.default_rng(0))
        ours, seconds = timed(partial(program, first.plan, MipSettings()))
        cold = []
        for backend in "cbc", "highs":
            limit = _TIMES_OUR_TIME * seconds + _SECONDS_TO_BUILD
            paper = MipSettings(
                backend=backend, formulation="paper", search_steps=0, max_seconds=limit
            )
            theirs, spent = timed(partial(program, None, paper))
            cold.append(f"{theirs.objective:.1f} in {spent:.0f} s")
        later_gap = mean(iteration.gap or 0 for iteration in (second, *later))
        figures = f"{seconds:.2f}", f"{ours.objective:.1f}", f"{ours.gap:.1%}", f"{later_gap:.1%}"
        yield day, *figures, *cold


def covering(full: bool, places: int = 5000, sites: int = 100) -> Table:
    """Plain maximal covering to proved optimality, from positions to the answer."""
    import pulp
    from scipy.spatial.distance import cdist
    from spopt.locate import MCLP

    rng = np.random.default_rng(0)
    demand = Places(rng.random((places, 2)) * 300, rng.integers(1, 100, places).astype(float))
    position = rng.random((sites, 2)) * 300

    def ours(budget: int) -> float:
        instance = with_background(
            Instance(
                problem=Problem(centers=budget, helicopters=0, capacity=np.inf),
                centers=Centers.of(numbered("c", sites), position),
                heliports=Heliports.of([], []),
                calls=draw_calls(demand, [1], "2001-01-01", rng),
                days=1,
                planar=True,
            ),
            places=demand,
        )
        busy, exact = BusyFractions.constant(instance, 0), MipSettings(gap=0)
        return solve_whole(instance, busy, None, exact, np.random.default_rng(0)).objective

    def theirs(budget: int) -> float:
        model = MCLP.from_cost_matrix(cdist(demand.position, position), demand.weight, 30, budget)
        model.solve(pulp.PULP_CBC_CMD(msg=False), results=False)
        return float(model.problem.objective.value())

    yield "centers", "optimum", "seconds", "spopt's optimum", "spopt's seconds", "time ratio"
    ours(2)  # compiles
    for budget in (10, 20, 30) if full else (10,):
        (optimum, seconds), (other, spent) = (timed(partial(f, budget)) for f in (ours, theirs))
        figures = f"{optimum:,.0f}", f"{seconds:.2f}", f"{other:,.0f}", f"{spent:.2f}"
        yield str(budget), *figures, f"{seconds / spent:.2f}"


def replay() -> Table:
    case = trauma_exp.load("half_year")
    result = trauma_exp.solve(case, "two_step")
    instance, plan = result.case.instance, result.plan  # it is under the run's dispatch rule
    reference, slow = timed(lambda: simulate_in_simpy(instance, plan))
    runs = [timed(lambda: simulate_compiled(instance, plan)) for _ in range(9)]
    fast = median(seconds for _, seconds in runs)
    anew = replace(instance, calls=replace(instance.calls))  # tables are kept with the calls
    _, with_tables = timed(lambda: simulate_compiled(anew, plan))
    same = np.array_equal(reference.outcome, runs[0][0].outcome)
    yield "SimPy", "replay", "times as fast", "same outcomes", "first replay, with its tables"
    yield (
        f"{slow:.2f} s",
        f"{1000 * fast:.1f} ms",
        f"{slow / fast:.0f}",
        str(same),
        f"{with_tables:.2f} s",
    )
