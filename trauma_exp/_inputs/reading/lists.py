"""A setting that may hold several values: `[a,b]` as typed, or a list from Python or YAML."""

import re
from collections.abc import Iterable

_ITEM = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^,]*?))\s*(?:,|$)""")


def as_list(value: object) -> list[str] | None:
    """Split a list into its values, or return None for no list. Quotes may hold a comma."""
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | dict):
        return ["" if item is None else str(item) for item in value]
    if not (isinstance(value, str) and value.startswith("[") and value.endswith("]")):
        return None
    return ["".join(item.groups("")) for item in _ITEM.finditer(value[1:-1]) if item[0].strip()]


def as_typed(value: object) -> str:
    """Write a value as the command line takes it."""
    if isinstance(value, str) or (items := as_list(value)) is None:
        return str(value)
    return f"[{','.join(map(_quoted_if_needed, items))}]"


def _quoted_if_needed(item: str) -> str:
    quote = "'" if '"' in item else '"'
    return f"{quote}{item}{quote}" if "," in item or not item or item[0] in "'\"" else item
