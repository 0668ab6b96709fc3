"""Files are written whole or not at all."""

import json
import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

_PAUSES_S = (0.01, 0.05, 0.25, 1.0)


@contextmanager
def writing(target: Path) -> Iterator[Path]:
    """Yield a hidden file with the same ending, which replaces `target` if all goes well."""
    draft = target.with_name(f".{uuid.uuid4().hex[:8]}.{target.name}")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        _move_into_place(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def drafts_in(folder: Path) -> list[Path]:
    """List the hidden files that a process left half written when it was killed."""
    return list(folder.glob("." + "[0-9a-f]" * 8 + ".*"))


def _move_into_place(draft: Path, target: Path) -> None:
    """Windows refuses while a reader or a virus scanner has either file open, so try again."""
    for pause in _PAUSES_S:
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(pause)
    draft.replace(target)


def write_text(target: Path, text: str) -> None:
    with writing(target) as draft:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace")


def write_json(target: Path, content: Any) -> None:
    write_text(target, json.dumps(content, indent=2, ensure_ascii=False) + "\n")
