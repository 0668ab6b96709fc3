"""Which files are maps, and how they are packed. Their first bytes tell, and not their names.

This is light to import, since every run with `instance.roads` asks it.
"""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

# What unpacking a damaged, cut or encrypted file raises.
UNPACKING_ERRORS = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)

_MAP_NAME = re.compile(r"(?i).*\.(pbf|osm|o5m)(\.(gz|bz2|xz|zip))?")
_COMPRESSIONS: dict[str, tuple[bytes, Callable[[Any], Any]]] = {
    "gz": (b"\x1f\x8b", gzip.open),
    "bz2": (b"BZh", bz2.open),
    "xz": (b"\xfd7zXZ", lzma.open),
}
_FORMATS = {
    "pbf": rb"\x00\x00..\x0a\x09OSMHeader",
    "o5m": rb"\xff\xe0\x04o5m2",
    "osm": rb"\s*(\xef\xbb\xbf)?(<[?!].*)?<osm(Change)?[\s>]",
    "json": rb'\s*\{.*"generator": *"(Overpass|(openstreetmap-)?cgimap).*"elements"',
}
_FIRST_BYTES = 2000


class Content(NamedTuple):
    """A file's bytes once they are unpacked."""

    stream: IO[bytes]
    format: str | None  # a key of `_FORMATS`, if it is a map
    packing: tuple[str, ...]  # from the outside in, such as ("zip", "bz2")


class SeveralMaps(Exception):
    """A zip archive holds more than one map. The arguments are their names."""


def is_map(path: Path, member: str | None = None) -> bool:
    """Tell a map from a table of trips. `member` is the file that the user chose in an archive."""
    if _MAP_NAME.fullmatch(path.name):
        return True
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        if _is_zip(path):
            with zipfile.ZipFile(path) as archive:
                maps = _maps_in(archive)
                others = {PurePosixPath(n).name.lower() for n in set(archive.namelist()) - {*maps}}
            if member is not None:
                return any(member in (name, PurePosixPath(name).name) for name in maps)
            return bool(maps) and not any(name.startswith("roads") for name in others)
        with unpacked(path) as content:
            return content.format is not None
    except (*UNPACKING_ERRORS, ValueError):
        return False  # the reader of tables says what is wrong with it


@contextmanager
def unpacked(path: Path) -> Iterator[Content]:
    """Open a file, or the one map in a zip archive, through any compression."""
    with ExitStack() as opened:
        if not _is_zip(path):
            yield _content(opened.enter_context(path.open("rb")), ())
            return
        archive = opened.enter_context(zipfile.ZipFile(path))
        maps = _maps_in(archive)
        if len(maps) > 1:
            raise SeveralMaps(*maps)
        if not maps:
            raise zipfile.BadZipFile("the archive holds no map")
        yield _content(opened.enter_context(archive.open(maps[0])), ("zip",))


def _is_zip(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(4) == b"PK\x03\x04"


def _maps_in(archive: zipfile.ZipFile) -> list[str]:
    def is_a_map(name: str) -> bool:
        with archive.open(name) as stream:
            return bool(_MAP_NAME.fullmatch(name) or _content(stream, ()).format)

    # A Mac adds a hidden twin of every file.
    names = (name for name in archive.namelist() if not PurePosixPath(name).name.startswith("."))
    return sorted(filter(is_a_map, names))


def _content(stream: IO[bytes], packing: tuple[str, ...]) -> Content:
    start = _start_of(stream)
    for name, (mark, decompressed) in _COMPRESSIONS.items():
        if start.startswith(mark):
            stream, packing = decompressed(stream), (*packing, name)
            start = _start_of(stream)
            break
    found = (name for name, pattern in _FORMATS.items() if re.match(pattern, start, re.DOTALL))
    return Content(stream, next(found, None), packing)


def _start_of(stream: IO[bytes]) -> bytes:
    start = stream.read(_FIRST_BYTES)
    stream.seek(0)
    return start
