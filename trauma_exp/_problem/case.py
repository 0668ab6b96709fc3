"""An instance, with what no solver may see or needs to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from trauma_exp._problem.instance import Instance
from trauma_exp._problem.plan import Plan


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


def input_files_of(case: Case) -> tuple[Path, ...]:
    """The files that the case was read from, which no output may replace."""
    return case._files


def problem_settings_of(case: Case) -> Mapping[str, Any]:
    """The `problem.*` settings as they were given, before any count was worked out."""
    return case._problem_settings
