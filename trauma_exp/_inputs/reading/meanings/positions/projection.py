"""From a named coordinate reference system to latitude and longitude."""

import numpy as np

from trauma_exp._inputs.reading.source import Source
from trauma_exp._support.arrays import Bools, Floats
from trauma_exp._support.errors import InputError


class Projection:
    """A CRS by any name that PROJ knows. Positions are given east first, then north."""

    def __init__(self, name: str, source: Source) -> None:
        from pyproj import CRS, Transformer  # slow to import, and seldom needed
        from pyproj.exceptions import ProjError

        try:
            crs = CRS(name)
            self._transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        except (ProjError, ValueError):
            raise _unknown(name, source) from None
        if not (crs.is_projected or crs.is_geographic):
            raise _unknown(name, source)
        self.name = name if len(name) < 40 else crs.name  # not a whole definition
        self._bounds = crs.area_of_use.bounds if crs.area_of_use else (-180, -90, 180, 90)

    def to_degrees(self, given: Floats) -> Floats:
        """Convert to latitudes and longitudes, with NaN where there are none."""
        # Lists, since pyproj takes an array of one for a number.
        lon, lat = self._transformer.transform(*given.T.tolist())
        degrees = np.column_stack([lat, lon])
        degrees[~(np.abs(degrees) <= [90, 180]).all(axis=1)] = np.nan
        return degrees

    def covers(self, degrees: Floats, margin: float = 0) -> Bools:
        """Whether each position lies where the CRS is meant to be used, give or take `margin`."""
        lat, lon = degrees.T
        west, south, east, north = self._bounds
        width = east - west if east > west else east - west + 360
        within_width = (lon - west + margin) % 360 <= width + 2 * margin
        return within_width & (south - margin <= lat) & (lat <= north + margin)


def _unknown(name: str, source: Source) -> InputError:
    wanted = "a coordinate system that PROJ knows, such as EPSG:5179"
    if source.format.get("crs"):
        return source.bad_format("crs", wanted)
    if name != source.shared_crs:
        setting = source.format_setting("crs", "NAME")
        return source.error(
            f"has points in {name}, which is unknown. With {setting}, give {wanted}."
        )
    return InputError(f"instance.crs is {source.shared_crs!r}; give {wanted}.")
