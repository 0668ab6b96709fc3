"""Random workloads, so that each seed starts somewhere else."""

from trauma_exp import BusyFractions, Instance, Toolkit, hookimpl


@hookimpl
def initial_rho(instance: Instance, toolkit: Toolkit) -> BusyFractions:
    heliports = len(instance.heliports)
    # On average, half of the fleet is busy.
    at_most = instance.duty_hours * instance.most_helicopters / max(1, heliports)
    return BusyFractions.from_workload(instance, toolkit.rng.random(heliports) * at_most)
