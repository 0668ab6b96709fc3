"""From a name and settings to a `Case`."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from trauma_exp._inputs import scenarios
from trauma_exp._inputs.file_loader import load_files
from trauma_exp._inputs.needs import Needs
from trauma_exp._inputs.reading.plan_file import plan_of, read_plan
from trauma_exp._inputs.scaling import DrawSettings
from trauma_exp._inputs.world_file import is_world_file, read_world_file
from trauma_exp._problem.case import (
    Case,
    input_files_of,
    problem_to_read_for,
    with_each_instance,
    with_plan_file,
    with_same_data,
    with_today_from_tables,
)
from trauma_exp._problem.instance import with_background
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.worlds import FITTED_WORLD, PAPERS_WORLD, WORLDS
from trauma_exp._support.errors import InputError, suggest
from trauma_exp._support.settings import check_type, one_of

FILES, TODAY = "files", "today"

GivenPlan = Plan | Mapping[str, Any] | str | os.PathLike[str]


def load(
    instance: str = FILES,
    *,
    plan: GivenPlan | None = None,
    problem: Mapping[str, Any] | None = None,
    world: str | os.PathLike[str] = PAPERS_WORLD.name,
    **settings: Any,
) -> Case:
    """Load a built-in instance such as `"jan1"`, or files: `load(calls=…, centers=…)`.

    `settings` are the command line's `instance.*`, and `problem` its `problem.*`. `plan` is the
    network as it is today, as a `Plan`, its dict, its file, or `"today"` for what the tables of
    sites say. The budgets default to its size.
    `world="observed"` changes the defaults of the problem, and of `dispatch=`, to observed trips'.
    The path of a `fitted.yaml` changes them to those of that fit.
    """
    wanted = "a name such as 'jan1', or your tables by keyword, as in load(calls=…, centers=…)"
    check_type("instance", instance, str, wanted)
    check_type("problem", problem, Mapping | None, "a dict such as {'centers': 12}")
    return load_case(instance, plan, problem or {}, settings, world=world)


def load_case(
    instance: str,
    plan: GivenPlan | None,
    problem: Mapping[str, Any],
    settings: dict[str, Any],
    working: Callable[[str], None] | None = None,
    world: str | os.PathLike[str] = PAPERS_WORLD.name,
) -> Case:
    """Do what `load` does, and tell `working` of each long step."""
    if is_world_file(world):
        own = read_world_file(world)
        assumed = replace(FITTED_WORLD, dispatch=own.dispatch, problem=own.problem)
        settings = own.instance | settings
    else:
        assumed = WORLDS[one_of(*WORLDS)("world", world)]
    from_tables = _means_today(plan)
    today = None if plan is None or from_tables else plan_from(plan)
    problem = {str(name): value for name, value in problem.items()}
    draw, others = DrawSettings.taken_from(settings)
    if instance == FILES:
        posed = problem_to_read_for(assumed, problem)
        needs = Needs.of(posed)._replace(center_level=posed.center_level if from_tables else None)
        case = load_files(settings, needs, working)
    elif instance == scenarios.REGIONS:
        raise InputError(
            f"instance={instance} is many instances, so it needs a sweep. Add -m, or choose one "
            "of them, such as ohio or random."
        )
    elif instance not in scenarios.INSTANCES:
        known = [*scenarios.INSTANCES, FILES]
        raise InputError(f"There is no instance {instance!r}. {suggest(instance, known)}")
    elif others:
        raise InputError(f"instance.{next(iter(others))} is a setting of instance=files only.")
    else:
        case = scenarios.built_in_case(instance, draw.seed)
        case = draw.applied_to(case, is_random=instance == scenarios.RANDOM)
    given = plan
    if from_tables:
        today, plan = case.today or _real_network(instance), None
    plan_file = (Path(plan).expanduser(),) if isinstance(plan, str | os.PathLike) else ()
    try:
        if today:
            case.instance.open_centers(today), case.instance.helicopters(today)
    except InputError as error:
        raise InputError(f"{plan}: {error}" if plan_file else str(error)) from None
    case = replace(case, today=today, _files=input_files_of(case) + plan_file)
    case = with_each_instance(case, partial(with_background, world=assumed))
    return with_same_data(with_plan_file(case, today, given) if today else case, **problem)


def with_plan(case: Case, plan: GivenPlan) -> Case:
    """Return the case with this network as today's. It may be anything that `plan=` takes."""
    if not _means_today(plan):
        return with_same_data(replace(case, today=plan_from(plan)))
    if from_tables := with_today_from_tables(case):
        return from_tables
    return with_same_data(replace(case, today=_real_network(case.name.partition(" ")[0])))


def plan_on(case: Case, plan: GivenPlan) -> tuple[Case, Plan]:
    """Return a given plan, and the case with the sites as that plan needs them to be read."""
    if not _means_today(plan):
        found = plan_from(plan)
        return with_plan_file(case, found, plan), found
    read = with_plan(case, plan)
    assert read.today
    return with_plan_file(replace(read, today=case.today), read.today, plan), read.today


def _means_today(plan: GivenPlan | None) -> bool:
    return isinstance(plan, str) and plan == TODAY and not Path(TODAY).is_file()


def _real_network(instance: str) -> Plan:
    if (network := scenarios.network_of(instance)) is None:
        raise InputError(
            f"The instance {instance} has no real network for plan=today; give a file."
        )
    return plan_from(network)


def plan_from(plan: GivenPlan) -> Plan:
    """Take a `Plan`, its dict, its file, or the name of a built-in scenario's real network."""
    if isinstance(plan, Plan):
        return plan
    if isinstance(plan, Mapping):
        return plan_of(plan, lambda predicate: InputError(f"The plan's dict {predicate}"))
    wanted = "a Plan, the path of a plan.json, or a dict such as {'centers': ['a', 'b']}"
    check_type("plan", plan, str | os.PathLike, wanted)
    return read_plan(scenarios.NETWORKS.get(plan, plan) if isinstance(plan, str) else plan)
