"""Anneal on the simulated r itself, from the given plan or the integer program's."""

from dataclasses import dataclass

from trauma_exp import Plan, Toolkit, hookimpl

USES = ("initial_rho",)
HONORS_FLOORS = True
WANTS_CLOSE_CEILING = True


@dataclass
class Settings:
    steps: int = 300_000
    alternatives: int = 0  # other plans, each with at least two centers of its own
    without_each_center: bool = False  # also the best plan without each center that opens

    def __post_init__(self) -> None:
        if not 0 <= self.steps <= 10**12:
            raise ValueError(f"steps is {self.steps}; give a whole number from 0 to 10^12.")
        if not 0 <= self.alternatives <= 5:
            raise ValueError(f"alternatives is {self.alternatives}; give a whole number, 0 to 5.")


@hookimpl
def solve(toolkit: Toolkit, settings: Settings) -> tuple[Plan, str]:
    plan = toolkit.given_plan
    if plan:
        toolkit.record(plan, label="given plan")
    if not plan or (toolkit.program_is_exact and settings.steps):
        busy = toolkit.initial_rho()
        plan = toolkit.record(toolkit.solve_program(busy, plan), busy, label="program").plan
    if not toolkit.program_is_exact:  # or it would fit the plan to the chances of a sample
        plan = toolkit.improve(plan, settings.steps)
    plan = toolkit.offer_alternatives(
        plan,
        settings.steps,
        different=settings.alternatives,
        each_center=settings.without_each_center,
    )
    return toolkit.record(plan, label="search").plan, "steps_done"
