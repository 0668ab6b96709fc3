"""A plugin that uses every hook, argument and toolkit member of the first release."""

from dataclasses import dataclass

import numpy as np

from trauma_exp import BusyFractions, Plan, hookimpl


@dataclass
class Settings:
    weight: float = 0.5


@hookimpl
def solve(instance, toolkit, settings):
    centers = toolkit.choose_centers()
    baseline = toolkit.place_helicopters(centers=centers, busy_fraction=settings.weight).plan
    toolkit.record(found=toolkit.given_plan or toolkit.run_solver(name="cmclp_mclp"), label="start")
    busy = toolkit.initial_rho()
    while not toolkit.stop_reason():
        solution = toolkit.solve_program(busy=busy, start=baseline)
        assert solution.objective <= solution.bound and solution.gap >= 0 and solution.status
        toolkit.record(solution, busy=busy)
        busy = toolkit.update_rho()
    plan = toolkit.improve(plan=toolkit.history[-1].plan, steps=2000)
    assert instance.open_centers(plan).sum() <= instance.problem.centers
    return Plan(centers=plan.centers, helicopters=plan.helicopters), "all_used"


@hookimpl
def estimate_workload(instance, solution, toolkit, settings):
    flows = solution.air_flows
    assert len(flows.patients) == len(flows.center) == len(flows.reach_set)
    hours = flows.per_day * flows.mission_min / 60
    counted = np.bincount(flows.heliport, hours, len(instance.heliports.ids))
    return settings.weight * (counted + toolkit.simulate(plan=solution.plan).workload)


@hookimpl
def initial_rho(instance, toolkit, settings):
    return BusyFractions.constant(instance, rho=toolkit.rng.random() * settings.weight)


@hookimpl
def update_rule(instance, history, toolkit, settings):
    last = history[-1]
    empty = instance.reach_sets @ instance.helicopters(last.plan) == 0
    first = BusyFractions.from_workload(instance, hours=last.workload, excluded=empty)
    second = BusyFractions.from_set_workload(instance, hours=instance.reach_sets @ last.workload)
    return BusyFractions(rho=(first.rho + second.rho) / 2, excluded=last.busy.excluded)


@hookimpl
def stop_reason(instance, history, toolkit, settings):
    return "enough" if len(history) >= 3 and 0 <= history[-1].r <= 1 else None
