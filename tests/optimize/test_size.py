"""Small logs are not slow: effort follows the choices, and many plans are simulated compiled."""

import numpy as np

from tests.builders import instance_of, random_instance, toolkit_of
from trauma_exp import BusyFractions, Plan
from trauma_exp._methods.pooling import versions_of
from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.program.local_search import LocalSearch
from trauma_exp._optimize.program.program import Program
from trauma_exp._problem.busy import chance_of
from trauma_exp._problem.simulation import reference


def on_a_budget(helicopters):
    costs = {"budget": 10, "center_cost": 1, "helicopter_cost": 10 / helicopters}
    return instance_of([(0, 50, 0)], {"A": (0, 0)}, {"H": (0, 0)}, helicopters=helicopters, **costs)


def test_cheap_helicopters_earn_no_more_steps_and_only_their_runs_stand_apart():
    def steps(instance):
        program = Program.of(instance, chance_of(BusyFractions.constant(instance, 0.5))).merged()
        return LocalSearch(program, AllowedMoves.of(instance)).usual_steps

    assert steps(on_a_budget(2)) < steps(on_a_budget(3)) == steps(on_a_budget(300))
    assert versions_of("program", on_a_budget(3)) == {"program": 1}
    assert "with_spare_helicopters" in versions_of("program", on_a_budget(300))


def test_after_its_first_plans_a_toolkit_leaves_simpy_and_gives_the_same_outcomes(monkeypatch):
    instance, in_simpy, real = random_instance(0, calls=30), [], reference.simulate_in_simpy
    monkeypatch.setattr(reference, "simulate_in_simpy", lambda *a: in_simpy.append(a) or real(*a))
    toolkit = toolkit_of(instance)
    for fleet in range(40):
        plan = Plan(["c0", "c2"], {"h1": fleet})
        expected = np.bincount(real(instance, plan).outcome, minlength=6).tolist()
        assert list(toolkit.simulate(plan).counts.values()) == expected
    assert len(in_simpy) == 25
