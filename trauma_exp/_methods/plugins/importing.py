"""Importing from a plugin folder, which becomes a package of a name that is ours alone.

So a plugin called `random` shadows nothing, two folders may each have a `_helper`, and the
import path stays as it was. Two finders on `sys.meta_path` do the work: `_FolderFinder` before
Python's own, and `_HelperFinder` after them.
"""

import hashlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module, util
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

_IMPORT_SYSTEM = ("importlib", "importlib._bootstrap", "importlib.util")
_folders: dict[str, Path] = {}  # by the name of their package
_bare_names: dict[str, ModuleType] = {}  # the helpers that were imported without a dot


def import_file(file: Path, folder: Path) -> ModuleType:
    """Import a file of a plugin folder, as a module of that folder's package."""
    parts = (file.parent if file.name == "__init__.py" else file.with_suffix("")).parts
    parts = parts[len(folder.parts) :]
    if len(parts) > 1 and ("." in parts[0] or (folder / f"{parts[0]}.py").exists()):
        return import_file(file, folder / parts[0])  # a subfolder that Python cannot import
    if _FolderFinder not in sys.meta_path:
        sys.meta_path[:] = [_FolderFinder, *sys.meta_path, _HelperFinder]
    package = "_trauma_plugins_" + hashlib.sha256(bytes(folder)).hexdigest()[:12]
    _folders[package] = folder
    return import_module(".".join([package, *parts]))


def forget(folder: Path) -> None:
    """Drop the folder's modules, so that the next import reads their files again."""
    packages = {name for name, path in _folders.items() if path.is_relative_to(folder)}
    for name in [name for name in list(sys.modules) if name.partition(".")[0] in packages]:
        del sys.modules[name]
    for path in [path for path in list(sys.path_importer_cache) if path.startswith(str(folder))]:
        del sys.path_importer_cache[path]


@contextmanager
def own_bare_names() -> Iterator[None]:
    """Let `_helper` mean its own file to the code inside, and keep that from the code outside."""
    outer = _take_bare_names()
    try:
        yield
    finally:
        _take_bare_names()
        _bare_names.update(outer)
        sys.modules.update(outer)


def _take_bare_names() -> dict[str, ModuleType]:
    return {name: sys.modules.pop(name, _bare_names.pop(name)) for name in list(_bare_names)}


class _FolderFinder:
    """Finds the package of a plugin folder, and the modules in it."""

    @staticmethod
    def find_spec(name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        top, dot, rest = name.partition(".")
        if dot and top in _bare_names:
            return _Alias.spec(name, f"{_bare_names[top].__name__}.{rest}")
        if top not in _folders:
            return None
        if dot:
            spec = PathFinder.find_spec(name, path)
        elif (_folders[name] / "__init__.py").is_file():
            spec = util.spec_from_file_location(name, _folders[name] / "__init__.py")
        else:
            spec = ModuleSpec(name, None)
            spec.submodule_search_locations = [str(_folders[name])]
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _FreshLoader(name, spec.loader.path)
        return spec


class _HelperFinder:
    """Takes a plugin's `import _helper` for the file beside or above it, if none is installed."""

    @staticmethod
    def find_spec(name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        callers = (frame.f_globals for frame, _ in traceback.walk_stack(sys._getframe(1)))
        importer = next((c for c in callers if c.get("__name__") not in _IMPORT_SYSTEM), {})
        package = importer.get("__package__") or ""
        while path is None and package.partition(".")[0] in _folders:
            if spec := _Alias.spec(name, f"{package}.{name}"):
                return spec
            package = package.rpartition(".")[0]
        return None


class _Alias(Loader):
    """Loads a helper once, under its full name, and lends it its bare name for a while."""

    @classmethod
    def spec(cls, name: str, full_name: str) -> ModuleSpec | None:
        return ModuleSpec(name, cls(), origin=full_name) if util.find_spec(full_name) else None

    def exec_module(self, module: Any) -> None:
        name, full_name = module.__name__, module.__spec__.origin
        del sys.modules[name]  # or helpers that import each other would get this empty module
        sys.modules[name] = _bare_names[name] = import_module(full_name)


class _FreshLoader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        """Compile the source each time, since cached bytecode misses an edit within the second."""
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        with own_bare_names():
            super().exec_module(module)
