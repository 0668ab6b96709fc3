"""Putting a dispatch plugin into a case, so that whatever simulates the case follows it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from trauma_exp._methods.plugins.plugin import Chosen
from trauma_exp._problem.case import Case, with_each_instance
from trauma_exp._problem.dispatch_rule import FASTEST, PAPER, TWINS, DispatchRule
from trauma_exp._problem.instance import Instance, tables_of, with_background
from trauma_exp._problem.problem import IN_TIME_GOAL
from trauma_exp._problem.simulation.dispatch import Call, Helicopter, OpenCenter, impossibility
from trauma_exp._problem.simulation.value import only_counts_patients
from trauma_exp._support.errors import InputError


def under_rule(case: Case, chosen: Chosen) -> Case:
    """Return the case with this dispatch rule, or refuse a rule that does not suit it."""
    rule = _rule_of(chosen, case.instance)
    _refuse_misfit(rule, case.instance)
    if tables_of(case.instance).dispatch.ask == rule.ask:
        return case
    return with_each_instance(case, partial(with_background, dispatch=rule))


def about_the_twin(rule: DispatchRule) -> str:
    """Say that the search did not run a user's rule itself."""
    return (
        f"The search cannot run dispatch={rule.name}, and used its built-in twin, {rule.twin}. "
        f"Every figure is from simulating {rule.name} itself."
    )


def _rule_of(chosen: Chosen, instance: Instance) -> DispatchRule:
    origin, usual = chosen.plugin.origin, DispatchRule()
    unnamed = PAPER if only_counts_patients(instance.problem) else FASTEST
    twin = getattr(chosen.plugin.module, "TWIN", unnamed)
    if not isinstance(twin, str) or twin not in TWINS:
        raise chosen.fault(f"has TWIN = {twin!r}; give {' or '.join(map(repr, TWINS))}.")
    saving = getattr(chosen.settings, "min_saving_min", usual.min_saving_min)
    if not isinstance(saving, int | float):
        raise chosen.fault(f"has min_saving_min = {saving!r}, which its twin needs as a number.")
    return DispatchRule(origin.name, twin, float(saving), origin.is_built_in, _Asker(chosen))


def _refuse_misfit(rule: DispatchRule, instance: Instance) -> None:
    problem = instance.problem
    who = f"dispatch={rule.name}" + ("" if rule.is_built_in else f", whose twin is {rule.twin},")
    if rule.carries_the_late and not tables_of(instance).ground.has_minutes:
        raise InputError(
            f"{who} needs the minutes of ground trips. Set problem.ground_speed_kmh, give "
            "instance.roads a map or a table of minutes, or use world=observed."
        )
    if not rule.carries_the_late and not only_counts_patients(problem):
        name = "trip_spread" if problem.goal == IN_TIME_GOAL else "goal"
        raise InputError(
            f"problem.{name}={getattr(problem, name)} needs minutes for every patient, and {who} "
            f"does not carry the late. Use dispatch=fastest, or problem.{name}="
            f"{0 if name == 'trip_spread' else IN_TIME_GOAL}."
        )


@dataclass(frozen=True)
class _Asker:
    """It calls the plugin, and makes an impossible answer that plugin's error."""

    chosen: Chosen

    def __call__(
        self,
        instance: Instance,
        call: Call,
        centers: Sequence[OpenCenter],
        helicopters: Sequence[Helicopter],
    ) -> Any:
        seen = {"call": call, "centers": centers, "helicopters": helicopters}
        answer = self.chosen.call("dispatch", instance, **seen)
        if why := impossibility(answer, centers, helicopters):
            raise self.chosen.fault(f"answered the call of {call.time:%Y-%m-%d %H:%M} with {why}.")
        return answer
