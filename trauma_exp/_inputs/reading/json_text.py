"""JSON, parsed strictly."""

import json
from typing import Any

from trauma_exp._inputs.reading.files import require_room
from trauma_exp._inputs.reading.source import Source, quoted

_BYTES_PER_CHARACTER = 12  # once parsed into Python objects


def parse_json(utf8: bytes, source: Source) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for key, value in pairs:
            if key in members:
                raise source.error(f"has the key {quoted(key)} twice in one object. Keep one.")
            members[key] = value
        return members

    require_room(source, len(utf8) * _BYTES_PER_CHARACTER)
    try:
        return json.loads(utf8.decode(), object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise source.error(f"is not valid JSON: {error}.") from None
