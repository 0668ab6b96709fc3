"""`case=FILE`: a planner's settings in one YAML file, read as if they had been typed.

So they win over what a world, a method or a study sets, and the command's own words win over them.
A Hydra config could do neither without a list of defaults, and its paths would start from wherever
the command is run.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path

import yaml

from trauma_exp._cli.arguments import is_override, key_of
from trauma_exp._inputs.load import TODAY
from trauma_exp._inputs.reading.lists import as_list, as_typed
from trauma_exp._inputs.reading.source import TABLES
from trauma_exp._inputs.scenarios import NETWORKS
from trauma_exp._inputs.world_file import is_world_file, read_world_file
from trauma_exp._problem.worlds import FITTED_WORLD
from trauma_exp._support.errors import InputError

CASE_FILE = "case.yaml"  # what `case=FOLDER` reads, and `example` writes

_PATHS = {"plan", *(f"instance.{table}" for table in TABLES)}
_ONE_VALUE = ("instance.scale",)  # a mapping that is set as a whole


def with_case_file(arguments: list[str]) -> list[str]:
    """Put the settings of the command's `case=` in its place, and then those of `world=FILE`."""
    named = [word for word in arguments if word.startswith("case=")]
    if not named:
        return _with_world_file(arguments)
    if len(named) > 1:
        raise InputError("case= is given twice; name one file.")
    typed = {key_of(word) for word in arguments if is_override(word)}
    settings = _read(Path(named[0].removeprefix("case=")))
    words = [f"{key}={value}" for key, value in settings.items() if key_of(key) not in typed]
    return _with_world_file([*words, *(word for word in arguments if word not in named)])


def _with_world_file(arguments: list[str]) -> list[str]:
    """Put the settings of a `world=FILE` in its place, so that a run's config has them all."""
    named = [
        w for w in arguments if w.startswith("world=") and any(map(is_world_file, w.split(",")))
    ]
    if not named:
        return arguments
    name = named[0].removeprefix("world=")
    if sum(key_of(word) == "world" for word in arguments) > 1 or re.search(
        r"(paper|observed|fitted|\.ya?ml),", name
    ):
        raise InputError(
            "world=FILE cannot be swept. Run each world apart, and compare the folders."
        )
    world = read_world_file(name)
    settings = {"dispatch": world.dispatch}
    for section, values in ("problem", world.problem), ("instance", world.instance):
        settings |= {f"{section}.{key}": json.dumps(value) for key, value in values.items()}
    typed = {key_of(word) for word in arguments if is_override(word)}
    words = [f"{key}={value}" for key, value in settings.items() if key not in typed]
    return [f"world={FITTED_WORLD.name}", *words, *(w for w in arguments if w not in named)]


def _read(file: Path) -> dict[str, str]:
    try:
        file = file.expanduser()
        if file.is_dir() and not (file / CASE_FILE).exists():
            return _tables_in(file)
        file = file / CASE_FILE if file.is_dir() else file
        # As nodes, since YAML would read 007 as a number, NO as false and 12:30 as 750.
        tree = yaml.compose(file.read_text(encoding="utf-8-sig"), yaml.BaseLoader)
    except (OSError, RuntimeError, ValueError, yaml.YAMLError) as error:
        reason = " ".join(str(error).split())
        raise InputError(f"The case file {file} cannot be read as UTF-8 YAML: {reason}") from None
    if not isinstance(tree, yaml.MappingNode):
        raise InputError(f"The case file {file} holds no settings. `example FOLDER` writes one.")
    settings: dict[str, str] = {}
    for key, node in _leaves(tree, "", file):
        if key in settings:
            line = node.start_mark.line + 1
            raise InputError(f"The case file {file} sets {key} again in line {line}. Keep one.")
        is_path = key in _PATHS or (key == "world" and is_world_file(node.value))
        settings[key] = _paths(key, node, file.parent) if is_path else _value(key, node)
    has_tables = any(key in settings for key in _PATHS - {"plan"})
    return ({"instance": "files"} if has_tables else {}) | settings


def _tables_in(folder: Path) -> dict[str, str]:
    """Take a folder with no case file by its tables' names, such as calls.csv and centers.xlsx."""
    settings, files = {}, sorted(folder.iterdir())
    for table in TABLES:
        named = [file for file in files if file.name.partition(".")[0].lower() == table]
        if len(named) > 1:
            raise InputError(
                f"{folder} has both {named[0].name} and {named[1].name}. Keep one there, or name "
                f"the tables in a {CASE_FILE}."
            )
        if named:
            settings[f"instance.{table}"] = named[0].as_posix()
    if not settings:
        raise InputError(
            f"{folder} has no {CASE_FILE}, and no tables named like calls.csv and centers.csv. "
            "`example FOLDER` writes such a folder."
        )
    return {"instance": "files", "instance.label": _whole(folder.resolve().name)} | settings


def _leaves(tree: yaml.MappingNode, prefix: str, file: Path) -> Iterator[tuple[str, yaml.Node]]:
    for name, node in tree.value:
        key = f"{prefix}{name.value}"
        if key.count(".") > 5:  # an alias can hold itself
            raise InputError(f"The case file {file} has no setting as deep as {key}.")
        if isinstance(node, yaml.MappingNode) and key not in _ONE_VALUE:
            yield from _leaves(node, f"{key}.", file)
        elif node.value != "" or getattr(node, "style", None):  # a section may be all comments
            yield (key.removesuffix(".name") if key.count(".") == 1 else key), node


def _value(key: str, node: yaml.Node) -> str:
    if isinstance(node, yaml.MappingNode):
        return "{" + ",".join(f"{name.value}:{_value('', each)}" for name, each in node.value) + "}"
    if isinstance(node, yaml.SequenceNode):
        items = [_value("", item) for item in node.value]
        return as_typed(items) if "_filter." in key else f"[{','.join(items)}]"
    return _whole(node.value) if key else str(node.value)


def _whole(text: str) -> str:
    """Quote text with a comma, at which a sweep would part it. `4,6,8` is meant to be parted."""
    is_text = "," in text and not re.fullmatch(r"[\d.]+(,[\d.]+)+|!?\[.*\]", text)
    return '"' + text.replace('"', '\\"') + '"' if is_text else text


def _paths(key: str, node: yaml.Node, folder: Path) -> str:
    """Make the paths of a setting start from the case file's folder."""
    is_list = isinstance(node, yaml.SequenceNode)
    names = [_value("", item) for item in node.value] if is_list else as_list(_value("", node))

    def path(name: str) -> str:
        is_word = name == "null" or (key == "plan" and name in (TODAY, *NETWORKS))
        is_kept = name.startswith("~") or (is_word and not (folder / name).is_file())
        return name if is_kept or not name else (folder / name).as_posix()

    return as_typed(list(map(path, names))) if names else path(_value("", node))
