"""Importing from a plugin folder, which becomes a package of a name that is ours alone.

So a plugin called `random` shadows nothing, two folders may each have a `_helper`, and the
import path stays as it was.
"""

import builtins
import hashlib
import sys
from collections.abc import Sequence
from importlib import import_module, util
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

_PREFIX = "_trauma_plugins_"
_folders: dict[str, Path] = {}  # by the name of their package


def import_file(file: Path, folder: Path) -> ModuleType:
    parts = (file.parent if file.name == "__init__.py" else file.with_suffix("")).parts
    parts = parts[len(folder.parts) :]
    if len(parts) > 1 and ("." in parts[0] or (folder / f"{parts[0]}.py").exists()):
        return import_file(file, folder / parts[0])  # a subfolder that Python cannot import
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
    _folders[_package_of(folder)] = folder
    return import_module(".".join([_package_of(folder), *parts]))


def forget(folder: Path) -> None:
    """So that the next import reads the files again."""
    packages = {name for name, path in _folders.items() if path.is_relative_to(folder)}
    for name in [name for name in list(sys.modules) if name.partition(".")[0] in packages]:
        del sys.modules[name]
    for path in [path for path in list(sys.path_importer_cache) if path.startswith(str(folder))]:
        del sys.path_importer_cache[path]


def _package_of(folder: Path) -> str:
    return _PREFIX + hashlib.sha256(bytes(folder)).hexdigest()[:12]


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if name.partition(".")[0] not in _folders:
            return None
        if path is not None:
            spec = PathFinder.find_spec(name, path)
        elif (_folders[name] / "__init__.py").is_file():
            spec = util.spec_from_file_location(name, _folders[name] / "__init__.py")
        else:
            spec = ModuleSpec(name, None)
            spec.submodule_search_locations = [str(_folders[name])]
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.loader.path)
        return spec


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        """From the source each time: cached bytecode can miss an edit within the second."""
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": _import_or_look_beside}
        super().exec_module(module)


def _import_or_look_beside(
    name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
) -> ModuleType:
    """`import _helper` means the file beside the plugin, if nothing of that name is installed."""
    try:
        return __import__(name, globals, locals, fromlist, level)
    except ModuleNotFoundError as error:
        package = (globals or {}).get("__package__") or ""
        if level == 0 and error.name == (top := name.partition(".")[0]) and package:
            for up in range(package.count(".") + 1):
                if util.find_spec(f"{package.rsplit('.', up)[0]}.{top}"):
                    return __import__(name, globals, locals, fromlist, up + 1)
        raise
