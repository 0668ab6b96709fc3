"""A world of the user's own, in a file such as the `fitted.yaml` that `study=calibrate` writes."""

import os
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from trauma_exp._problem.dispatch_rule import PAPER
from trauma_exp._problem.pose import problem_of
from trauma_exp._support.errors import InputError

_CHOOSES_DISPATCH = "override /dispatch"


class WorldFile(NamedTuple):
    """The settings that such a file holds. Those that the user gives win over them."""

    dispatch: str
    problem: dict[str, Any]
    instance: dict[str, Any]


def is_world_file(world: object) -> bool:
    is_named_so = isinstance(world, str) and world.lower().endswith((".yaml", ".yml"))
    return is_named_so or isinstance(world, os.PathLike)


def read_world_file(path: str | os.PathLike[str]) -> WorldFile:
    def error(what: str) -> InputError:
        return InputError(f"world={path} {what} Give the fitted.yaml that study=calibrate wrote.")

    try:
        content = yaml.safe_load(Path(path).expanduser().read_text("utf-8-sig"))
    except OSError as cause:
        raise error(f"cannot be read: {cause.strerror}.") from None
    except (ValueError, yaml.YAMLError):
        raise error("is no YAML.") from None
    usual = {"defaults": [{_CHOOSES_DISPATCH: PAPER}], "instance": {}}
    match usual | content if isinstance(content, dict) else None:
        case {
            "defaults": [dict(group)],
            "problem": dict(problem),
            "instance": dict(instance),
            **rest,
        } if not rest and list(group) == [_CHOOSES_DISPATCH]:
            try:
                problem_of(problem)
            except InputError as cause:
                raise InputError(f"world={path}: {cause}") from None
            return WorldFile(str(group[_CHOOSES_DISPATCH]), problem, instance)
    raise error("must hold problem:, and may hold only instance: and the dispatch rule besides.")
