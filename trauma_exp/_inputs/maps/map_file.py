"""A user's map file, and how it is handed to osmium, which reads only some files by some names."""

import hashlib
import os
import re
import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import osmium

from trauma_exp._inputs.map_formats import UNPACKING_ERRORS, SeveralMaps, unpacked
from trauma_exp._inputs.reading.source import listed
from trauma_exp._support.errors import InputError

_READ_AS_THEY_ARE = ("pbf", "o5m", "osm", "osm.gz", "osm.bz2")
_LARGEST_INDEXED_IN_MEMORY = 200e6  # bytes of file; the index takes some three times as much
# On Windows, osmium takes a name's UTF-8 bytes for the letters of the system's code page.
_NEEDS_ASCII_NAMES = os.name == "nt"
_CHANGING_FOLDER = threading.Lock()

# A server that gives up partway says so in an element of its own, and ends the XML properly.
_SERVERS_ERROR = re.compile(rb"<remark>\s*(runtime error[^<]{0,200})|<error>([^<]{0,200})")
_CHUNK_BYTES, _OVERLAP_BYTES = 1 << 24, 300
_DAMAGE = (*UNPACKING_ERRORS, ValueError, IndexError, OverflowError, osmium.InvalidLocationError)


@dataclass(frozen=True)
class MapFile:
    """A map, with the name that the user gave it."""

    name: str
    path: Path  # absolute, because libosmium would download a name that looks like a URL

    @classmethod
    def named(cls, name: str | os.PathLike[str]) -> "MapFile":
        return cls(os.fspath(name), Path(os.path.expanduser(name)).absolute())  # noqa: PTH111

    def __str__(self) -> str:
        return f"map {self.name}"

    def error(self, predicate: str) -> InputError:
        """Make an error whose sentence begins with this file."""
        return InputError(f"The {self} {predicate}")

    def digest(self) -> str:
        """Hash the file's bytes. This is the first look at it, so it checks that it is there."""
        try:
            if self.path.is_dir():
                raise self.error("is a folder. Name a file in it.")
            if not self.path.is_file():
                raise self.error(f"does not exist (looked for {self.path}). Check the path.")
            with self.path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except (OSError, ValueError) as error:
            raise self.error(f"cannot be opened: {error}.") from None


@dataclass(frozen=True)
class OpenMap:
    """A map in a form that osmium reads, with a temporary folder beside it."""

    path: Path
    format: str
    scratch: Path

    def reader(self, kind: Any) -> osmium.io.Reader:
        with _name_for_osmium(self.path) as name:
            return osmium.io.Reader(osmium.io.File(name, self.format), kind)

    def objects(self, kind: Any, *steps: Any) -> Iterator[Any]:
        """Yield the objects of one kind that pass the steps, which run in C++."""
        with self.reader(kind) as reader:
            yield from osmium.OsmFileIterator(reader, *steps)

    @contextmanager
    def location_index(self) -> Iterator[osmium.NodeLocationsForWays]:
        """Make an index for all nodes. Most belong to buildings, so a large map's goes to disk."""
        is_large = self.path.stat().st_size > _LARGEST_INDEXED_IN_MEMORY
        with _name_for_osmium(self.scratch / "nodes") as name:
            index = osmium.index.create_map(f"sparse_file_array,{name}" if is_large else "flex_mem")
        locations = osmium.NodeLocationsForWays(index)
        locations.ignore_errors()
        yield locations
        index.clear()


@contextmanager
def opened(file: MapFile) -> Iterator[OpenMap]:
    """Make the map readable for a while. Damage found meanwhile is put into the user's words."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            source = _readable(file, Path(folder))
            with source.reader(osmium.osm.NOTHING) as reader:
                if reader.header().has_multiple_object_versions:
                    raise file.error(
                        "holds changes or history. Download an extract of the map as it is."
                    )
            yield source
        except SeveralMaps as maps:
            raise file.error(f"holds several maps ({listed(maps.args)}). Unpack one.") from None
        except _DAMAGE as error:
            if isinstance(error, OSError) and error.errno:
                raise file.error(f"cannot be read or unpacked into {folder}: {error}.") from None
            raise file.error(
                f"is damaged, cut off or no OpenStreetMap file ({str(error)[:200]}). "
                "Download it again."
            ) from None


def _readable(file: MapFile, scratch: Path) -> OpenMap:
    """Use the file where it lies if osmium can, and otherwise a plain copy in `scratch`."""
    if not file.path.stat().st_size:
        raise file.error("is empty. Download it again.")
    with unpacked(file.path) as (stream, known_format, packing):
        format = known_format or "osm"  # then osmium says what is wrong with it
        if format == "json":
            raise file.error("is JSON. Download it again as XML, with [out:xml] in Overpass.")
        if format == "osm":
            _refuse_servers_error(file, stream)
        whole = ".".join([format, *packing])
        if whole in _READ_AS_THEY_ARE and (file.path.name.isascii() or not _NEEDS_ASCII_NAMES):
            return OpenMap(file.path, whole, scratch)
        stream.seek(0)
        with (scratch / "map").open("wb") as copy:
            shutil.copyfileobj(stream, copy)
    return OpenMap(scratch / "map", format, scratch)


def _refuse_servers_error(file: MapFile, stream: IO[bytes]) -> None:
    text = b""
    while chunk := stream.read(_CHUNK_BYTES):
        text = text[-_OVERLAP_BYTES:] + chunk
        # The plain searches come first, since they are many times quicker.
        if (b"<remark>" in text or b"<error>" in text) and (found := _SERVERS_ERROR.search(text)):
            said = " ".join((found[1] or found[2]).decode(errors="replace").split())
            raise file.error(
                f"was cut short by the server that it came from, which wrote {said!r}. Download "
                "a smaller area, allow a longer timeout, or use a ready-made extract."
            )


@contextmanager
def _name_for_osmium(path: Path) -> Iterator[str]:
    """Give a name to open the path by, which may hold only within this context.

    On Windows even the temporary folder has the user's name in it, so the file is named from there.
    """
    if str(path).isascii() or not _NEEDS_ASCII_NAMES:
        yield str(path)
        return
    with _CHANGING_FOLDER, chdir(path.parent):
        yield f".{os.sep}{path.name}"
