"""The Python files of a plugin folder: which are plugins, and which helpers each one names."""

import re
from collections.abc import Iterator
from pathlib import Path

_IMPORT = re.compile(r"(?:\bfrom\s+[\w.]+\s+)?\bimport\b\s*(?:\([^)]*\)|(?:.*\\\r?\n)*.*)")
_IMPORT_BY_NAME = re.compile("import_module|__import__|spec_from_file_location")


def plugin_files(folder: Path) -> list[Path]:
    """List the folder's plugins. A package that brings in hooks is one, by its `__init__.py`."""
    files = [file for file in sorted(folder.rglob("*.py")) if not _is_passed_over(file, folder)]
    needs = {file: with_helpers(file, folder) for file in files}
    helpers = {other for file in files for other in needs[file] - {file}}
    packages = {file.parent for file in files if file.name == "__init__.py"}
    whole = {p for p in packages if any(map(_has_hooks, needs[p / "__init__.py"]))}

    def is_plugin(file: Path) -> bool:
        if file.name == "__init__.py":
            return file.parent in whole and whole.isdisjoint(file.parent.parents)
        is_helper = file in helpers or not packages.isdisjoint(file.parents)
        return whole.isdisjoint(file.parents) and (_has_hooks(file) or not is_helper)

    return list(filter(is_plugin, files))


def with_helpers(file: Path, folder: Path) -> set[Path]:
    """Return the file, and the files of the folder that its imports name, directly or not.

    A helper that it never names is left out, so a new file beside it does not change its hash.
    """
    found, waiting = set(), {file}
    while waiting:
        found.add(source := waiting.pop())
        if _IMPORT_BY_NAME.search(code := _read(source)):  # it could mean any file
            return found | set(folder.rglob("*.py"))
        names = {"__init__", *re.findall(r"\w+", " ".join(_IMPORT.findall(code)))}
        for around in (parent for parent in source.parents if parent.is_relative_to(folder)):
            waiting |= set(_files_named(names, around)) - found
    return found


def _files_named(names: set[str], folder: Path) -> Iterator[Path]:
    for path in (path for path in folder.glob("*") if path.name.removesuffix(".py") in names):
        yield from [path] if path.suffix else _files_named(names, path)


def _is_passed_over(file: Path, folder: Path) -> bool:
    path = (file.parent if file.name == "__init__.py" else file).relative_to(folder)
    hidden = not path.parts or any(part.startswith(("_", ".")) for part in path.parts)
    return hidden or file.name.startswith(("test_", "conftest."))


def _has_hooks(file: Path) -> bool:
    return "hookimpl" in _read(file)


def _read(file: Path) -> str:
    try:
        return file.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""  # loading it will say so
