"""The table of studies, which Python and the command line both look them up in."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product
from numbers import Real
from pathlib import Path
from typing import Any

from trauma_exp._methods.studies.brief.study import brief
from trauma_exp._methods.studies.calibrate import calibrate
from trauma_exp._methods.studies.frontier import FRONTIER_SETTINGS, frontier
from trauma_exp._methods.studies.next_steps import next_steps
from trauma_exp._methods.studies.operations import operations
from trauma_exp._methods.studies.runner import Runner
from trauma_exp._problem.case import Case, input_files_of
from trauma_exp._reports.studies.brief.briefing import BRIEF_FILES, brief_briefing
from trauma_exp._reports.studies.briefing import PAGE_FILE, Briefing
from trauma_exp._reports.studies.calibrate import FITTED_FILE, calibration_briefing
from trauma_exp._reports.studies.frontier import frontier_briefing
from trauma_exp._reports.studies.next_steps import next_steps_briefing
from trauma_exp._reports.studies.operations import operations_briefing
from trauma_exp._reports.studies.write import TABLE_FILE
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
        needs_today: Whether it starts from today's network, which is `plan=today` unless given.
        needs_solver: Whether it makes plans.
        files: What it may write besides the table and the page that every study has.
    """

    name: str
    ask: Callable[[Runner], Any]
    tell: Callable[[Any], Briefing]
    takes_lists: tuple[str, ...] = ()
    needs_today: bool = False
    needs_solver: bool = True
    files: tuple[str, ...] = ()

    def answer(self, runner: Runner) -> Briefing:
        """Carry out the study."""
        if self.needs_solver and "solver" not in runner.settings.method.chosen:
            raise InputError(
                f"study={self.name} makes plans, so it needs a method other than evaluate."
            )
        if runner.sensitivity and self.ask is not brief:
            raise InputError(f"sensitivity is a setting of study=brief, not of study={self.name}.")
        return self.tell(self.ask(runner))

    def outputs(self, folder: Path, case: Case) -> list[Path]:
        """List the study's own files that are in the folder, and refuse if one is an input."""
        names = TABLE_FILE, PAGE_FILE, *self.files
        files = [folder / name for name in names if (folder / name).exists()]
        for file, source in product(files, filter(Path.exists, input_files_of(case))):
            if file.samefile(source):
                raise InputError(
                    f"{file} is an input, and the study would replace it. Choose another folder."
                )
        return files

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

    def _ascending(self, key: str, values: list[Any]) -> list[Any]:
        if key not in self.takes_lists:
            raise InputError(f"study={self.name} takes a single value for problem.{key}.")
        if not values or not all(isinstance(value, Real) for value in values):
            raise InputError(f"problem.{key} is {values}; give numbers, as in problem.{key}=2,4,6.")
        return sorted(set(values))


QUESTIONS = (
    Question("brief", brief, brief_briefing, needs_today=True, files=BRIEF_FILES),
    Question("next_steps", next_steps, next_steps_briefing, ("max_changes",), needs_today=True),
    Question("frontier", frontier, frontier_briefing, FRONTIER_SETTINGS),
    Question("operations", operations, operations_briefing),
    Question(
        "calibrate", calibrate, calibration_briefing, needs_solver=False, files=(FITTED_FILE,)
    ),
)


def question_named(name: str) -> Question:
    """Look a study up, or say which ones there are."""
    known = {question.name: question for question in QUESTIONS}
    if name not in known:
        raise InputError(f"There is no study {name!r}. {suggest(name, known)}")
    return known[name]
