"""These are the types that a solve returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from trauma_exp._problem.plan import Plan
from trauma_exp._support.arrays import Floats, Ints, freeze_arrays

PROVED = 1e-6  # a gap under this is the back ends' tolerance


@dataclass(frozen=True, eq=False)
class AirFlows:
    """The program's air patients. Each array has an entry for each flow, shape `(flows,)`.

    A flow joins one demand cell to one center by air.

    Attributes:
        patients: How many it carries over the whole instance, in the unit of `Solution.objective`.
        per_day: The same in patients a day.
        center: Where they go, as an index into `instance.centers.ids`.
        reach_set: The heliports that could fly them, as a row of `instance.reach_sets`.
        heliport: Of those with helicopters, the first to arrive, as an index into
            `instance.heliports.ids`.
        mission_min: The minutes that one patient keeps a helicopter from there busy.
    """

    patients: Floats
    per_day: Floats
    center: Ints
    reach_set: Ints
    heliport: Ints
    mission_min: Floats

    def __post_init__(self) -> None:
        freeze_arrays(self)


@dataclass(frozen=True, eq=False)
class Solution:
    """A plan from an integer program, with its value there and a proof of how good that is.

    Attributes:
        plan: The best plan found.
        objective: Its exact value in the program: expected patients in time over the whole
            instance. For places with weights, it is in the unit of the weights.
            A patient who is flown counts `problem.air_value`.
        bound: No plan has a higher objective than this; inf if nothing was proved.
        status: `optimal`, `within_gap`, or the limit that stopped the solve short of `mip.gap`:
            `node_limit`, `time_limit` or `size_limit`.
        found_by: Who found the plan: `mip` (python-mip's branch and bound) or `local_search`;
            `start` if python-mip, on its own, found nothing as good as the start.
        bound_by: Who proved the bound: `mip`, `bound_tree`, `prices` (for a whole country), or
            `counting` (the patients in reach, or the beds).
        mip_status: How python-mip ended: `optimal` (within `mip.gap`), `feasible` (at a limit) or
            `no_solution_found`; `out_of_time` if `mip.max_seconds` left no time to start it. It
            ends in ` (restricted)` if part of the plan, usually the centers, was held fixed.
            It is `not_run` for a whole country.
    """

    plan: Plan
    objective: float
    bound: float
    status: str
    _find_air_flows: Callable[[], AirFlows] = field(repr=False)
    found_by: str = "mip"
    bound_by: str = "mip"
    mip_status: str = "optimal"

    @property
    def gap(self) -> float:
        """How much better than `objective` the optimum could be, as a share of it."""
        return self.bound / self.objective - 1 if self.objective else float(self.bound > 0)

    @cached_property
    def air_flows(self) -> AirFlows:
        """Whom the program flies under this plan, where to and for how long."""
        return self._find_air_flows()


def status_of(objective: float, bound: float, gap: float, limit: str) -> str:
    """Name how a solve ended. `limit` is the one to blame if the gap is still open."""
    if bound <= objective + PROVED * abs(objective):
        return "optimal"
    return "within_gap" if gap == 1 or bound <= objective + gap * abs(objective) else limit
