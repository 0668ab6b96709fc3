"""The bytes of a source's files, unpacked, without ever holding more than fits in memory."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from trauma_exp._inputs.reading.formats.archive import members_to_read
from trauma_exp._inputs.reading.formats.paths import paths_named, side_files
from trauma_exp._inputs.reading.source import Source, quoted
from trauma_exp._problem.size_limits import MAX_CALLS

ZIP_MARK = b"PK\x03\x04"
SHAPEFILE_MARK = b"\x00\x00\x27\x0a"

_CHUNK_BYTES = 1 << 24
_COPIES_IN_MEMORY = 4  # as read, as decoded text, and as columns
_MOST_LINES = MAX_CALLS + 1000  # with room for a title and a footer
_MOST_LAYERS = 3
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, lzma.LZMAError, zlib.error)


@dataclass(frozen=True)
class FileContent:
    """One file, unpacked."""

    source: Source
    data: bytes
    sides: dict[str, bytes] = field(default_factory=dict)  # a shapefile's, by their ending


def contents(source: Source) -> Iterator[FileContent]:
    """Yield each file's unpacked content. Of several files, each is a part of `source`."""
    paths = paths_named(source)
    for path in paths:
        yield from _unpacked(_from_disk(source if paths == [source.path] else source.part(path)))


def read_bytes(source: Source) -> bytes:
    """Return the unpacked bytes of a single file."""
    return next(_unpacked(_from_disk(source))).data


def _from_disk(source: Source) -> FileContent:
    try:
        path = Path(source.path).expanduser()
        if path.is_dir():
            raise source.error(f"is a folder. Name a file in it, or several: {path / '*.csv'}")
        if not path.exists():
            raise source.error(f"does not exist (looked for {path.absolute()}). Check the path.")
        data = _read_file(path, source)
        if not data.startswith(SHAPEFILE_MARK):
            return FileContent(source, data)
        sides = side_files(path.name, [file.name for file in path.parent.iterdir()])
        read = {end: _read_file(path.parent / name, source, True) for end, name in sides.items()}
        return FileContent(source, data, read)
    except (OSError, ValueError, RuntimeError) as error:
        raise source.error(f"cannot be opened: {error}.") from None


def _read_file(path: Path, source: Source, is_side: bool = False) -> bytes:
    source.require_room(path.stat().st_size * _COPIES_IN_MEMORY)
    source.files.append(path)
    with path.open("rb") as stream:
        return stream.read() if is_side else _read_stream(stream, source)


def _read_stream(stream: Any, source: Source) -> bytes:
    content, lines = io.BytesIO(), 0
    while chunk := stream.read(_CHUNK_BYTES):
        # Packed or binary data has these bytes by chance, and JSON has braces.
        if not content.tell() and len(chunk) == _CHUNK_BYTES and not re.search(b"[\r\n{]", chunk):
            raise source.error(
                f"has no line end in its first {_CHUNK_BYTES:,} bytes: it is no table."
            )
        content.write(chunk)
        source.require_room(content.tell() * _COPIES_IN_MEMORY)
        if (lines := lines + chunk.count(b"\n")) > _MOST_LINES and not source.conditions:
            raise source.error(
                f"has more than {MAX_CALLS:,} lines, which is the limit. Keep fewer, as with "
                f"{source.filter_setting('COLUMN', 'VALUE')}."
            )
    return content.getvalue()


def _unpacked(content: FileContent, layers: int = _MOST_LAYERS) -> Iterator[FileContent]:
    source, data = content.source, content.data
    if not data or data.isspace():
        raise source.error("is empty. Save or export it again.")
    if data[257:263] in (b"ustar\x00", b"ustar "):
        raise source.error("is a tar archive. Unpack it and name the table in it.")
    inner = _inside(data, source) if layers else None
    if inner is None:
        yield content
    for each in inner or ():
        yield from _unpacked(each, layers - 1)


def _inside(data: bytes, source: Source) -> Iterator[FileContent] | None:
    """Unpack `data`, or return None if its first bytes say that it is not packed."""
    with _damage_reported(source):
        if data.startswith(ZIP_MARK):
            archive = zipfile.ZipFile(io.BytesIO(data))
            if _WORKBOOK_MEMBERS.isdisjoint(archive.namelist()):
                return _members(archive, source)
            source.require_room(sum(m.file_size for m in archive.infolist()) * _COPIES_IN_MEMORY)
        elif stream := _decompressor(data):
            with stream:
                return iter([FileContent(source, _read_stream(stream, source))])
    return None


def _decompressor(data: bytes) -> Any:
    if data.startswith(b"\x1f\x8b"):
        return gzip.open(io.BytesIO(data))
    if data.startswith(b"BZh") and data[4:10] == b"1AY&SY":
        return bz2.open(io.BytesIO(data))
    if data.startswith(b"\xfd7zXZ\x00"):
        return lzma.open(io.BytesIO(data))
    if data.startswith(b"\x28\xb5\x2f\xfd"):
        import pyarrow as pa  # here, so that reading a plan stays light

        return pa.input_stream(pa.py_buffer(data), compression="zstd")
    return None


def _members(archive: zipfile.ZipFile, source: Source) -> Iterator[FileContent]:
    names = members_to_read(archive.namelist(), source)
    if len(names) == 1 < len(archive.namelist()):
        source.facts.append(f"member {quoted(names[0])}")
    for name in names:
        part = source if len(names) == 1 else source.part(f"{source.path}/{name}")
        if len(names) > 1 and "member" not in source.format:
            setting = source.format_setting("member", names[0])
            part.hint = f"To read only some of the archive, name them: {setting}."
        with _damage_reported(part):
            sides = side_files(name, archive.namelist()) if name.lower().endswith(".shp") else {}
            size = sum(archive.getinfo(each).file_size for each in (name, *sides.values()))
            part.require_room(size * _COPIES_IN_MEMORY)
            read = {ending: archive.read(side) for ending, side in sides.items()}
            content = FileContent(part, _read_stream(archive.open(name), part), read)
        yield content


@contextmanager
def _damage_reported(source: Source) -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, zipfile.BadZipFile) as error:
        raise source.error(f"cannot be unpacked ({error}). Save or fetch it again.") from None
