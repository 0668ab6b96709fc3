"""One busy fraction for every helicopter."""

from dataclasses import dataclass

from trauma_exp import BusyFractions, Instance, hookimpl


@dataclass
class Settings:
    rho: float = 0.4

    def __post_init__(self) -> None:
        if not 0 <= self.rho <= 1:
            raise ValueError(f"rho is {self.rho}; give a share from 0 to 1.")


@hookimpl
def initial_rho(instance: Instance, settings: Settings) -> BusyFractions:
    return BusyFractions.constant(instance, settings.rho)
