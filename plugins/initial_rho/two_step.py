"""The simulated workload of a two-step plan."""

from trauma_exp import BusyFractions, Instance, Toolkit, hookimpl


@hookimpl
def initial_rho(instance: Instance, toolkit: Toolkit) -> BusyFractions:
    plan = toolkit.run_solver("cmclp_mexclp")
    return BusyFractions.from_workload(instance, toolkit.simulate(plan).workload)
