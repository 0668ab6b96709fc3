"""How fast an ambulance drives on a map's roads."""

from dataclasses import dataclass

from trauma_exp._support.errors import InputError
from trauma_exp._support.settings import Number, check_fields, keyed, setting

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
    "winter_road": 20,
    "ice_road": 15,
    "road": 25,  # ours: a road whose class nobody has surveyed
}
# Closed unless the way's tags let cars in, or the user gives the class a speed.
CLASSES_BY_PERMISSION = ("track", "pedestrian", "busway")
FASTEST_KMH = 200
OFF_ROAD_KMH = 15  # in a straight line to the nearest road
_KMH = Number(most=FASTEST_KMH, advice=f"km/h up to {FASTEST_KMH}, or 0 to close these roads")
_FACTOR = Number(0.1, 10, advice="a number from 0.1 to 10, such as 1.2 for a fifth faster")


@dataclass(frozen=True, kw_only=True)
class MapSettings:
    """Each field is the command-line setting `instance.<field>`."""

    road_speeds: dict[str, float] = setting(
        {},
        keyed([*CLASS_KMH, *CLASSES_BY_PERMISSION], _KMH),
        help="with a map: km/h by class of road, as in instance.road_speeds.track=15",
    )
    road_speed_factor: float = setting(
        1.0, _FACTOR, help="with a map: times every speed, for lights and sirens"
    )

    def __post_init__(self) -> None:
        check_fields(self, "instance")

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
