"""The built-in plugins on examples small enough for a pencil."""

import numpy as np
import pytest

import trauma_exp
from tests.builders import ROOT, case_of, instance_of, toolkit_of
from trauma_exp import BusyFractions, Iteration, Plan

TOWNS = {"east": (1000, 0), "west": (0, 0)}


def two_towns(east, west, helicopters):
    """Each town has a center and a heliport, and air patients whose missions take 55 min."""
    calls = [(60 * n % 1440, 1045, 0) for n in range(east)]
    calls += [(60 * n % 1440, 45, 0) for n in range(west)]
    return instance_of(calls, TOWNS, TOWNS, centers=2, helicopters=helicopters)


def by_town(instance, values):
    """Rows of reach sets, in the order east, west."""
    return values[np.argsort(instance.reach_sets.argmax(axis=1))]


def after(instance, rule, *steps):
    """A toolkit whose history is the given (helicopters, workload) steps."""
    toolkit, busy = toolkit_of(instance, update_rule=rule), None
    for helicopters, workload in steps:
        plan, hours = Plan(TOWNS, helicopters), np.array(workload, float)
        toolkit._history.append(Iteration(plan=plan, r=0, workload=hours, seconds=0, busy=busy))
        busy = toolkit.update_rho()
    return toolkit, by_town(instance, busy.rho), by_town(instance, busy.excluded).tolist()


@pytest.mark.parametrize(
    "file", sorted(ROOT.glob("plugins/*/[!_]*.py")), ids=lambda file: file.stem
)
def test_every_built_in_plugin_passes_the_authors_check(file):
    assert trauma_exp.check_plugin(file) is None
    assert "trauma_exp._" not in file.read_text(encoding="utf-8")  # the public API only


@pytest.mark.parametrize(("estimator", "missions"), [("simulation", 2), ("reverse_counting", 3)])
def test_estimators(estimator, missions):
    # Two calls at once: the simulation loses one, and the program counts both. A third comes the
    # next day. The nearest heliport is empty, so all is charged to the next: 30 + 40 + 50 km.
    calls = [(0, 40, 0), (0, 40, 0), (1440, 40, 0), (1440, 0, 0)]
    instance = instance_of(
        calls, {"A": (0, 0)}, {"empty": (41, 0), "used": (40, 30)}, helicopters=1
    )
    toolkit = toolkit_of(instance, estimator=estimator)
    solution = toolkit.solve_program(BusyFractions.constant(instance, 0), Plan(["A"], {"used": 1}))
    assert toolkit.record(solution).workload == pytest.approx([0, missions * 65 / 60 / 2])


def test_equally_good_flows_prefer_the_ground_and_then_the_shorter_trip():
    centers = {"by air": (-40, 0), "by ground": (30, 0), "farther": (0, 70)}
    instance = instance_of([(0, 0, 0)] * 3, centers, {"H": (0, 0)}, centers=3, capacity=2)
    flows = toolkit_of(instance).choose_centers().air_flows
    assert (flows.center.tolist(), flows.patients.tolist()) == ([0], [1])


def test_mclp_covers_both_towns_where_mexclp_doubles_up():
    # 24 missions of 55 min on two helicopters: ρ = 22 / 48. A second one in the east adds
    # 21 ρ (1 − ρ) = 5.2 patients, and a first one in the west 3 (1 − ρ) = 1.6.
    case, rho = case_of(two_towns(21, 3, helicopters=2)), 22 / 48
    mclp, mexclp = trauma_exp.solve(case, "two_step_mclp"), trauma_exp.solve(case, "two_step")
    assert (mclp.plan.helicopters, mclp.iterations[-1].objective) == ({"east": 1, "west": 1}, 24)
    assert mexclp.plan.helicopters == {"east": 2}
    assert mexclp.iterations[-1].objective == pytest.approx(21 * (1 - rho**2))


def test_one_solve_is_the_program_once_at_its_rho():
    # At 0.6, a second helicopter in the east adds 21 × 0.24 patients, and one in the west 3 × 0.4.
    case = case_of(two_towns(21, 3, helicopters=2))
    (step,) = trauma_exp.solve(case, "one_solve").iterations
    assert (step.plan.helicopters, step.objective) == ({"east": 2}, pytest.approx(21 * 0.64))
    assert trauma_exp.solve(case, "one_solve", solver={"rho": 0}).plan.helicopters["west"] == 1


@pytest.mark.parametrize("method", ["two_step", "two_step_mclp"])
def test_baselines_choose_centers_as_if_helicopters_were_endless_and_place_them_all(method):
    calls = [(0, 45, 0)] * 5 + [(0, 500, 0)] * 3
    instance = instance_of(calls, {"A": (0, 0), "B": (500, 0)}, {"H": (0, 0), "no use": (900, 0)})
    plan = trauma_exp.solve(case_of(instance), method).plan
    assert (plan.centers, plan.fleet) == (("A",), 2)


def test_the_papers_rule_clips_at_one_and_never_forgives():
    steps = ({"east": 2}, [30, 0]), ({"east": 1, "west": 1}, [36, 6])
    _, rho, excluded = after(two_towns(1, 1, 2), "paper", *steps)
    assert rho == pytest.approx(np.array([[1, 0.75], [0.25, 0.125]]))
    assert excluded == [False, True]


def test_averaging_skips_iterations_without_helicopters_and_does_not_stop_at_a_repeat():
    both = {"east": 1, "west": 1}
    steps = ({"east": 2}, [24, 0]), (both, [6, 12]), (both, [6, 12])
    toolkit, rho, excluded = after(two_towns(1, 1, 2), "average", *steps)
    assert (rho[:, 0].tolist(), excluded) == ([0.5, 0.5], [False, False])
    assert toolkit.stop_reason() is None
    assert after(two_towns(1, 1, 2), "average", *steps[1:])[0].stop_reason() == "converged"


def test_no_exclusion_estimates_what_an_empty_set_would_fly():
    _, rho, excluded = after(two_towns(1, 12, 2), "no_exclusion", ({"east": 2}, [6, 0]))
    assert (rho[:, 0], excluded) == (pytest.approx([6 / 24, 11 / 24]), [False, False])


def test_loss_queue_recovers_the_offered_load():
    # One helicopter busy half the time was offered 1 erlang: B(1) = 1/2 and B(2) = 1/5.
    _, rho, _ = after(two_towns(1, 1, 2), "loss_queue", ({"east": 1, "west": 1}, [12, 0]))
    assert rho[0] ** [1, 2] == pytest.approx([1 / 2, 1 / 5], abs=1e-4)


def test_offered_load_sees_demand_where_no_helicopter_stands():
    _, rho, _ = after(two_towns(1, 24, 2), "offered_load", ({"east": 2}, [1, 0]))
    a = 55 / 60
    assert rho[1] ** [1, 2] == pytest.approx([a / (1 + a), a * a / 2 / (1 + a + a * a / 2)])


def test_the_two_step_start_is_that_plans_workload():
    instance = two_towns(21, 3, helicopters=2)
    rho = toolkit_of(instance, initial_rho="two_step").initial_rho().rho
    assert by_town(instance, rho)[:, 0] == pytest.approx([21 * 55 / 60 / 24, 0])


def test_the_papers_stop_test():
    east, west = ({"east": 2}, [1, 1]), ({"west": 2}, [1, 1])

    def reason(*steps):
        return after(two_towns(1, 1, 2), "paper", *steps)[0].stop_reason()

    assert reason(east, east) == "converged"
    assert reason(east, west, east) is None  # the exclusions have grown since
    assert reason(east, west, east, west, east) == "cycle"
