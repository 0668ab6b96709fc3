"""From a name and settings to a `Case`."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any


from trauma_exp._inputs import scenarios
from trauma_exp._inputs.from_files import case_from_files
from trauma_exp._inputs.pose import problem_of, with_problem
from trauma_exp._inputs.reading.plan_file import read_plan
from trauma_exp._problem.case import Case, input_files_of
from trauma_exp._problem.plan import Plan
from trauma_exp._support.errors import InputError, suggest

FILES = "files"
INPUT_FILES = ("calls", "places", "holdout_calls", "centers", "heliports", "roads", "no_fly")


def load(
    instance: str = FILES,
    *,
    plan: Plan | str | os.PathLike[str] | None = None,
    problem: Mapping[str, Any] | None = None,
    **settings: Any,
) -> Case:
    """Load a built-in instance such as `"jan1"`, or files: `load(calls=…, centers=…)`.

    `settings` are the command line's `instance.*`, and `problem` its `problem.*`. `plan` is the
    network as it is today; the budgets default to its size.
    """
    return load_case(instance, plan, problem or {}, settings)


def load_case(
    instance: str,
    plan: Plan | str | os.PathLike[str] | None,
    problem: Mapping[str, Any],
    settings: dict[str, Any],
    working: Callable[[str], None] | None = None,
) -> Case:
    """`load`, which tells `working` what it is at during long work."""
    today = plan if plan is None or isinstance(plan, Plan) else _read_today(plan)
    if instance == FILES:
        case = case_from_files(settings, problem_of(problem), working)
    elif instance not in scenarios.BY_INSTANCE:
        raise InputError(
            f"There is no instance {instance!r}. {suggest(instance, [*scenarios.BY_INSTANCE, FILES])}"
        )
    elif settings:
        raise InputError(f"instance.{next(iter(settings))} is a setting of instance=files only.")
    else:
        case = scenarios.BY_INSTANCE[instance].case(instance)
    plan_file = () if plan is None or isinstance(plan, Plan) else (Path(plan).expanduser(),)
    try:
        if today:
            case.instance.open_centers(today), case.instance.helicopters(today)
    except InputError as error:
        raise InputError(f"{plan}: {error}" if plan_file else str(error)) from None
    case = replace(case, today=today, _files=input_files_of(case) + plan_file)
    return with_problem(case, **{str(name): value for name, value in problem.items()})


def _read_today(plan: str | os.PathLike[str]) -> Plan:
    if plan in scenarios.BY_NETWORK:
        return scenarios.BY_NETWORK[str(plan)].network_plan()
    return read_plan(os.fspath(plan))
