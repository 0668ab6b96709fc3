"""From a plan to its `Result`: its simulations, beside the ceiling and today's plan."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from trauma_exp._methods.progress import Progress
from trauma_exp._methods.results.evaluation import Evaluation, simulate
from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.results.result import Alternative, Result
from trauma_exp._methods.results.score import Score
from trauma_exp._optimize.ceiling.ceiling import REACH, affordable_kind, ceiling
from trauma_exp._problem.case import Case
from trauma_exp._problem.floors import volume_out_of_reach
from trauma_exp._problem.geometry import distances_km
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.limits import breach_of_limits
from trauma_exp._problem.plan import Plan
from trauma_exp._support.errors import InputError

AUTO = "auto"


@dataclass(frozen=True)
class Yardstick:
    """How a plan is scored: the settings `simulation` and `ceiling`."""

    simulation: str = AUTO
    ceiling: str = AUTO
    thorough: bool = False  # `auto` may spend several seconds on the ceiling


def scored(
    case: Case, plan: Plan, yardstick: Yardstick, seed: int, progress: Progress | None = None
) -> Result:
    """Return the result of a plan that no solver has worked on."""
    started, instances = time.perf_counter(), filter(None, (case.instance, case.holdout))
    evaluations = [simulate(instance, plan, yardstick.simulation) for instance in instances]
    if progress:
        progress.simulated(evaluations)  # the ceilings take far longer
    warnings = _doubts_of_reach(case.instance)
    scores = (_score(each, case.today, yardstick, warnings.append) for each in evaluations)
    in_sample, holdout = next(scores), next(scores, None)
    if warnings:
        case = replace(case, warnings=tuple(dict.fromkeys([*case.warnings, *warnings])))
    result = Result(case=case, plan=plan, in_sample=in_sample, holdout=holdout)
    return replace(result, seed=seed, seconds=time.perf_counter() - started)


def simulated(case: Case, plan: Plan) -> Result:
    """Score a plan quickly, without today's plan and with the ceiling that always holds, 1."""
    in_sample = Score(simulate(case.instance, plan, "compiled"), 1)
    holdout = Score(simulate(case.holdout, plan, "compiled"), 1) if case.holdout else None
    return Result(case=case, plan=plan, in_sample=in_sample, holdout=holdout)


def alternative_to(result: Result, kind: str, center: str | None, plan: Plan) -> Alternative:
    """Score a plan that a solver offered, and weigh it against the answer."""
    other = simulated(result.case, plan)
    loss = Gain.in_r(result.quoted.evaluation, other.quoted.evaluation)
    return Alternative(
        kind=kind, center=center, result=other, loss=loss.mean, loss_interval=loss.interval
    )


def _score(
    evaluation: Evaluation, today: Plan | None, yardstick: Yardstick, warn: Callable[[str], None]
) -> Score:
    instance, plan = evaluation.instance, evaluation.plan
    of_today = simulate(instance, today, yardstick.simulation) if today else None
    if breach_of_limits(instance, plan):  # an evaluated plan is held against others of its size
        instance = _without_money_and_changes(instance)
    kind = yardstick.ceiling if instance.most_helicopters else REACH
    kind = affordable_kind(instance, yardstick.thorough) if kind == AUTO else kind
    for tried in dict.fromkeys([kind, REACH]):
        try:
            return Score(evaluation, ceiling(instance, tried), of_today, tried)
        except Exception as error:  # it must not cost the plan
            cause = str(error) if isinstance(error, InputError) else repr(error)
            warn(f"ceiling={tried} could not be worked out, so a looser one is shown: {cause}")
    return Score(evaluation, 1.0, of_today, REACH)


def _without_money_and_changes(instance: Instance) -> Instance:
    return replace(instance, problem=replace(instance.problem, budget=None, max_changes=None))


def _doubts_of_reach(instance: Instance) -> list[str]:
    """Warn if no plan can serve a call, or no center but the fixed ones can meet its floor."""
    warnings = list(filter(None, [volume_out_of_reach(instance)]))
    with suppress(Exception):  # `_score` tells of a ceiling that fails
        if ceiling(instance) == 0 == ceiling(_without_money_and_changes(instance)):
            some_calls = instance.calls.position[:: 1 + len(instance.calls) // 1000]
            km = distances_km(some_calls, instance.centers.position, instance.planar).min()
            warnings.append(
                f"No plan can serve any call; the nearest center is about {km:,.0f} km from one. "
                "Check the positions, their units and the problem's settings."
            )
    return warnings
