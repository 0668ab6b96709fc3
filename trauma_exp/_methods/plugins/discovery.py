"""Where plugins live: with the package, in the user's folders, and behind entry points."""

import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib import metadata
from pathlib import Path
from types import ModuleType
from typing import Any

from trauma_exp._methods.plugins import functions
from trauma_exp._methods.plugins.importing import forget, import_file
from trauma_exp._methods.plugins.sources import plugin_files, with_helpers
from trauma_exp._support.bundled import bundled

USER_FOLDER = "trauma_plugins"
FOLDERS_VARIABLE = "TRAUMA_EXP_PLUGINS"
ENTRY_POINTS = "trauma_exp"


@dataclass(frozen=True)
class Origin:
    """A plugin that has been found, and not yet loaded."""

    name: str
    where: str  # for messages
    load: Callable[[], ModuleType]
    package: str | None = None  # with its version, if the plugin is installed with one
    folder: Path | None = None  # the plugin folder that it is in, if it is in one
    function: Callable[..., Any] | None = None  # if the plugin is no more than that

    @property
    def is_built_in(self) -> bool:
        return self.folder == bundled("plugins")


def user_folders(home: Path = Path()) -> tuple[Path, ...]:
    """Return the plugin folders of a user who runs from `home`, whether they exist or not."""
    listed = [part for part in os.environ.get(FOLDERS_VARIABLE, "").split(os.pathsep) if part]
    folders = [(home / Path(folder).expanduser()).resolve() for folder in (USER_FOLDER, *listed)]
    return tuple(dict.fromkeys(folders))


def discover(folders: tuple[Path, ...]) -> Iterator[Origin]:
    """Yield the built-in plugins, then those in the folders, then the installed ones."""
    seen = set()
    for folder in bundled("plugins"), *folders:
        forget(folder)
        files = [file for file in plugin_files(folder) if file not in seen]
        seen.update(files)
        yield from (_origin(file, folder) for file in files)
    for entry in metadata.entry_points(group=ENTRY_POINTS):
        package = f"{entry.dist.name} {entry.dist.version}" if entry.dist else None
        yield Origin(entry.name, f"{entry.value} in {package}", entry.load, package)


def file_origin(path: Path) -> Origin:
    """Return the origin of one plugin's file, or of a package's folder."""
    path = path.parent if path.name == "__init__.py" else path
    forget(folder := _plugin_folder_of(path) or path.parent)
    return _origin(path / "__init__.py" if path.is_dir() else path, folder)


def module_origin(module: ModuleType) -> Origin:
    """Return the origin of a module that the user has imported."""
    name, file = module.__name__.rpartition(".")[2].strip("_"), getattr(module, "__file__", None)
    folder = _plugin_folder_of(Path(file)) if file else None
    return Origin(name, file or "a module with no file", lambda: module, folder=folder)


def function_origin(function: Callable[..., Any], hook: str) -> Origin:
    """Return the origin of a plain function that is to serve as this hook."""
    code = getattr(function, "__code__", None)
    where = f"{code.co_filename}, line {code.co_firstlineno}" if code else type(function).__name__
    load = partial(functions.module_of, function, hook)
    return Origin(functions.name_of(function), where, load, function=function)


def code_hash(origin: Origin, module: ModuleType) -> str:
    """Hash the plugin's file with its helpers or, outside a plugin folder, with its package."""
    if not (file := Path(getattr(module, "__file__", None) or "")).is_file():
        return functions.hash_of(origin.function or module)
    if origin.folder:
        files = with_helpers(file, origin.folder)
    else:
        top = sys.modules.get(module.__name__.partition(".")[0])
        files = {f for folder in getattr(top, "__path__", []) for f in Path(folder).rglob("*.py")}
    digest = hashlib.sha256()
    for source in sorted({file, *files}):
        digest.update(source.read_bytes() if source.is_file() else b"")
    return digest.hexdigest()[:16]


def _plugin_folder_of(path: Path) -> Path | None:
    known = (*user_folders(), bundled("plugins"))
    return next((p for p in path.parents if p in known or p.name == USER_FOLDER), None)


def _origin(file: Path, folder: Path) -> Origin:
    name = file.parent.name if file.name == "__init__.py" else file.stem
    return Origin(name, str(file), partial(import_file, file, folder), folder=folder)
