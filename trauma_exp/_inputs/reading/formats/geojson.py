"""GeoJSON points. A row is a feature, counted from 1."""

from typing import Any

import numpy as np

from trauma_exp._inputs.reading.headers import match_roles
from trauma_exp._inputs.reading.json_text import parse_json
from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.table import Table, wanted_columns
from trauma_exp._inputs.reading.text import as_text, cell_text

_GEOMETRY = {"lon": "geometry x", "lat": "geometry y"}


def read_geojson(data: bytes, source: Source) -> Table:
    document = parse_json(data, source)
    features = _member(document, "features")
    if _member(document, "type") == "Feature":
        features = [document]
    if not isinstance(features, list):
        raise source.error(
            "is JSON, but no GeoJSON FeatureCollection. Save it as GeoJSON points or as CSV."
        )
    if not features:
        raise source.error("has no features. Export it again.")
    source.check_row_limit(len(features))
    _use_geometry(document, source)
    records = [_record(feature) for feature in features]
    headers = list(dict.fromkeys(key for record in records for key in record))
    if "id" not in match_roles(headers, source) and _member(features[0], "id") is not None:
        headers.append("id")
        for record, feature in zip(records, features, strict=True):
            record["id"] = _member(feature, "id")
    try:
        cells = {
            i: as_text([cell_text(record.get(headers[i])) for record in records])
            for i in wanted_columns(headers, source)
        }
    except UnicodeError as error:
        raise source.error(f"holds broken text ({error}). Export it again.") from None
    table = Table(source, headers, cells, np.arange(len(records)) + 1)
    kinds = [_member(feature, "geometry", "type") for feature in features]
    table.reject(
        np.array([kind not in (None, "Point", "MultiPoint") for kind in kinds]),
        "a shape, not a point",
        advice="Export the shapes' centroids.",
    )
    return table


def _use_geometry(document: Any, source: Source) -> None:
    """The points are the position, whatever the properties say, unless a setting differs."""
    if source.table == "roads" or {"lat", "x", "x_km"}.intersection(source.columns):
        return
    source.columns.update(_GEOMETRY)
    declared = _member(document, "crs", "properties", "name")
    if isinstance(declared, str) and not declared.endswith(("CRS84", ":4326")):
        source.format.setdefault("crs", declared)


def _record(feature: Any) -> dict[str, Any]:
    properties = _member(feature, "properties")
    point = _member(feature, "geometry", "coordinates")
    if isinstance(point, list) and len(point) == 1:  # a MultiPoint of one
        point = point[0]
    if not isinstance(point, list) or len(point) < 2 or isinstance(point[0], list):
        point = [None, None]
    position = dict(zip(_GEOMETRY.values(), point, strict=False))
    return (properties if isinstance(properties, dict) else {}) | position


def _member(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value
