"""Algorithm 1: solve the program, estimate the workload, update ρ, and solve again."""

from dataclasses import dataclass

from trauma_exp import Plan, Toolkit, hookimpl

PAPER_NAME = "Algorithm 1"
USES = ("initial_rho", "estimator", "update_rule")


@dataclass
class Settings:
    max_iterations: int = 20
    keep: str = "last"  # as in the paper; or "best", by the simulation

    def __post_init__(self) -> None:
        if self.max_iterations < 1:
            raise ValueError(f"max_iterations is {self.max_iterations}; give 1 or more.")
        if self.keep not in ("last", "best"):
            raise ValueError(f"keep is {self.keep!r}; give last or best.")


@hookimpl
def solve(toolkit: Toolkit, settings: Settings) -> tuple[Plan, str]:
    busy, plan = toolkit.initial_rho(), None  # step 0
    while True:
        solution = toolkit.solve_program(busy, start=plan)  # steps 1 and 3
        plan = toolkit.record(solution, busy).plan  # step 2: the workload
        reason = toolkit.stop_reason()  # step 4
        if reason or len(toolkit.history) == settings.max_iterations:
            break
        busy = toolkit.update_rho()  # step 2: ρ
    if settings.keep == "best":
        plan = max(toolkit.history, key=lambda each: toolkit.simulate(each.plan).rank).plan
    return plan, reason or "max_iterations"
