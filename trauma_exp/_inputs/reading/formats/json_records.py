"""The cells and the shape of one JSON record or GeoJSON feature."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

# Keys that only group a record's own values. Under any other, `lat` may be something else's.
_WRAPPER = re.compile(
    r"(?i)properties|attributes|fields|tags|data|_source|geo(metry|location)?|loc(ation)?"
    r"|pos(ition)?|point|coord(s|inates?)?|(the_)?geom|geo_?(shape|point(_2d)?|reference|coded_column)"
)


def member(value: Any, *keys: str) -> Any:
    """Follow the keys into nested objects, and return what they lead to, or None."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def is_feature(item: Any) -> bool:
    return isinstance(item, dict) and (
        item.get("type") == "Feature" or {"geometry", "properties"} <= item.keys()
    )


def flat(item: Any) -> dict[str, Any]:
    """Flatten a record. A nested value goes by its path, or by its last key if that is clear."""
    if is_feature(item):
        item = member(item, "properties")
    if not isinstance(item, dict):
        return {}
    if not any(isinstance(value, dict | list) for value in item.values()):
        return item
    cells = dict(_leaves(item, ()))
    uses = Counter(path[-1] for path in cells if all(map(_WRAPPER.fullmatch, path[:-1])))

    def name(path: tuple[str, ...]) -> str:
        is_own = all(map(_WRAPPER.fullmatch, path[:-1])) and not path[-1].isdigit()
        return path[-1] if is_own and uses[path[-1]] == 1 else ".".join(path)

    return {name(path): value for path, value in cells.items()}


def geometry_in(item: Any) -> dict[str, Any] | None:
    """The record's shape as GeoJSON, also where it came as ArcGIS writes it."""
    if not isinstance(item, dict):
        return None
    if "attributes" in item and isinstance(shape := item.get("geometry"), dict):
        if "rings" in shape:
            return {"type": "Polygon", "coordinates": shape["rings"]}
        return _point([shape.get("x"), shape.get("y")])
    for key, value in item.items():
        if _is_geometry(value) and _WRAPPER.fullmatch(key):
            return _point(value.get("coordinates")) if value["type"] == "Point" else value
    return None


def _is_geometry(value: Any) -> bool:
    return bool(member(value, "type")) and ("coordinates" in value or "geometries" in value)


def _point(coordinates: Any) -> dict[str, Any] | None:
    """Make a GeoJSON point, though the numbers may be text, with a height and a time besides."""
    with suppress(TypeError, ValueError, OverflowError):
        x, y = map(float, coordinates[:2] if isinstance(coordinates, list) else ())
        return {"type": "Point", "coordinates": [x, y]}
    return None


def _leaves(value: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(value, list) and len(value) in (2, 3):  # perhaps a position, in either order
        value = {str(i + 1): inner for i, inner in enumerate(value)}
    if not isinstance(value, dict):
        yield path, value
    elif not (path and _is_geometry(value)):
        for key, inner in value.items():
            yield from _leaves(inner, (*path, key))
