"""An instance, with what no solver may see or needs to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from trauma_exp._problem.instance import Instance
from trauma_exp._problem.plan import Plan


@dataclass(frozen=True, eq=False, kw_only=True)
class Case:
    """What `load` returns and `solve` takes. Solvers get `instance` and never `holdout`."""

    name: str
    instance: Instance
    holdout: Instance | None = None
    today: Plan | None = None  # the network as it is
    synthetic: str | None = None  # if the calls are synthetic, a sentence that says so
    notes: tuple[str, ...] = ()  # what was read
    warnings: tuple[str, ...] = ()
    skipped_rows: Mapping[str, int] = field(default_factory=dict)
    _files: tuple[Path, ...] = ()  # the inputs, which no output may replace


def input_files_of(case: Case) -> tuple[Path, ...]:
    return case._files
