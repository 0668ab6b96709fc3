"""The bytes of a file, unpacked, without ever holding more than fits in memory."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from pathlib import Path
from typing import Any

from trauma_exp._inputs.reading.source import Source, listed
from trauma_exp._problem.size_limits import MAX_CALLS, require_memory

ZIP_MARK = b"PK\x03\x04"

_CHUNK_BYTES = 1 << 24
_COPIES_IN_MEMORY = 4  # as read, as decoded text, and as columns
_MOST_LINES = MAX_CALLS + 1000  # with room for a title and a footer
_MOST_LAYERS = 3
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, lzma.LZMAError, zlib.error)


def read_bytes(source: Source) -> bytes:
    data = _read_file(source)
    try:
        for _ in range(_MOST_LAYERS):
            if (stream := _unpacker(data, source)) is None:
                break
            with stream:
                data = _read_stream(stream, source)
    except (*_DAMAGE, zipfile.BadZipFile) as error:
        raise source.error(f"cannot be unpacked ({error}). Save or fetch it again.") from None
    if not data or data.isspace():
        raise source.error("is empty. Save or export it again.")
    return data


def require_room(source: Source, needed_bytes: float) -> None:
    require_memory(needed_bytes, f"The {source}", "Leave out rows or columns that you do not need.")


def _read_file(source: Source) -> bytes:
    try:
        path = Path(source.path).expanduser()
        if path.is_dir():
            raise source.error("is a folder. Name a file in it.")
        if not path.exists():
            raise source.error(f"does not exist (looked for {path.absolute()}). Check the path.")
        require_room(source, path.stat().st_size * _COPIES_IN_MEMORY)
        with path.open("rb") as stream:
            return _read_stream(stream, source)
    except (OSError, ValueError, RuntimeError) as error:
        raise source.error(f"cannot be opened: {error}.") from None


def _read_stream(stream: Any, source: Source) -> bytes:
    content, lines = io.BytesIO(), 0
    while chunk := stream.read(_CHUNK_BYTES):
        # Packed or binary data has these bytes by chance, and JSON has braces.
        if not content.tell() and len(chunk) == _CHUNK_BYTES and not re.search(b"[\r\n{]", chunk):
            raise source.error(
                f"has no line end in its first {_CHUNK_BYTES:,} bytes: it is no table."
            )
        content.write(chunk)
        require_room(source, content.tell() * _COPIES_IN_MEMORY)
        if (lines := lines + chunk.count(b"\n")) > _MOST_LINES:
            raise source.error(f"has more than {MAX_CALLS:,} lines, which is the limit. Use fewer.")
    return content.getvalue()


def _unpacker(data: bytes, source: Source) -> Any:
    """A stream of what `data` holds, if it is compressed. The first bytes tell, not the name."""
    if data.startswith(b"\x1f\x8b"):
        return gzip.open(io.BytesIO(data))
    if data.startswith(b"BZh") and data[4:10] == b"1AY&SY":
        return bz2.open(io.BytesIO(data))
    if data.startswith(b"\xfd7zXZ\x00"):
        return lzma.open(io.BytesIO(data))
    if data.startswith(b"\x28\xb5\x2f\xfd"):
        import pyarrow as pa  # here, so that reading a plan stays light

        return pa.input_stream(pa.py_buffer(data), compression="zstd")
    if data.startswith(ZIP_MARK):
        return _only_member(zipfile.ZipFile(io.BytesIO(data)), source)
    if data[257:263] in (b"ustar\x00", b"ustar "):
        raise source.error("is a tar archive. Unpack it and name the table in it.")
    return None


def _only_member(archive: zipfile.ZipFile, source: Source) -> Any:
    """None for a workbook, which is a zip archive too."""
    require_room(source, sum(member.file_size for member in archive.infolist()) * _COPIES_IN_MEMORY)
    if _WORKBOOK_MEMBERS.intersection(archive.namelist()):
        return None
    names = [
        name
        for name in archive.namelist()
        if not name.endswith(("/", ".DS_Store")) and not name.startswith("__MACOSX/")
    ]
    if len(names) != 1:
        raise source.error(
            f"is an archive of {len(names)} files ({listed(names)}). Unpack it and name one."
        )
    return archive.open(names[0])
