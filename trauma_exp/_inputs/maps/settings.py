"""How fast an ambulance drives on a map's roads."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from trauma_exp._support.errors import InputError, suggest

# By the value of `highway`. They are those of OSRM's car profile.
CLASS_KMH = {
    "motorway": 90,
    "trunk": 85,
    "primary": 65,
    "secondary": 55,
    "tertiary": 40,
    "unclassified": 25,
    "residential": 25,
    "living_street": 10,
    "service": 15,
    "motorway_link": 45,
    "trunk_link": 40,
    "primary_link": 30,
    "secondary_link": 25,
    "tertiary_link": 20,
    "road": 25,  # ours: a road whose class nobody has surveyed
}
# Closed unless the way's tags let cars in, or the user gives the class a speed.
CLASSES_BY_PERMISSION = ("track", "pedestrian", "busway")
FASTEST_KMH = 200
OFF_ROAD_KMH = 15  # in a straight line to the nearest road


@dataclass(frozen=True, kw_only=True)
class MapSettings:
    """Each field is the command-line setting `instance.<field>`."""

    road_speeds: dict[str, float] = field(
        default_factory=dict,
        metadata={"help": "with a map: km/h by class of road, as in instance.road_speeds.track=15"},
    )
    road_speed_factor: float = field(
        default=1.0, metadata={"help": "with a map: times every speed, for lights and sirens"}
    )

    def __post_init__(self) -> None:
        if not _is_number(self.road_speed_factor, 0.1, 10):
            raise InputError(
                f"instance.road_speed_factor is {self.road_speed_factor!r}; give a number from "
                "0.1 to 10, such as 1.2 for a fifth faster than a car."
            )
        if not isinstance(self.road_speeds, Mapping):
            raise InputError(
                f"instance.road_speeds is {self.road_speeds!r}; set one class at a time, "
                "as in instance.road_speeds.primary=70."
            )
        classes = [*CLASS_KMH, *CLASSES_BY_PERMISSION]
        for name, kmh in self.road_speeds.items():
            if name not in classes:
                raise InputError(
                    f"There is no setting instance.road_speeds.{name}. "
                    f"{suggest(str(name), classes)}"
                )
            if not _is_number(kmh, 0, FASTEST_KMH):
                raise InputError(
                    f"instance.road_speeds.{name} is {kmh!r}; give km/h up to {FASTEST_KMH}, "
                    "or 0 to close these roads."
                )

    @property
    def class_kmh(self) -> dict[str, float]:
        """The speeds in force where a road has no speed limit on the map."""
        return {name: float(kmh) for name, kmh in {**CLASS_KMH, **self.road_speeds}.items()}

    def require_no_map_settings(self) -> None:
        """Refuse these settings in a run with no map, where they would be ignored."""
        if self != MapSettings():
            name = "road_speeds" if self.road_speeds else "road_speed_factor"
            raise InputError(
                f"instance.{name} needs a map, as in instance.roads=region.osm.pbf; remove it."
            )


def _is_number(value: Any, least: float, most: float) -> bool:
    is_real = isinstance(value, Real) and not isinstance(value, bool)
    return is_real and least <= value <= most
