"""What a plugin can ask of the framework."""

import time
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike

from trauma_exp._methods import contract
from trauma_exp._methods.contract import require
from trauma_exp._methods.drawn import draw_arguments
from trauma_exp._methods.history import own_figures, papers_stop_test, solution_figures
from trauma_exp._methods.plugins.plugin import ROLES, Chosen
from trauma_exp._methods.pooling import versions_of
from trauma_exp._methods.progress import Progress
from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._methods.results.iteration import Iteration
from trauma_exp._methods.results.result import ALTERNATIVE_KINDS
from trauma_exp._methods.setup import Setup
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._optimize.program.solution import Solution
from trauma_exp._problem.busy import BusyFractions, for_the_whole_fleet
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.limits import breach_of_limits
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.ranking import places_decide
from trauma_exp._problem.redraw import redrawn
from trauma_exp._support.errors import InputError

if TYPE_CHECKING:  # they load the compiler and python-mip, which `--help` has no use for
    from trauma_exp._optimize.program.plan_model import PlanModel
    from trauma_exp._optimize.program.routes import Routes


class Toolkit:
    """The simulation, the integer program, the search and the run's other plugins.

    Every hook can take this as `toolkit`; `toolkit_for` makes one for a test. A solver finds plans
    with `solve_program` or `improve`, and shows each with `record`.
    """

    def __init__(self, setup: Setup, progress: Progress) -> None:
        self._setup, self._instance, self._progress = setup, setup.instance, progress
        self._history: list[Iteration] = []
        self._offers: list[tuple[str, str | None, Plan]] = []
        self._callers: list[dict[str, Any]] = []  # what is stored of each plugin now running
        self._lap = time.perf_counter()
        self._simulate = setup.simulator()

    @property
    def instance(self) -> Instance:
        """What hooks get as `instance`: for a solver, the calls that the `demand` plugin gives."""
        return self._instance

    @property
    def rng(self) -> np.random.Generator:
        """Random numbers that the run's seed fixes."""
        return self._setup.rng

    @property
    def history(self) -> tuple[Iteration, ...]:
        """What has been recorded, oldest first."""
        return tuple(self._history)

    @property
    def given_plan(self) -> Plan | None:
        """The user's `plan=`, if there is one and it is within the budgets."""
        plan = self._setup.given_plan
        return None if plan is None or breach_of_limits(self._instance, plan) else plan

    def simulate(self, plan: Plan) -> Evaluation:
        """Replay the instance's calls under any plan, even one over the budgets."""
        require(contract.breach_of_type(plan, Plan, "a Plan"))
        return self._simulate(plan)

    def draw_days(
        self,
        repeats: int = 1,
        *,
        weight: ArrayLike = 1,
        step_km: ArrayLike = 0,
        daily_variation: float | None = None,
    ) -> Instance:
        """The instance with new calls, drawn from its own. A `demand` plugin returns this.

        A drawn call is one of the log, with its region and all its patients, within about two weeks
        of its date and 45 minutes of its time of day.

        Args:
            repeats: How often the log's dates are drawn, each time in a later year; up to 200.
            weight: How often a call is drawn in each repeat: one number, or one for each call.
            step_km: The standard deviation of a normal step to the east and to the north, likewise.
                Calls stay where they are on a road table, and where they come from places.
            daily_variation: The standard deviation of a day's volume, as a share of its mean. None
                keeps the log's own busy and quiet days.
        """
        self._start("draw_days", "drawing the days to plan for")
        arguments = draw_arguments(self._instance, repeats, weight, step_km, daily_variation)
        try:
            drawn = redrawn(self._instance, self.rng, **arguments)
        except InputError as error:
            raise InputError(f"toolkit.draw_days {error}.") from None
        self._setup.draws[drawn] = arguments
        return drawn

    def solve_program(self, busy: BusyFractions, start: Plan | None = None) -> Solution:
        """The best plan by equations 1 to 9 under these busy fractions, within `mip.gap`.

        `start` is kept only if nothing better is found.
        """
        from trauma_exp._optimize.program.steps import solve_whole

        require(contract.breach_of_busy(self._instance, busy))
        require(None if start is None else contract.breach_of_plan(self._instance, start))
        self._start("program", "solving the program")
        busy = for_the_whole_fleet(self._instance, busy)
        return solve_whole(self._instance, busy, start, *self._mip_options())

    def choose_centers(self, *, ground_only: bool = False) -> Solution:
        """cMCLP: the best centers if every heliport had endless helicopters. It places none.

        Of equally good centers it takes those with the most patients by ground. With
        `ground_only` there are no helicopters at all.
        """
        from trauma_exp._optimize.program.steps import solve_centers

        contract.refuse_centers_first(self._instance, "toolkit.choose_centers")
        self._start("two_step", "choosing the centers")
        return solve_centers(self._instance, *self._mip_options(), ground_only)

    def place_helicopters(self, centers: Solution, busy_fraction: float) -> Solution:
        """MEXCLP for the air patients of `choose_centers`, with one busy fraction from 0 to 1.

        At 0 it is MCLP.
        """
        from trauma_exp._optimize.program.steps import solve_helicopters

        require(contract.breach_of_type(centers, Solution, "the Solution of choose_centers"))
        is_share = isinstance(busy_fraction, Real) and 0 <= float(busy_fraction) <= 1
        require(None if is_share else f"a busy fraction of {busy_fraction!r}")
        self._start("two_step", "placing the helicopters")
        return solve_helicopters(self._instance, centers, busy_fraction, *self._mip_options())

    def routes(self, cell_km: float | None = None) -> "Routes":
        """Demand cells, and every way to bring their patients to a center in time.

        `cell_km` is the side of the grid's cells; 0 is no grid, and None the problem's own. With a
        road table the regions are its places.
        """
        from trauma_exp._optimize.program.routes import routes_of

        return routes_of(self._instance, cell_km)

    def new_model(self) -> "PlanModel":
        """A python-mip model on the run's back end, with variables for a plan within the limits."""
        from trauma_exp._optimize.program.plan_model import PlanModel

        self._start("own_model", "solving the solver's own model")
        return PlanModel(self._instance, self._setup.mip, self._setup.models)

    def improve(self, plan: Plan, steps: int) -> Plan:
        """Anneal on the simulation, within all the limits. The answer never ranks below `plan`.

        So its r is never lower, unless `problem.air_value` or a floor is set.
        """
        from trauma_exp._optimize.search.improve import improve

        require(contract.breach_of_plan(self._instance, plan))
        require(contract.breach_of_type(steps, Real, "a number of steps"))
        self._start("search", "searching on the simulated r")
        found = improve(self._instance, plan, steps, self.rng)
        if tables_of(self._instance).dispatch.is_built_in:
            return found
        # The search has only a twin of a user's rule, so the rule itself has the last word.
        return max(found, plan, key=lambda each: self._simulate(each).rank)

    def offer_alternatives(
        self, plan: Plan, steps: int, *, different: int = 0, each_center: bool = False
    ) -> Plan:
        """Search for plans to `offer` beside this one. Returns it, or one that turned out better.

        They are: the best without the floors, if one is set; up to `different` plans that differ
        from it and from each other in two centers, or in less where the limits leave no such plan;
        and the best without `each_center` of it.
        """
        from trauma_exp._optimize.search.alternatives import alternatives

        require(contract.breach_of_plan(self._instance, plan))
        require(contract.breach_of_type(steps, Real, "a number of steps"))
        self._start("search", "searching for alternatives")
        best, found = alternatives(self._instance, plan, steps, self.rng, different, each_center)
        for other in found:
            self.offer(other.plan, other.kind, other.center)
        kinds, warn = {other.kind for other in found}, self._setup.warnings.append
        if different and "different" not in kinds:
            warn("Other plans were asked for, and there are none: every site in use is fixed.")
        if each_center and "without_center" not in kinds:
            warn(
                "A plan without each center was asked for, but no open center may close, since "
                "none is open that is not fixed. study=brief says what closing each would cost."
            )
        return best

    @property
    def program_is_exact(self) -> bool:
        """Whether `solve_program` values a plan exactly, where the simulation has only a sample.

        That is so for places with weights, with no helicopters, no capacity and no floor.
        """
        return places_decide(self._instance)

    def record(
        self,
        found: Solution | Plan,
        busy: BusyFractions | None = None,
        label: str = "",
        *,
        objective: float | None = None,
        bound: float | None = None,
    ) -> Iteration:
        """Simulate the plan, estimate its workload, and add it to the history.

        A `Solution` brings its figures. For a bare `Plan`, `objective` and `bound` are those of
        the solver's own model, in patients over the whole instance.
        """
        require(contract.breach_of_type(busy, BusyFractions | None, "BusyFractions"))
        if isinstance(found, Solution):
            plan, workload = found.plan, self._ask("estimator", solution=found)
            figures = solution_figures(found)
        else:
            for figure in objective, bound:
                expected = "a number as the objective or the bound"
                require(contract.breach_of_type(figure, SupportsFloat | None, expected))
            plan, workload = found, self.simulate(found).workload
            figures = own_figures(objective, bound)
        r, now = self.simulate(plan).r, time.perf_counter()
        iteration = Iteration(
            plan=plan,
            r=r,
            workload=np.asarray(workload, dtype=float),
            seconds=now - self._lap,
            label=str(label),
            busy=busy,
            **figures,
        )
        self._progress.iteration(len(self._history), iteration)
        self._history.append(iteration)
        self._lap = now
        return iteration

    def log(self, name: str, value: float) -> None:
        """Record a metric of your own, at the latest iteration.

        It reaches `result.json`, MLflow and the comparison, which shows its last value. A name
        that the framework logs too is kept as `plugin.NAME`, with a warning.
        """
        require(contract.breach_of_metric(name, value))
        step = max(0, len(self._history) - 1)
        self._setup.log(name, value, step)

    def offer(self, plan: Plan, kind: str = "different", center: str | None = None) -> None:
        """Set another plan beside the answer. The report says what choosing it would lose.

        `kind` is `different`, `without_floors`, or `without_center` with that `center`'s id.
        """
        require(contract.breach_of_plan(self._instance, plan))
        kinds = ", ".join(ALTERNATIVE_KINDS)
        require(None if kind in ALTERNATIVE_KINDS else f"the kind {kind!r}, not one of {kinds}")
        names_one = center in self._instance.centers.ids
        require(None if names_one or kind != "without_center" else f"{center!r} as a center's id")
        self._offers.append((kind, center, plan))

    def initial_rho(self) -> BusyFractions:
        """The busy fractions of the first solve, from the run's `initial_rho` plugin."""
        return self._ask("initial_rho")

    def update_rho(self) -> BusyFractions:
        """The busy fractions of the next solve, from the run's `update_rule` and the history."""
        require(None if self._history else "no history to update from; call record first")
        return self._ask("update_rule", history=self.history)

    def stop_reason(self) -> str | None:
        """A word for why to stop, or None: by the update rule's own test, or else the paper's."""
        if not self._history:
            return None
        rule = self._setup.method.chosen["update_rule"]
        if "stop_reason" not in rule.plugin.hooks:
            return papers_stop_test(self.history)
        return self._call(rule, "stop_reason", history=self.history)

    def run_solver(self, name: str, **settings: Any) -> Plan:
        """Another solver's plan. Its iterations stay out of this run's history."""
        solver = self._setup.method.registry.choose("solver", name, settings)
        contract.refuse_limits_not_honored(self._instance, name, solver.plugin.module, floors=False)
        return Toolkit(self._setup, Progress())._solve_with(solver)[0]

    def _start(self, algorithm: str, work: str) -> None:
        """Tell the watcher of the work, and store the algorithm's version with its caller."""
        self._progress.working(work)
        for about in self._callers[-1:]:
            about["algorithms"] |= versions_of(algorithm, self._instance)

    def _mip_options(self) -> tuple[MipSettings, np.random.Generator, Path | None]:
        return self._setup.mip, self.rng, self._setup.models

    def _on_the_demand(self) -> "Toolkit":
        """Return the solver's toolkit, on the calls that the run's `demand` plugin gives it."""
        return Toolkit(replace(self._setup, instance=self._ask("demand")), self._progress)

    def _solve_with(self, solver: Chosen) -> tuple[Plan, str]:
        plan, reason = contract.plan_and_reason(self._call(solver, "solve"))
        if all(iteration.plan != plan for iteration in self._history):
            self.record(plan)
        return plan, reason or "done"

    def _ask(self, role: str, **extra: Any) -> Any:
        return self._call(self._setup.method.chosen[role], ROLES[role].hook, **extra)

    def _call(self, chosen: Chosen, hook: str, **extra: Any) -> Any:
        self._callers.append(self._setup.about(chosen))
        try:
            return chosen.call(hook, self._instance, toolkit=self, **extra)
        finally:
            self._callers.pop()
