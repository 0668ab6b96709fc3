"""python-mip's part in a solve, and what is recorded of it."""

import highspy
import numpy as np
import pytest

import trauma_exp
from tests.builders import random_instance, toolkit_of
from trauma_exp import BusyFractions
from trauma_exp._optimize.program import solve
from trauma_exp._optimize.program.backend import Backend
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._optimize.program.steps import solve_whole
from trauma_exp._problem.calls import Places
from trauma_exp._problem.instance import with_background


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(solve, "TINY", -1)


def medium(seed=3):
    instance = random_instance(seed, calls=80, centers=9, heliports=5, budgets=(3, 4), side=300)
    return instance, BusyFractions.from_workload(instance, np.full(5, 6.0))


@pytest.mark.parametrize("back_end", ["cbc", "highs"])
def test_a_default_solve_of_a_real_day_ends_in_python_mip(back_end, monkeypatch):
    starts, real = [], Backend.branch_and_bound

    def spy(self, model, layout, start, *limits):
        starts.append((model.solver_name.lower(), start is not None))
        return real(self, model, layout, start, *limits)

    monkeypatch.setattr(Backend, "branch_and_bound", spy)
    instance = trauma_exp.load("jan1").instance
    toolkit = toolkit_of(instance, mip={"backend": back_end})
    iteration = toolkit.record(toolkit.solve_program(BusyFractions.constant(instance, 0)))
    assert starts == [(back_end, True)]
    assert (iteration.found_by, iteration.bound_by) == ("local_search", "bound_tree")
    assert iteration.mip_status == "optimal (restricted)"


def test_a_better_plan_from_the_restricted_model_is_kept(as_if_large):
    instance = trauma_exp.load("jan9").instance
    busy = BusyFractions.from_workload(instance, np.full(16, 10.0))
    toolkit = toolkit_of(instance, mip={"search_steps": 0, "gap": 0.001, "max_nodes": 5})
    poor = trauma_exp.Plan(instance.centers.ids[::4], {instance.heliports.ids[0]: 15})
    found = toolkit.solve_program(busy, poor)
    assert (found.found_by, found.plan.centers) == ("mip", poor.centers)
    assert len(found.plan.helicopters) > 1


def test_without_the_accelerators_all_is_python_mips(as_if_large, monkeypatch):
    instance, busy = medium()
    usual = toolkit_of(instance).solve_program(busy)
    monkeypatch.setattr(solve, "BoundTree", None)
    monkeypatch.setattr(solve.LocalSearch, "improve", None)
    plain = toolkit_of(instance, mip={"accelerate": False, "gap": 0}).solve_program(busy)
    assert (plain.found_by, plain.bound_by, plain.mip_status) == ("mip", "mip", "optimal")
    assert usual.objective - 1e-6 <= plain.objective <= usual.bound + 1e-6


@pytest.mark.parametrize("formulation", ["tight", "paper"])
@pytest.mark.parametrize("back_end", ["cbc", "highs"])
def test_a_written_model_has_the_same_optimum_in_another_solver(back_end, formulation, tmp_path):
    instance = random_instance(2)
    busy = BusyFractions.from_workload(instance, np.full(3, 6.0))
    settings = MipSettings(backend=back_end, formulation=formulation, gap=0, write=True)
    ours = solve_whole(instance, busy, None, settings, np.random.default_rng(0), tmp_path)
    (file,) = tmp_path.glob("*.lp")
    other = highspy.Highs()
    other.silent()
    other.readModel(str(file))
    other.run()
    assert ours.objective > 0
    sign = -1 if back_end == "cbc" else 1  # it writes "minimize", and the objective negated
    assert other.getObjectiveValue() == pytest.approx(sign * ours.objective)


@pytest.mark.parametrize("mip", [{}, {"gap": 0, "search_steps": 0}], ids=str)
@pytest.mark.parametrize("helicopters", [0, 3])
def test_the_scale_of_weights_changes_only_the_unit(mip, helicopters):
    base = random_instance(8, calls=40, centers=7, budgets=(2, helicopters), side=300)
    rng = np.random.default_rng(0)
    position, weight = rng.random((30, 2)) * 300, rng.random(30)

    def solved(scale):
        instance = with_background(base, places=Places(position, weight * scale), roads=None)
        busy = BusyFractions.constant(instance, 0.4)
        return toolkit_of(instance, mip=mip).solve_program(busy)

    usual = solved(1)
    for scale in 1e-9, 7e11:
        scaled = solved(scale)
        assert scaled.plan == usual.plan
        assert (scaled.objective, scaled.bound) == pytest.approx(
            (usual.objective * scale, usual.bound * scale), rel=1e-6, abs=0
        )


@pytest.mark.timeout(120)  # all these steps would take hours
def test_the_local_search_ends_at_the_time_limit():
    instance = trauma_exp.load("jan9").instance
    toolkit = toolkit_of(instance, mip={"search_steps": 10**9, "max_seconds": 0.2, "gap": 0.001})
    solution = toolkit.solve_program(BusyFractions.from_workload(instance, np.full(16, 10.0)))
    assert solution.status == "time_limit"
