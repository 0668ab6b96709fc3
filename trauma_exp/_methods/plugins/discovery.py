"""Where plugins live: with the package, in the user's folders, and behind entry points."""

import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib import metadata, util
from pathlib import Path
from types import ModuleType

from trauma_exp._support.bundled import bundled

USER_FOLDER = "trauma_plugins"
FOLDERS_VARIABLE = "TRAUMA_EXP_PLUGINS"
ENTRY_POINTS = "trauma_exp"


@dataclass(frozen=True)
class Origin:
    name: str
    where: str  # for messages
    load: Callable[[], ModuleType]
    package: str | None = None  # with its version, if the plugin is installed with one


def user_folders() -> tuple[Path, ...]:
    listed = [part for part in os.environ.get(FOLDERS_VARIABLE, "").split(os.pathsep) if part]
    folders = [Path(folder).expanduser().resolve() for folder in (USER_FOLDER, *listed)]
    return tuple(dict.fromkeys(folders))


def discover(folders: tuple[Path, ...]) -> Iterator[Origin]:
    files = [file for folder in (bundled("plugins"), *folders) for file in _files_in(folder)]
    yield from map(file_origin, dict.fromkeys(files))
    for entry in metadata.entry_points(group=ENTRY_POINTS):
        package = f"{entry.dist.name} {entry.dist.version}" if entry.dist else None
        yield Origin(entry.name, f"{entry.value} in {package}", entry.load, package)


def file_origin(file: Path) -> Origin:
    return Origin(file.stem, str(file), partial(_import_file, file))


def code_hash(module: ModuleType) -> str:
    """Of the plugin's file; or of its whole package, whose other modules it may import."""
    file = Path(module.__file__ or "")
    top = sys.modules.get(module.__name__.partition(".")[0])
    files = [f for folder in getattr(top, "__path__", []) for f in Path(folder).rglob("*.py")]
    digest = hashlib.sha256()
    for source in sorted({file, *files}):
        digest.update(source.read_bytes() if source.is_file() else b"")
    return digest.hexdigest()[:16]


def _files_in(folder: Path) -> list[Path]:
    def is_plugin(file: Path) -> bool:
        hidden = any(part.startswith(("_", ".")) for part in file.relative_to(folder).parts)
        return not hidden and not file.name.startswith(("test_", "conftest."))

    return sorted(filter(is_plugin, folder.rglob("*.py")))


def _import_file(file: Path) -> ModuleType:
    # The name is ours alone, so that a plugin called `random` shadows nothing.
    name = f"_trauma_plugin_{hashlib.sha256(bytes(file)).hexdigest()[:12]}"
    spec = util.spec_from_file_location(name, file)
    assert spec is not None
    module = sys.modules[name] = util.module_from_spec(spec)
    # Compiled from the source each time: cached bytecode can miss an edit within the second.
    exec(compile(file.read_bytes(), file, "exec", dont_inherit=True), vars(module))
    return module
