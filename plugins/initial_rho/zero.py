"""Helicopters are never busy, as in the paper."""

from trauma_exp import BusyFractions, Instance, hookimpl


@hookimpl
def initial_rho(instance: Instance) -> BusyFractions:
    return BusyFractions.constant(instance, 0)
