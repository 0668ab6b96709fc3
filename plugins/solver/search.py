"""Anneal on the simulated r itself, from the given plan or the integer program's."""

from dataclasses import dataclass

from trauma_exp import Plan, Toolkit, hookimpl


@dataclass
class Settings:
    steps: int = 300_000

    def __post_init__(self) -> None:
        if not 0 <= self.steps <= 10**12:
            raise ValueError(f"steps is {self.steps}; give a whole number from 0 to 10^12.")


@hookimpl
def solve(toolkit: Toolkit, settings: Settings) -> tuple[Plan, str]:
    if toolkit.given_plan:
        start = toolkit.record(toolkit.given_plan, label="given plan")
    else:
        busy = toolkit.initial_rho()
        start = toolkit.record(toolkit.solve_program(busy), busy, label="program")
    found = toolkit.record(toolkit.improve(start.plan, settings.steps), label="search")
    return found.plan, "steps_done"
