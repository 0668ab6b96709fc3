"""Reading a planner's files, and reading them again when another problem needs more of them."""

from collections.abc import Callable
from contextlib import chdir
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from trauma_exp._inputs.from_files import case_from_files
from trauma_exp._inputs.needs import Needs
from trauma_exp._problem.case import Case, input_files_of
from trauma_exp._problem.instance import tables_of, with_background
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import Problem
from trauma_exp._support.errors import InputError

_Version = tuple[int, int] | None  # a file's size and time of change


def load_files(
    settings: dict[str, Any], needs: Needs, working: Callable[[str], None] | None = None
) -> Case:
    """Read the files into a case that remembers how it was read."""
    case = case_from_files(settings, needs, working)
    versions = {file.absolute(): _version(file) for file in input_files_of(case)}
    # The settings are copied, since the caller may go on to edit a DataFrame among them.
    return replace(
        case, _loader=FileLoader(deepcopy(settings), Path.cwd(), needs, versions, case.today)
    )


@dataclass(frozen=True, eq=False, repr=False)
class FileLoader:
    """The `instance.*` settings of a case, and what was read with them."""

    settings: dict[str, Any]
    folder: Path  # where relative paths start
    needs: Needs
    versions: dict[Path, _Version]
    today: Plan | None  # as the tables gave it

    def suited_to(self, problem: Problem, case: Case, today_from_tables: bool = False) -> Case:
        needs = Needs.of(problem)
        if today_from_tables or self.needs.center_level:
            needs = needs._replace(center_level=problem.center_level)
        if tables_of(case.instance).ground.source != "map":
            needs = needs._replace(drive_min=self.needs.drive_min)
        if not tables_of(case.instance).places:
            needs = needs._replace(daylight=self.needs.daylight)
        if needs == self.needs:
            return replace(case, today=self.today) if today_from_tables else case
        for file, version in self.versions.items():
            if _version(file) != version:
                raise _changed(file)
        try:
            with chdir(self.folder):
                fresh = case_from_files(self.settings, needs, None)
                read = {file.absolute() for file in input_files_of(fresh)}
        except FileNotFoundError:
            raise _changed(self.folder) from None
        for file in read - self.versions.keys():  # a pattern matches it now
            raise _changed(file)
        old = tables_of(case.instance)
        as_before = partial(with_background, world=old.world, dispatch=old.dispatch)
        return replace(
            case,
            instance=as_before(fresh.instance),
            holdout=case.holdout and fresh.holdout and as_before(fresh.holdout),
            today=fresh.today if needs.center_level != self.needs.center_level else case.today,
            notes=fresh.notes,
            warnings=fresh.warnings,
            skipped_rows=fresh.skipped_rows,
            _loader=replace(self, needs=needs, today=fresh.today),
        )


def _version(file: Path) -> _Version:
    return (file.stat().st_size, file.stat().st_mtime_ns) if file.exists() else None


def _changed(file: Path) -> InputError:
    return InputError(
        f"These problem settings need the case's files to be read again, but {file} has changed "
        "since they were loaded. Call load again, with the settings as its problem."
    )
