"""Parses JSON strictly, so that no value is silently lost."""

import json
import re
from typing import Any

from trauma_exp._inputs.reading.source import Source, quoted

_BYTES_PER_CHARACTER = 12  # once parsed into Python objects


def parse_json(utf8: bytes, source: Source, lines: bool = False) -> Any:
    """Parse JSON, refusing repeated keys. With `lines`, objects on a line each make a list."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for key, value in pairs:
            if key in members:
                raise source.error(f"has the key {quoted(key)} twice in one object. Keep one.")
            members[key] = value
        return members

    source.require_room(len(utf8) * _BYTES_PER_CHARACTER)
    text = utf8.decode()
    if lines and re.match(r"\s*\{.*\}\s*\n\s*\{", text):
        text = "[" + re.sub(r"\}(?=\s*\n\s*\{)", "},", text) + "]"
    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise source.error(f"is not valid JSON: {error}.") from None
