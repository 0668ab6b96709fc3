"""The files that a setting names: one, a list, or those that match a pattern."""

import glob
import os
from pathlib import Path, PurePath

from trauma_exp._inputs.reading.lists import as_list
from trauma_exp._inputs.reading.source import Source, quoted

SHAPEFILE_SIDES = (".shx", ".dbf", ".prj", ".cpg")

_SHAPEFILE_EXTRAS = (".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".xml")


def paths_named(source: Source) -> list[str]:
    """List the paths in the order given. A file that exists is never taken for a pattern."""
    entries = None if os.path.lexists(source.path) else as_list(source.path)
    if entries == [] or "" in (entries or ()):
        raise source.error("is a list with a name missing. Write it as [a.csv,b.csv].")
    paths = [path for entry in entries or [source.path] for path in _matching(entry, source)]
    return without_side_files(paths)


def without_side_files(names: list[str]) -> list[str]:
    """Leave out the other files of each shapefile, for which its `.shp` file stands."""
    shapes = [name[:-4].lower() for name in names if name.lower().endswith(".shp")]
    endings = (*SHAPEFILE_SIDES, *_SHAPEFILE_EXTRAS, ".shp.xml")
    sides = {stem + ending for stem in shapes for ending in endings}
    return [name for name in names if name.lower() not in sides]


def side_files(shapefile: str, beside_it: list[str]) -> dict[str, str]:
    """The names of a shapefile's other files, by their ending in lower case."""
    stem = PurePath(shapefile).with_suffix("")
    return {
        path.suffix.lower(): name
        for name in beside_it
        if (path := PurePath(name)).suffix.lower() in SHAPEFILE_SIDES
        and path.with_suffix("") == stem
    }


def _matching(entry: str, source: Source) -> list[str]:
    pattern = os.path.expanduser(entry)  # noqa: PTH111 (Path's raises for an unknown user)
    if os.path.lexists(pattern) or glob.escape(pattern) == pattern or "\0" in pattern:
        return [entry]
    found = sorted(
        name
        for name in glob.glob(pattern, recursive=True)  # noqa: PTH207 (it may be absolute)
        if not Path(name).is_dir() and not Path(name).name.startswith("~$")  # Excel's lock files
    )
    if not found:
        raise source.error(
            f"does not exist: no file matches {quoted(entry)} (looked from {Path.cwd()}). "
            "Check the path."
        )
    return found
