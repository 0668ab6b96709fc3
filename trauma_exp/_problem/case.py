"""An instance, with what no solver may see or needs to."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Protocol

from trauma_exp._problem.instance import Instance, tables_of, with_background, with_budgets_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.pose import check_operations, posed, problem_of, warnings_of_problem
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.worlds import World


class Loader(Protocol):
    """How a case was loaded. `_inputs` supplies it, since no other package reads files."""

    def suited_to(self, problem: Problem, case: "Case", today_from_tables: bool = False) -> "Case":
        """Return the case with the data that this problem needs, read again if need be."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Case:
    """What `load` returns and `solve` takes. Solvers get `instance` and never `holdout`.

    Attributes:
        name: What tables and MLflow call it.
        instance: The calls to plan for, with the sites and the problem.
        holdout: The same with other days' calls, to test a plan on; or None.
        today: The network as it is, from `plan=`; or None.
        synthetic: If the calls are synthetic, a sentence that says so.
        notes: A line for each file, on what was read.
        warnings: What a user should check, a sentence each.
        skipped_rows: How many bad rows were left out, by table.
    """

    name: str
    instance: Instance
    holdout: Instance | None = None
    today: Plan | None = None
    synthetic: str | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    skipped_rows: Mapping[str, int] = field(default_factory=dict)
    _files: tuple[Path, ...] = ()
    _problem_settings: Mapping[str, Any] = field(default_factory=dict)
    _usual_problem: Mapping[str, Any] = field(default_factory=dict)
    _loader: Loader | None = None
    _plan_files: tuple[tuple[Plan, str], ...] = ()  # each plan that was given by name, latest last

    def with_problem(self, **settings: Any) -> "Case":
        """Return the case that `load` gives with these `problem.*` settings over the present ones.

        The files are read again only where the settings need other data from them, as a first
        budget needs the costs. If they have changed since `load`, that raises `InputError`.
        """
        given = {**self._problem_settings, **settings}
        problem = problem_to_read_for(tables_of(self.instance).world, given)
        suited = self._loader.suited_to(problem, self) if self._loader else self
        return with_same_data(suited, **settings)


def with_each_instance(case: Case, change: Callable[[Instance], Instance]) -> Case:
    """Return the case with the same change made to the days planned for and to those held out."""
    holdout = change(case.holdout) if case.holdout else None
    return replace(case, instance=change(case.instance), holdout=holdout)


def sized_to(case: Case, plan: Plan) -> Case:
    """Return the case that a given plan is scored in, with budgets and limits that it meets."""
    sized = with_each_instance(case, lambda instance: with_budgets_of(instance, plan))
    return replace(sized, today=None if case.today == plan else case.today)


def problem_to_read_for(world: World, given: Mapping[str, Any]) -> Problem:
    """Return the problem as far as it is known before the files are read, and a map is routed."""
    return problem_of(world.under(given, has_drives=True))


def with_same_data(case: Case, /, **settings: Any) -> Case:
    """Put these `problem.*` settings over the case's own, and leave its calls and sites alone."""
    given = {**case._problem_settings, **settings}
    instance = posed(case.instance, given, case._usual_problem, case.today)
    holdout = case.holdout and with_background(
        replace(case.holdout, problem=instance.problem), today=case.today
    )
    for each in filter(None, (instance, holdout)):
        check_operations(each)
    outdated = warnings_of_problem(case.instance)
    warnings = (*(w for w in case.warnings if w not in outdated), *warnings_of_problem(instance))
    return replace(
        case, instance=instance, holdout=holdout, warnings=warnings, _problem_settings=given
    )


def with_today_from_tables(case: Case) -> Case | None:
    """Return the case that `plan=today` gives, or None if it was not read from tables."""
    if case._loader is None:
        return None
    problem = problem_to_read_for(tables_of(case.instance).world, case._problem_settings)
    return with_same_data(case._loader.suited_to(problem, case, today_from_tables=True))


def input_files_of(case: Case) -> tuple[Path, ...]:
    """Return the files that the case was read from, which no output may replace."""
    return case._files


def with_plan_file(case: Case, plan: Plan, given: object) -> Case:
    """Note the file or the word that a plan was given by, if it was."""
    if not isinstance(given, str | os.PathLike):
        return case
    return replace(case, _plan_files=(*case._plan_files, (plan, os.fspath(given))))


def plan_file_of(case: Case, plan: Plan | None) -> str | None:
    """Return the file or the word that this plan was last given by, or None."""
    return next((name for known, name in reversed(case._plan_files) if known == plan), None)


def problem_settings_of(case: Case) -> Mapping[str, Any]:
    """Return the `problem.*` settings as they were given, before any count was worked out."""
    return case._problem_settings
