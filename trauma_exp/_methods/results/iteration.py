"""One entry of a run's history."""

from dataclasses import dataclass

from trauma_exp._problem.busy import BusyFractions
from trauma_exp._problem.plan import Plan
from trauma_exp._support.arrays import Floats, freeze_arrays


@dataclass(frozen=True, eq=False, kw_only=True)
class Iteration:
    """A plan that a solver met. The last five fields are None if no program was solved for it."""

    plan: Plan
    r: float  # simulated, on the calls planned for
    workload: Floats  # the estimator's busy hours a day, per heliport
    seconds: float  # since the iteration before
    label: str = ""
    busy: BusyFractions | None = None  # what the program was solved with
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    status: str | None = None

    def __post_init__(self) -> None:
        freeze_arrays(self)
