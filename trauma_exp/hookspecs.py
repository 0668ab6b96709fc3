"""The whole contract with plugin authors.

A plugin is one Python module, named by its file. It marks one or more of the hooks below with
`@trauma_exp.hookimpl`, and takes only the arguments it needs:

    # trauma_plugins/cautious.py, chosen with `update_rule=cautious update_rule.margin=1.5`
    from dataclasses import dataclass
    from trauma_exp import BusyFractions, hookimpl

    @dataclass
    class Settings:
        margin: float = 1.2

    @hookimpl
    def update_rule(instance, history, settings):
        return BusyFractions.from_workload(instance, settings.margin * history[-1].workload)

The arguments that hooks share:

    instance  the calls, sites and problem; read-only, and without the held-out calls
    history   the iterations so far, oldest first; read-only
    toolkit   the simulation, the integer program, the run's other plugins, and `toolkit.rng`,
              the random numbers that the run's seed fixes
    settings  the module's `Settings` dataclass as the user set it; None if it has none

Keep no state in the module: one process runs many jobs, and `history` is the memory.
"""

# mypy: disable-error-code="empty-body"

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pluggy

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from trauma_exp import (
        BusyFractions,
        Call,
        Evaluation,
        Helicopter,
        Instance,
        Iteration,
        NoTrip,
        OpenCenter,
        Plan,
        Solution,
        Toolkit,
        Trip,
    )

_hookspec = pluggy.HookspecMarker("trauma_exp")
hookimpl = pluggy.HookimplMarker("trauma_exp")


@_hookspec(firstresult=True)
def solve(instance: Instance, toolkit: Toolkit, settings: Any) -> Plan | tuple[Plan, str]:
    """Makes the module a `solver`. Return a plan within the budgets, or that and why it stopped.

    Call `toolkit.record` for each plan on the way that should show as an iteration.

    The budgets include `problem.budget` and `problem.max_changes`. The module may declare:

        USES = ("initial_rho",)       which of `initial_rho`, `estimator` and `update_rule` bear on
                                      its plan; runs that differ only in the others are the same
        PAPER_NAME = "Algorithm 1"    what a comparison calls it beside its label
        HONORS_FLOORS = True          without it, it is refused while `problem.region_floor` or
                                      `problem.min_center_patients_per_year` is set
        CHOOSES_CENTERS_FIRST = True  it is refused under `problem.budget` or `max_changes`
        WANTS_CLOSE_CEILING = True    `ceiling=auto` may take several seconds, to count helicopters
    """


@_hookspec(firstresult=True)
def estimate_workload(
    instance: Instance, solution: Solution, toolkit: Toolkit, settings: Any
) -> ArrayLike:
    """Makes the module an `estimator`. Return the busy hours a day under `solution.plan`.

    One number of 0 or more for each heliport, in the order of `instance.heliports.ids`.

    With `FOLLOWS_OBJECTIVE = True` in the module, a comparison judges the run's convergence by the
    program's objective, and not by the simulated r.
    """


@_hookspec(firstresult=True)
def initial_rho(instance: Instance, toolkit: Toolkit, settings: Any) -> BusyFractions:
    """Makes the module an `initial_rho` strategy. Return the busy fractions of the first solve."""


@_hookspec(firstresult=True)
def update_rule(
    instance: Instance, history: tuple[Iteration, ...], toolkit: Toolkit, settings: Any
) -> BusyFractions:
    """Makes the module an `update_rule`. Return the busy fractions of the next solve.

    It may set any ρ from 0 to 1 and exclude any reach set. `history` is never empty.
    """


@_hookspec(firstresult=True)
def stop_reason(
    instance: Instance, history: tuple[Iteration, ...], toolkit: Toolkit, settings: Any
) -> str | None:
    """Optional, beside `update_rule`: a word for why to stop now, or None to go on.

    Without it the paper's test applies: `converged` when a plan equals the one before, and
    `cycle` when a plan and its exclusions equal an earlier iteration's. For a rule with memory a
    repeated plan proves nothing, so such a rule brings its own test.
    """


@_hookspec(firstresult=True)
def dispatch(
    instance: Instance,
    call: Call,
    centers: Sequence[OpenCenter],
    helicopters: Sequence[Helicopter],
    settings: Any,
) -> Trip | NoTrip | None:
    """Makes the module a `dispatch` rule. Return the patient's `Trip`, or that nobody comes.

    `centers` are the open ones, nearest first: those in ground reach by road, and then the others
    by straight line. `helicopters` are the plan's, idle or not, in the order in which they would
    reach the patient. A late trip takes a bed like any other, but is not made if it is longer than
    `problem.longest_trip_min`. The rule also meets held-out calls, so `instance` may be theirs.

    The search is compiled, and cannot call the rule. It uses the built-in one that the module names
    as `TWIN = "paper"` or `"fastest"`, the latter with the module's setting `min_saving_min` if it
    has one. Without `TWIN` that is `paper`, unless a spread or another goal needs `fastest`.
    """


@_hookspec(firstresult=True)
def demand(instance: Instance, toolkit: Toolkit, settings: Any) -> Instance:
    """Makes the module a `demand` model. Return the instance that the solver is to plan for.

    That is `instance` itself, or one from `toolkit.draw_days`. The solver and the plugins that it
    asks see only those calls; the result's figures are still those of the real ones.
    """


@_hookspec(firstresult=True)
def figures(instance: Instance, evaluation: Evaluation, settings: Any) -> Mapping[str, float]:
    """Optional, beside any role: figures of your own about the answer, by name.

    It is called after all solving, once for the days planned for and once for the held-out days,
    whose figures are stored as `holdout.NAME`. Here `instance` is the evaluation's own.
    """
