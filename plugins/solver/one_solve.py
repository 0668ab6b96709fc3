"""The control for Algorithm 1: solve the program once, with one busy fraction for everyone."""

from dataclasses import dataclass

from trauma_exp import BusyFractions, Instance, Plan, Toolkit, hookimpl

USES = ()


@dataclass
class Settings:
    rho: float = 0.6

    def __post_init__(self) -> None:
        if not 0 <= self.rho <= 1:
            raise ValueError(f"rho is {self.rho}; give a share from 0 to 1.")


@hookimpl
def solve(instance: Instance, toolkit: Toolkit, settings: Settings) -> Plan:
    busy = BusyFractions.constant(instance, settings.rho)
    return toolkit.record(toolkit.solve_program(busy), busy).plan
