"""One entry of a run's history."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from trauma_exp._optimize.program.solution import AirFlows
from trauma_exp._problem.busy import BusyFractions
from trauma_exp._problem.plan import Plan
from trauma_exp._support.arrays import Floats, freeze_arrays

if TYPE_CHECKING:
    import pandas as pd

ITERATION_FIGURES = (
    *("label", "r", "objective", "bound", "gap", "status", "seconds"),
    *("found_by", "bound_by", "mip_status"),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Iteration:
    """A plan that a solver met. The fields from `busy` on are None if no program was solved.

    Attributes:
        plan: The plan.
        r: Its simulated share of patients in time, on the calls planned for.
        workload: The estimator's busy hours a day, per heliport.
        seconds: Since the iteration before.
        label: The solver's word for this step.
        busy: The busy fractions that the program was solved with.
        objective: The plan's value in the program, in patients over the whole instance; with
            places, in the unit of their weights.
        bound: No plan has a higher objective; in the same unit.
        gap: `bound / objective − 1`.
        status: Why the solve ended; see `Solution`.
        found_by: What found the plan: `mip`, or the name of an accelerator.
        bound_by: What proved the bound, likewise.
        mip_status: How python-mip's own solve ended.
        air_flows: Whom the program flies under this plan, where to and for how long.
    """

    plan: Plan
    r: float
    workload: Floats
    seconds: float
    label: str = ""
    busy: BusyFractions | None = None
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    status: str | None = None
    found_by: str | None = None
    bound_by: str | None = None
    mip_status: str | None = None
    air_flows: AirFlows | None = None

    def __post_init__(self) -> None:
        freeze_arrays(self)


def history_table(iterations: Iterable[Iteration]) -> "pd.DataFrame":
    """Return a row of figures for each iteration."""
    import pandas as pd

    rows = [[getattr(iteration, name) for name in ITERATION_FIGURES] for iteration in iterations]
    return pd.DataFrame(rows, columns=list(ITERATION_FIGURES)).rename_axis("iteration")
