"""Shapes as positions: a point is itself, and a polygon stands at a point inside it."""

from typing import Any

import numpy as np

from trauma_exp._inputs.reading.formats.collector import Flaws
from trauma_exp._inputs.reading.roles import POSITION_ROLES
from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.text import Text, as_text

GEOMETRY_HEADERS = ("geometry x", "geometry y")

_NO_POINT = ("a line or several points, not one position", "Export a point for each.")


def wants_geometry(source: Source) -> bool:
    """The shapes are the position, whatever the columns say, unless a setting names those."""
    by_hand = [name for role, name in source.columns.items() if role in POSITION_ROLES]
    return "lat" in source.roles and all(name.lower() in ("", "none") for name in by_hand)


def use_geometry(source: Source, crs: Any) -> None:
    """Read the position from `GEOMETRY_HEADERS`, in the file's `crs` if it declares one."""
    source.columns = {r: name for r, name in source.columns.items() if r not in POSITION_ROLES}
    source.columns.update(zip(("lon", "lat"), GEOMETRY_HEADERS, strict=True))
    if crs and "crs" not in source.format and (name := _crs_name(crs, source)):
        source.format["crs"] = name


def points_of(shapes: Any, source: Source) -> tuple[list[Text], Flaws]:
    """The x and y of an array of shapely's shapes, blank where there is none."""
    import shapely  # here, since most files have no shapes

    dimensions = np.where(shapely.is_empty(shapes), -1, shapely.get_dimensions(shapes))
    is_area = dimensions == 2
    is_point = (dimensions == 0) & (shapely.get_num_coordinates(shapes) == 1)
    points = np.full(len(shapes), None, dtype=object)
    points[is_point] = shapes[is_point]
    with np.errstate(invalid="ignore", over="ignore"):
        points[is_area] = shapely.point_on_surface(shapes[is_area])
        coordinates = shapely.bounds(points)[:, :2].T.tolist()
    if is_area.any() and (fact := "polygons stand at a point inside") not in source.facts:
        source.facts.append(fact)
    columns = [as_text(["" if v != v else repr(v) for v in values]) for values in coordinates]
    return columns, {_NO_POINT: (dimensions >= 0) & ~is_area & ~is_point}


def _crs_name(declared: Any, source: Source) -> str | None:
    """Its code if it has one, else its definition; None for WGS 84, which needs no conversion."""
    if str(declared).endswith(("CRS84", ":4326")):
        return None
    from pyproj import CRS  # slow to import, and seldom needed
    from pyproj.exceptions import ProjError

    try:
        crs = CRS.from_user_input(declared)
    except (ProjError, ValueError, TypeError):
        raise source.error(
            "declares a coordinate system that PROJ does not know. Name it, as in "
            f"{source.format_setting('crs', 'EPSG:5179')}."
        ) from None
    if crs.equals("OGC:CRS84", ignore_axis_order=True) or crs.is_engineering:  # that is, unknown
        return None
    code = crs.to_authority(min_confidence=100)
    return ":".join(code) if code else crs.to_wkt()
