"""Load the case that a job's config names. The jobs of one command read their files once."""

import hashlib
import json
from collections.abc import Mapping
from contextlib import chdir, nullcontext
from pathlib import Path
from typing import Any

from trauma_exp._cli import terminal
from trauma_exp._cli.launch import Launch
from trauma_exp._inputs.load import load_case
from trauma_exp._problem.case import Case, input_files_of
from trauma_exp._problem.worlds import PAPERS_WORLD

_MOST_CASES, _MOST_CALLS = 8, 1_000_000  # that are kept together
_kept: dict[str, tuple[Case, dict[str, str]]] = {}


def case_of(config: Mapping[str, Any], folder: Path, verbose: bool = True) -> Case:
    """Load a case. Its relative paths start from `folder`, wherever the process is."""
    settings = dict(config["instance"])
    name = settings.pop("name")
    with (
        nullcontext() if Path.cwd() == folder else chdir(folder),
        terminal.working("reading the input", verbose) as working,
    ):
        world = config.get("world", PAPERS_WORLD.name)  # a stored config may be older
        return load_case(name, config["plan"], config["problem"], settings, working, world)


def shared_case(config: Mapping[str, Any], launch: Launch) -> tuple[Case, dict[str, str]]:
    """Return the case and the hashes of its files, both kept for the command's later jobs."""
    key = json.dumps([launch.id, *map(config.get, ("instance", "plan", "problem", "world"))])
    if key not in _kept:
        while len(_kept) >= _MOST_CASES or _calls_kept() > _MOST_CALLS:
            del _kept[next(iter(_kept))]
        case = case_of(config, launch.folder, launch.verbose)
        files = [launch.folder / file for file in input_files_of(case)]
        _kept[key] = case, {str(file): file_hash(file) for file in files if file.is_file()}
    return _kept[key]


def file_hash(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()


def _calls_kept() -> int:
    instances = (each for case, _ in _kept.values() for each in (case.instance, case.holdout))
    return sum(len(instance.calls) for instance in instances if instance)
