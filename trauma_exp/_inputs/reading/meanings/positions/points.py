"""A position in one cell: `POINT (8.3 47.1)`, `47.1, 8.3` or `47°06'N 8°18'E`."""

import re

import numpy as np
import pyarrow.compute as pc

from trauma_exp._inputs.reading.meanings.cells import filled, mostly
from trauma_exp._inputs.reading.meanings.headers import fits
from trauma_exp._inputs.reading.meanings.positions.degrees import parse_degrees
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import quoted
from trauma_exp._inputs.reading.text import Text, folded, groups, is_blank, matches, replaced
from trauma_exp._support.arrays import Floats

ORDERS = ("lat_lon", "lon_lat")
_WKT = r"(?:srid=(?P<srid>\d+); ?)?point ?z?m? ?\( ?(?P<a>\S+) +(?P<b>[^ )]+)[^)]*\)"
_BRACKETS = r"(?s)^.*[(\[] ?([^()\[\]]*?) ?[)\]]$"  # an address may stand before them
_PAIRS = (  # the first that fits a cell splits it
    _WKT,
    r"(?P<a>\d.*[nsew])[,;/ ]*(?P<b>\d.*[nsew])",
    r"(?P<a>[nsew] ?\d.*?)[,;/ ]*(?P<b>[nsew] ?\d.*)",
    r"(?P<a>[^;/|]+?) ?[;/|] ?(?P<b>[^;/|]+)",
    r"(?P<a>[^ ]+?) ?,? (?P<b>[^ ,][^ ]*)",
    r"(?P<a>[^,]*[.°][^,]*?) ?, ?(?P<b>[^,]+)",  # a bare 47,1 may be one number
)


def holds_points(column: Text) -> bool:
    first, second = _split(filled(column))
    coordinate = r"[nsew+-]? ?\d+[.,°]\d.*|\d{4,}.*"
    is_pair = matches(first, coordinate) & matches(second, coordinate)
    return mostly(is_pair | matches(filled(column), _WKT))


def read_points(table: Table, order: str | None) -> tuple[Floats, str, str | None]:
    """Read points in one of the `ORDERS`, or else as the cells or their header suggest.

    Returns north and east, the setting that would exchange them, and the CRS that the cells name.
    """
    text, source = folded(table.text("point")), table.source
    first, second = _split(text)
    order = order or _order(table, text, first)
    north, east = (first, second) if order == "lat_lon" else (second, first)
    values = np.column_stack(
        [parse_degrees(north, "ns", source), parse_degrees(east, "ew", source)]
    )
    source.facts.append(f"{'latitude' if order == 'lat_lon' else 'longitude'} first in a point")
    other = next(each for each in ORDERS if each != order)
    return values, source.format_setting("point_order", other), _srid(table, text)


def _split(text: Text) -> tuple[Text, Text]:
    """The two coordinates of each cell, as written; blank where there are not two."""
    text = pc.if_else(matches(text, _WKT), text, replaced(text, _BRACKETS, r"\1"))
    first = second = replaced(text, "(?s).+", "")
    for pattern in _PAIRS:
        if (is_open := is_blank(first)).any():
            parts = groups(text, pattern)
            first = pc.if_else(is_open, parts["a"], first)
            second = pc.if_else(is_open, parts["b"], second)
    return first, second


def _order(table: Table, text: Text, first: Text) -> str:
    """Tell the order. People write north first; WKT, GeoJSON and projections write east first."""
    source, header = table.source, table.header("point")
    read = ~is_blank(first)
    if mostly(matches(text, _WKT)[read]) or mostly(matches(first, r"[ew].*|.*\d\W*[ew]")[read]):
        return "lon_lat"
    if fits(header, ".*(lon|lng).*lat.*|.*xy"):
        return "lon_lat"
    if fits(header, ".*lat.*(lon|lng).*|.*yx"):
        return "lat_lon"
    has_crs = source.format.get("crs") or source.shared_crs
    if has_crs and mostly(matches(first, r"-?\d{4,}(\.\d*)?")[read]):
        return "lon_lat"
    if mostly(matches(text, r"\[.*\]")[read]):
        raise source.error(
            f"has points such as {quoted(text.filter(read)[0].as_py())}, which some programs write "
            f"with the longitude first. Set {source.format_setting('point_order', 'lon_lat')} "
            f"or {source.format_setting('point_order', 'lat_lon')}."
        )
    return "lat_lon"


def _srid(table: Table, text: Text) -> str | None:
    codes = [code for code in groups(text, _WKT)["srid"].unique().to_pylist() if code]
    if len(codes) > 1:
        raise table.source.error(
            f"has points in the systems {codes[0]} and {codes[1]}. Convert them to one."
        )
    return f"EPSG:{codes[0]}" if codes and not re.fullmatch("0|4326", codes[0]) else None
