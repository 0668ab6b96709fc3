"""case.npz: a case's calls, sites and settings, from which `explore` can simulate any plan.

A case made in Python may come from no file at all, so `save` keeps the case itself. The file holds
arrays, and a JSON outline of the dataclasses that they belong to. Reading it runs no stored code.
"""

import json
import sys
import zlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from trauma_exp._problem.case import Case, with_each_instance
from trauma_exp._problem.instance import Instance, tables_of, with_background
from trauma_exp._support.atomic import writing
from trauma_exp._support.errors import InputError

CASE_FILE = "case.npz"
_OUTLINE = "outline"
_KEPT = "name", "instance", "holdout", "today", "synthetic", "notes", "warnings", "skipped_rows"


def write_case(case: Case, target: Path) -> None:
    arrays: dict[str, Any] = {}
    case = with_each_instance(case, _routed)
    outline = {name: _outline(getattr(case, name), arrays) for name in _KEPT}
    arrays[_OUTLINE] = np.frombuffer(json.dumps(outline).encode(), np.uint8)
    with writing(target) as draft:
        np.savez_compressed(draft, allow_pickle=False, **arrays)


def read_case(file: Path) -> Case:
    try:
        with file.open("rb") as content, np.load(content, allow_pickle=False) as arrays:
            outline = json.loads(arrays[_OUTLINE].tobytes())
            return Case(**{name: _rebuilt(part, arrays) for name, part in outline.items()})
    except (OSError, EOFError, ValueError, KeyError, TypeError, BadZipFile, zlib.error):
        raise InputError(f"{file} cannot be read; restore it, or save the result again.") from None


def _routed(instance: Instance) -> Instance:
    """Return the instance with every drive that its rule needs, since no map or code is kept."""
    tables = tables_of(instance)
    roads = tables.ground_for_dispatch.roads
    rule = replace(tables.dispatch, ask=None)
    return with_background(instance, roads=roads and replace(roads, router=None), dispatch=rule)


def _outline(value: Any, arrays: dict[str, Any]) -> Any:
    """Return the value as JSON's types. Its arrays are put into `arrays`, each of them once."""
    if isinstance(value, np.ndarray):
        name = next((name for name in arrays if arrays[name] is value), str(len(arrays)))
        arrays[name] = value
        return {"array": name}
    if is_dataclass(value):
        given = {field.name: getattr(value, field.name) for field in fields(value) if field.init}
        return {"class": type(value).__name__} | _outline(given, arrays)
    if isinstance(value, Mapping):
        return {"items": {name: _outline(item, arrays) for name, item in value.items()}}
    if isinstance(value, tuple | list):
        return [_outline(item, arrays) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _rebuilt(outline: Any, arrays: Mapping[str, np.ndarray]) -> Any:
    match outline:
        case {"array": name}:
            array = arrays[name]
            array.setflags(write=False)
            return array
        case {"items": items}:
            values = {name: _rebuilt(item, arrays) for name, item in items.items()}
            return _problem_class(outline["class"])(**values) if "class" in outline else values
        case list():
            return tuple(_rebuilt(item, arrays) for item in outline)
    return outline


def _problem_class(name: str) -> Any:
    """Return the dataclass of this name in `_problem`, whose modules `Case` has imported."""
    for home, module in list(sys.modules.items()):
        found: Any = getattr(module, name, None) if "trauma_exp._problem." in home else None
        if is_dataclass(found) and found.__module__ == home:
            return found
    raise KeyError(name)
