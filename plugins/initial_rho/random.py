"""Random workloads, so that each seed starts somewhere else."""

from trauma_exp import BusyFractions, Instance, Toolkit, hookimpl


@hookimpl
def initial_rho(instance: Instance, toolkit: Toolkit) -> BusyFractions:
    heliports = len(instance.heliports)
    fleet_hours = 24 * instance.problem.helicopters  # on average, half of them are busy
    return BusyFractions.from_workload(
        instance, toolkit.rng.random(heliports) * fleet_hours / max(1, heliports)
    )
