from functools import cache, partial
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import brute_force
from tests.builders import random_instance, toolkit_of, with_limits, with_operations
from trauma_exp import BusyFractions
from trauma_exp._optimize.program import backend
from trauma_exp._optimize.program.bound_tree import BoundTree
from trauma_exp._optimize.program.branch_and_bound import write_tight
from trauma_exp._optimize.program.implications import Implications
from trauma_exp._optimize.program.program import Program
from trauma_exp._optimize.program.tight import TightModel
from trauma_exp._optimize.program.transport import Transport, transport
from trauma_exp._problem.busy import chance_of
from trauma_exp._problem.limits import Limits, breach_of_limits

SEEDS = range(16)


@cache
def worked(seed):
    """An instance, busy fractions (for odd seeds not even monotone), and the optimum."""
    instance, rng = random_instance(seed), np.random.default_rng(seed)
    excluded = rng.random(len(instance.reach_sets)) < 0.15
    busy = BusyFractions.from_workload(instance, rng.uniform(0, 25, 3), excluded)
    if seed % 2:
        busy = BusyFractions(rng.random(busy.rho.shape), excluded)
    return instance, busy, brute_force.optimum(instance, busy)


@pytest.mark.parametrize("search_steps", [0, 3], ids=["cold", "from a poor start"])
@pytest.mark.parametrize("formulation", ["tight", "paper"])
@pytest.mark.parametrize("back_end", ["cbc", "highs"])
def test_both_formulations_find_the_optimum_on_both_back_ends(back_end, formulation, search_steps):
    mip = {"backend": back_end, "formulation": formulation, "gap": 0, "search_steps": search_steps}
    for seed in SEEDS:
        instance, busy, optimum = worked(seed)
        solution = toolkit_of(instance, mip=mip).solve_program(busy)
        assert solution.status == "optimal"
        assert solution.objective == solution.bound == pytest.approx(optimum, abs=1e-5)
        assert breach_of_limits(instance, solution.plan) is None


@pytest.mark.parametrize(
    "mip",
    [
        {},
        {"gap": 0.3, "search_steps": 1},
        {"gap": 0.1, "search_steps": 0, "bound_nodes": 0, "backend": "cbc"},
        {"gap": 0.2, "search_steps": 0, "formulation": "paper", "backend": "cbc"},
        {"gap": 0.2, "search_steps": 0, "formulation": "paper"},
        {"gap": 0, "search_steps": 0, "max_nodes": 0},
        {"gap": 1, "search_steps": 1},
    ],
    ids=str,
)
def test_the_objective_is_exact_and_the_bound_is_never_below_the_optimum(mip):
    for seed in SEEDS:
        instance, busy, optimum = worked(seed)
        solution = toolkit_of(instance, mip=mip).solve_program(busy)
        exact = brute_force.objective(instance, busy, solution.plan)
        assert solution.objective == pytest.approx(exact, abs=1e-7)
        assert solution.bound >= optimum - 1e-5


WORLDS = {
    "operations": with_operations,
    "money": partial(with_limits, money=True),
    "changes": partial(with_limits, changes=True),
    "air value": partial(with_limits, air_value=0.4),
    "all": lambda instance, seed: with_limits(
        with_operations(instance, seed), seed, money=True, changes=True, air_value=0.6
    ),
}


@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize("seed", range(5))
def test_it_finds_the_optimum_with_operations_and_under_each_linear_limit(world, seed, monkeypatch):
    instance = WORLDS[world](random_instance(seed), seed)
    busy = BusyFractions.from_workload(instance, np.random.default_rng(seed).uniform(0, 3, 3))
    optimum = brute_force.optimum(instance, busy)

    def check(**mip):
        solution = toolkit_of(instance, mip=mip).solve_program(busy)
        assert solution.plan in set(brute_force.all_plans(instance, full=False))
        assert solution.objective == pytest.approx(optimum, abs=1e-5)
        assert solution.bound >= optimum - 1e-5

    check(gap=0, accelerate=False)
    check(gap=0, accelerate=False, formulation="paper", backend="cbc")
    monkeypatch.setattr("trauma_exp._optimize.program.solve.TINY", -1)
    check()  # as a large one goes: the local search, the tree and a restricted model


@pytest.mark.parametrize("seed", SEEDS)
def test_the_tree_starts_at_the_lp_bound_and_never_passes_the_optimum(seed):
    instance, busy, optimum = worked(seed)
    tight = TightModel(Program.of(instance, chance_of(busy)).merged(), Limits.of(instance), 0.05)
    model, tree = backend.new_model("highs"), BoundTree(tight)
    write_tight(model, tight)
    model.optimize(relax=True)
    assert model.objective_value - 1e-7 <= tree.bound <= model.objective_value * 1.002 + 1e-3
    tree.grow(200, -np.inf)
    assert optimum - 1e-9 <= tree.bound <= optimum + 0.05 * len(instance.calls)


def test_a_binary_implies_those_that_hold_under_every_stationing_where_it_does(monkeypatch):
    monkeypatch.setattr("trauma_exp._optimize.program.implications._SETS_AT_ONCE", 2)
    reach_sets = np.array(list(product([False, True], repeat=3)))
    reach_set, level = np.array(list(product([7, 1, 2, 3, 6], [1, 2, 4]))).T
    holds = np.array(list(product(range(5), repeat=3))) @ reach_sets[reach_set].T >= level
    implies = (holds[:, :, None] <= holds[:, None, :]).all(axis=0)
    found, weight = Implications(reach_sets, reach_set, level), np.arange(15.0) ** 2
    assert [found.weaker(a).tolist() for a in range(15)] == implies.tolist()
    assert [found.stronger(b).tolist() for b in range(15)] == implies.T.tolist()
    assert found.over_weaker(weight).tolist() == (implies @ weight).tolist()
    assert found.over_stronger(weight).tolist() == (weight @ implies).tolist()


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.integers(1, 12), st.integers(1, 5), st.booleans())
def test_transport_equals_the_lp_from_any_prices(seed, regions, centers, priced):
    rng = np.random.default_rng(seed)
    patients, capacity = rng.choice([0.3, 1, 4], regions), rng.choice([0, 1, 2.5, 7, 99], centers)
    value = rng.choice([0, 0, 1, 1, *rng.random(3)], (regions, centers))
    work = Transport.blank(patients, centers)
    work.value[:-1, :-1], work.capacity[:-1] = value, capacity
    work.price[:-1] = priced * rng.choice([0, 0.2, 1], centers)
    best = brute_force.best_transport(value, patients, capacity)
    assert transport(work, -np.inf) == pytest.approx(best, abs=1e-8)
    flow = work.flow[:-1, :-1]
    assert (flow * value.T).sum() == pytest.approx(best, abs=1e-8)
    assert (flow.sum(axis=1) <= capacity + 1e-8).all()
