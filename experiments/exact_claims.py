"""Claims (a) and (b) with no gap and no ties to blame. `python -m experiments.exact_claims`

Algorithm 1 runs on small synthetic cases, with each program solved to optimality. Where r falls,
every plan is tried, to see whether another optimum of that program would have avoided the fall.
Last, one program of each Korean day is solved under several seeds, to show how much r varies
between plans that the program values alike.
"""

from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement, pairwise
from statistics import fmean, median

import numpy as np
import pandas as pd

import trauma_exp
from trauma_exp import BusyFractions, Case, Iteration, Plan
from trauma_exp._inputs.scenarios import SCENARIOS
from trauma_exp._optimize.program.flows import objective_in_weights
from trauma_exp._optimize.program.program import Program
from trauma_exp._problem.busy import chance_of
from trauma_exp._problem.layout import layout_of

_CALLS, _CENTERS, _HELIPORTS, _SIDE_KM = 80, 6, 4, 200
_PROBLEM = {"centers": 2, "helicopters": 3, "capacity": 40}
_ALIKE = 0.005  # objectives within this share of each other


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=40)
    parser.add_argument("--seeds", type=int, default=4, help="for each Korean day")
    options = parser.parse_args()
    _print_small_cases(options.cases)
    for name in SCENARIOS["korea"].days if options.seeds > 1 else ():
        _print_spread(trauma_exp.load(name), options.seeds)


def _print_small_cases(count: int) -> None:
    stops: Counter[str] = Counter()
    lengths, falls, unavoidable = [], [], 0
    for case in map(_small_case, range(count)):
        result = trauma_exp.solve(case, mip={"gap": 0}, ceiling="reach")
        assert {step.status for step in result.iterations} == {"optimal"}
        stops[result.stop_reason] += 1
        lengths.append(len(result.iterations))
        fell = [(a, b) for a, b in pairwise(result.iterations) if b.r < a.r]
        falls += [max(a.r - b.r for a, b in fell)] if fell else []
        unavoidable += any(_best_r_of_the_optima(case, b) < a.r for a, b in fell)
    print(f"(a) Of {count} cases: {dict(stops)}, in a median of {median(lengths):g} iterations.")
    print(
        f"(b) r falls in {len(falls)}, at its steepest by {100 * fmean(falls or [0]):.1f} points "
        f"on average. In {unavoidable} it falls whichever optimum is taken at that step."
    )


def _small_case(seed: int) -> Case:
    """Draw one day's calls about five towns, and sites anywhere in a square."""
    rng = np.random.default_rng(seed)

    def table(position: np.ndarray, **columns: object) -> pd.DataFrame:
        return pd.DataFrame(position, columns=["x_km", "y_km"]).assign(**columns)  # type: ignore[arg-type]

    def sites(count: int) -> pd.DataFrame:
        return table(rng.random((count, 2)) * _SIDE_KM, id=[f"s{n}" for n in range(count)])

    towns = rng.random((5, 2)) * _SIDE_KM
    position = towns[rng.integers(5, size=_CALLS)] + rng.normal(0, 20, (_CALLS, 2))
    time = np.datetime64("2020-01-01") + rng.integers(1440, size=_CALLS).astype("timedelta64[m]")
    return trauma_exp.load(
        calls=table(position, time=time),
        centers=sites(_CENTERS),
        heliports=sites(_HELIPORTS),
        problem=_PROBLEM,
    )


def _best_r_of_the_optima(case: Case, step: Iteration) -> float:
    assert step.busy is not None and step.objective is not None
    instance, toolkit = case.instance, trauma_exp.toolkit_for(case)
    program = Program.of(instance, chance_of(step.busy))
    values = {
        plan: objective_in_weights(instance, program, layout_of(instance, plan))
        for plan in _all_plans(case)
    }
    assert abs(max(values.values()) - step.objective) < 1e-3  # so the solve was exact indeed
    return max(toolkit.simulate(p).r for p in values if values[p] > step.objective - 1e-3)


def _all_plans(case: Case) -> Iterator[Plan]:
    centers, heliports = case.instance.centers.ids, case.instance.heliports.ids
    for opened in combinations(centers, _PROBLEM["centers"]):
        for fleet in combinations_with_replacement(heliports, _PROBLEM["helicopters"]):
            yield Plan(opened, Counter(fleet))


def _print_spread(case: Case, seeds: int) -> None:
    """Solve the program of Algorithm 1's second iteration again under each seed."""
    first = trauma_exp.toolkit_for(case)
    first.record(first.solve_program(BusyFractions.constant(case.instance, 0)))
    busy = first.update_rho()
    solved = [trauma_exp.toolkit_for(case, seed).solve_program(busy) for seed in range(seeds)]
    best = max(each.objective for each in solved)
    alike = {each.plan for each in solved if each.objective >= best * (1 - _ALIKE)}
    r = [100 * first.simulate(plan).r for plan in alike]
    print(
        f"{case.name}: {len(alike)} plans within {_ALIKE:.1%} in their objective have an r of "
        f"{min(r):.1f} to {max(r):.1f}."
    )


if __name__ == "__main__":
    main()
