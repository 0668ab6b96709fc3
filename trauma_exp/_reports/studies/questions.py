"""The table of studies, which Python and the command line both look them up in."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from trauma_exp._inputs import scenarios
from trauma_exp._methods.studies.calibrate import calibrate
from trauma_exp._methods.studies.frontier import frontier
from trauma_exp._methods.studies.next_steps import next_steps
from trauma_exp._methods.studies.operations import operations
from trauma_exp._methods.studies.runner import Runner
from trauma_exp._reports.studies.briefing import Briefing
from trauma_exp._reports.studies.calibrate import calibration_briefing
from trauma_exp._reports.studies.frontier import frontier_briefing
from trauma_exp._reports.studies.next_steps import next_steps_briefing
from trauma_exp._reports.studies.operations import operations_briefing
from trauma_exp._support.errors import InputError, suggest

_ASSUMED_NO_FLY_SHARE = 0.2


@dataclass(frozen=True)
class Question:
    """A study. Its usual settings are in `experiments/studies/NAME.yaml`.

    Attributes:
        name: What `study=` calls it.
        ask: Makes the runs, and returns what they found.
        tell: Puts that into words and tables.
        takes_lists: The problem settings that it can go through.
        needs_today: Whether it starts from today's network.
        needs_solver: Whether it makes plans.
    """

    name: str
    ask: Callable[[Runner], Any]
    tell: Callable[[Any], Briefing]
    takes_lists: tuple[str, ...] = ()
    needs_today: bool = False
    needs_solver: bool = True

    def answer(self, runner: Runner) -> Briefing:
        """Carry out the study."""
        if self.needs_solver and "solver" not in runner.settings.method.chosen:
            raise InputError(
                f"study={self.name} makes plans, so it needs a method other than evaluate."
            )
        return self.tell(self.ask(runner))

    def split(
        self, problem: Mapping[str, Any], has_no_fly_log: bool
    ) -> tuple[dict[str, Any], dict[str, list[Any]]]:
        """Return the problem settings to pose the case with, and the lists to go through."""
        several = (k for k, v in problem.items() if isinstance(v, list) and k != "curve")
        lists = {key: self._ascending(key, problem[key]) for key in several}
        single = {**problem, **{key: values[-1] for key, values in lists.items()}}
        if single.get("no_fly_share", 0) is None:
            single["no_fly_share"] = 0 if has_no_fly_log else _ASSUMED_NO_FLY_SHARE
        return single, lists

    def usual_plan(self, instance: str) -> str | None:
        """Return the `plan=` that the study takes on that instance if the user gives none."""
        if not self.needs_today:
            return None
        if network := scenarios.network_of(instance):
            return network
        raise InputError(f"study={self.name} starts from today's network; give plan=FILE.")

    def _ascending(self, key: str, values: list[Any]) -> list[Any]:
        if key not in self.takes_lists:
            raise InputError(f"study={self.name} takes a single value for problem.{key}.")
        if not values or not all(isinstance(value, Real) for value in values):
            raise InputError(f"problem.{key} is {values}; give numbers, as in problem.{key}=2,4,6.")
        return sorted(set(values))


QUESTIONS = (
    Question("next_steps", next_steps, next_steps_briefing, ("max_changes",), needs_today=True),
    Question("frontier", frontier, frontier_briefing, ("budget", "centers", "helicopters")),
    Question("operations", operations, operations_briefing),
    Question("calibrate", calibrate, calibration_briefing, needs_solver=False),
)


def question_named(name: str) -> Question:
    """Look a study up, or say which ones there are."""
    known = {question.name: question for question in QUESTIONS}
    if name not in known:
        raise InputError(f"There is no study {name!r}. {suggest(name, known)}")
    return known[name]
