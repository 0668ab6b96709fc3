"""The Python files of a plugin folder: which import which, and which of them are plugins.

All is found by reading, so that an import inside a hook counts before the hook has run.
"""

import ast
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

_IMPORTS_BY_NAME = (b"import_module", b"__import__", b"spec_from_file_location")


def plugin_files(folder: Path) -> list[Path]:
    """A package that brings in hooks is one plugin, and stands here as its `__init__.py`."""
    files = [file for file in sorted(folder.rglob("*.py")) if not _is_passed_over(file, folder)]
    needs = {file: sources_of(file, folder) for file in files}
    imported = {other for file in files for other in needs[file] - {file}}
    packages = {file.parent for file in files if file.name == "__init__.py"}
    whole = {p for p in packages if any(map(_has_hooks, needs[p / "__init__.py"]))}

    def is_plugin(file: Path) -> bool:
        if file.name == "__init__.py":
            return file.parent in whole and whole.isdisjoint(file.parent.parents)
        is_helper = file in imported or not packages.isdisjoint(file.parents)
        return whole.isdisjoint(file.parents) and (_has_hooks(file) or not is_helper)

    return list(filter(is_plugin, files))


def sources_of(file: Path, folder: Path) -> set[Path]:
    """The file, and all in the folder that it imports, directly or not."""
    found, waiting = set(), {file}
    while waiting:
        found.add(source := waiting.pop())
        waiting |= {other for other in _imported_by(source, folder) if other.is_file()} - found
    return found


def folders_up_to(folder: Path, file: Path) -> list[Path]:
    """From the file's own to `folder`."""
    return [parent for parent in file.parents if parent.is_relative_to(folder)]


def _imported_by(file: Path, folder: Path) -> Iterator[Path]:
    """The files that its imports could mean; most do not exist."""
    code, around = _read(file), folders_up_to(folder, file)
    yield from (parent / "__init__.py" for parent in around)
    if any(word in code for word in _IMPORTS_BY_NAME):  # it could be any
        yield from folder.rglob("*.py")
    for level, parts in _imports(code):
        # `from trauma_plugins._helper import f` works too, from the folder above.
        above = [folder.parent] if parts[:1] == [folder.name] else []
        for start in around[level - 1 : level] if level else [*around, *above]:
            for count in range(1, len(parts) + 1):
                yield start.joinpath(*parts[:count]).with_suffix(".py")
                yield start.joinpath(*parts[:count], "__init__.py")


@lru_cache(maxsize=256)  # every job asks about every plugin, several times
def _imports(code: bytes) -> list[tuple[int, list[str]]]:
    """The leading dots and the dotted name of each."""
    try:
        tree = ast.parse(code)
    except (SyntaxError, ValueError):
        return []  # loading it will say so
    found = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            found += [(0, alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = node.module.split(".") if node.module else []
            found += [(node.level, [*module, alias.name]) for alias in node.names]
    return found


def _is_passed_over(file: Path, folder: Path) -> bool:
    path = (file.parent if file.name == "__init__.py" else file).relative_to(folder)
    hidden = not path.parts or any(part.startswith(("_", ".")) for part in path.parts)
    return hidden or file.name.startswith(("test_", "conftest."))


def _has_hooks(file: Path) -> bool:
    return b"hookimpl" in _read(file)


def _read(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError:
        return b""  # loading it will say so
