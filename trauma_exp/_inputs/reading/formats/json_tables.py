"""GeoJSON, and plain JSON that holds a table. A row is a feature or a record, counted from 1."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from trauma_exp._inputs.reading.formats.builder import TableBuilder
from trauma_exp._inputs.reading.formats.choice import choose
from trauma_exp._inputs.reading.formats.cut_short import note_what_is_missing, refuse_failed_query
from trauma_exp._inputs.reading.formats.geometry import use_geometry
from trauma_exp._inputs.reading.formats.header_row import find_header
from trauma_exp._inputs.reading.formats.json_records import flat, geometry_in, is_feature, member
from trauma_exp._inputs.reading.formats.json_text import parse_json
from trauma_exp._inputs.reading.formats.rows import tables_under
from trauma_exp._inputs.reading.guide import SURE_HEADER
from trauma_exp._inputs.reading.plain_table import PlainTable
from trauma_exp._inputs.reading.source import Source, quoted
from trauma_exp._inputs.reading.text import Text, as_text, cell_text

_DEEPEST_KEY = 4


def read_json(data: bytes, source: Source) -> list[PlainTable]:
    document = parse_json(data, source, lines=True)
    refuse_failed_query(document, source)
    if member(document, "features") == []:
        raise source.error("has no features. Export it again.")
    try:
        lists = dict(_lists_in([document] if is_feature(document) else document))
        if not lists:
            raise source.error(
                'is JSON with no list of records, such as [{"id": "a", "lat": 47.1, "lon": 8.3}]. '
                "Save it in that form, or as GeoJSON or CSV."
            )
        key = choose("records", lists, lambda key: _score(lists[key][0], source), source)
        note_what_is_missing(document, key.split("."), source)
        if key not in ("", "features"):
            source.facts.append(f"records under {quoted(key)}")
        if isinstance(lists[key][0], list):
            rows = [(i + 1, _cells(row)) for i, row in enumerate(lists[key])]
            return tables_under(find_header(rows, source), rows, source)
        return [_table(lists[key], _declared_crs(document), source)]
    except (UnicodeError, RecursionError) as error:
        raise source.error(f"holds broken text ({error}). Export it again.") from None


def _lists_in(value: Any, keys: tuple[str, ...] = ()) -> Iterator[tuple[str, list[Any]]]:
    """Yield every list of records or rows that could be the table, with the keys to it."""
    path = ".".join(keys)
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        yield path, value
    elif isinstance(value, dict) and len(keys) < _DEEPEST_KEY:
        if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
            yield path, [value["columns"], *value["data"]]
        elif columns := _as_columns(value):
            yield path, [list(value), *map(list, zip(*columns, strict=True))]
        elif records := _by_id(value):
            yield path, records
        else:
            for key, inner in value.items():
                yield from _lists_in(inner, (*keys, key))


def _as_columns(value: dict[str, Any]) -> list[list[Any]]:
    """Return the columns of `{"lat": [47.1, …]}` or of pandas's `{"lat": {"0": 47.1, …}}`."""
    parts = list(value.values())
    if all(isinstance(part, dict) and list(part) == list(parts[0]) for part in parts):
        parts = [list(part.values()) for part in parts if all(map(str.isdigit, part))]
    is_even = all(isinstance(part, list) and len(part) == len(parts[0]) for part in parts)
    is_plain = is_even and not any(isinstance(c, dict | list) for part in parts for c in part[:1])
    return parts if is_plain and len(parts) > 1 else []


def _by_id(value: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the records of `{"a": {"lat": 47.1, …}, "b": {…}}`, with their keys as ids."""
    records = list(value.values())
    is_even = all(isinstance(each, dict) and each.keys() == records[0].keys() for each in records)
    if len(records) < 2 or not is_even or any(_lists_in(records[0])):
        return []
    return [{"id": key, **record} for key, record in value.items()]


def _score(first: Any, source: Source) -> int:
    if geometry_in(first) and source.guide.wants_shapes:
        return SURE_HEADER
    return source.guide.score(_cells(first) if isinstance(first, list) else list(flat(first)))


def _cells(row: Any) -> list[str]:
    return [cell_text(cell) for cell in (row if isinstance(row, list) else [row])]


def _declared_crs(document: Any) -> Any:
    """Return the coordinate system that a GeoJSON or ArcGIS document declares, if any."""
    codes = [member(document, "spatialReference", key) for key in ("latestWkid", "wkid")]
    code = next((code for code in codes if isinstance(code, int)), None)
    arcgis = code and f"{'EPSG' if code < 32768 else 'ESRI'}:{code}"
    return member(document, "crs", "properties", "name") or arcgis


def _table(items: list[Any], crs: Any, source: Source) -> PlainTable:
    records = [flat(item) for item in items]
    headers = list(dict.fromkeys(key for record in records for key in record))
    roles = source.guide.columns(headers)
    if "id" not in roles and is_feature(items[0]) and items[0].get("id") is not None:
        headers.append("id")
        for record, item in zip(records, items, strict=True):
            record["id"] = member(item, "id")
    geometries = [geometry_in(item) for item in items]
    shapes = None
    if any(geometries) and source.guide.wants_shapes:
        use_geometry(source, crs)
        shapes = _shapes(geometries)

    def column(index: int) -> Text:
        return as_text([cell_text(record.get(headers[index])) for record in records])

    builder = TableBuilder(source, headers, has_shapes=shapes is not None)
    builder.add(np.arange(len(records)) + 1, column, shapes=shapes)
    return builder.table()


def _shapes(geometries: list[Any]) -> Any:
    import shapely  # here, since most files have no shapes

    texts = np.array([geometry and json.dumps(geometry) for geometry in geometries], dtype=object)
    with np.errstate(over="ignore"):
        return shapely.from_geojson(texts, on_invalid="ignore")
