"""Shapes as positions: a point is itself, and a polygon stands at a point inside it."""

from typing import Any

import numpy as np

from trauma_exp._inputs.reading.source import Source
from trauma_exp._inputs.reading.text import Text, as_text
from trauma_exp._support.arrays import Bools


def use_geometry(source: Source, crs: Any) -> None:
    """Read the position from the shapes, in the file's `crs` if it declares one."""
    source.guide.use_shapes()
    if crs and "crs" not in source.format and (name := _crs_name(crs, source)):
        source.format["crs"] = name


def shape_coordinates(shapes: Any, source: Source) -> tuple[list[Text], Bools]:
    """Return the x and y of shapely's shapes as text, and the rows whose shape is no position."""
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
    return columns, (dimensions >= 0) & ~is_area & ~is_point


def _crs_name(declared: Any, source: Source) -> str | None:
    """Name a CRS by its code, or else its definition. WGS 84 needs no conversion, so is None."""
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
