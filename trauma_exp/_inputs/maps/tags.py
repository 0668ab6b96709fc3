"""What OpenStreetMap's tags mean for an ambulance: where it may drive, which way, how fast.

The values are those of the OSRM router's car profile, but where docs/reference/maps.md names a
departure. `speed_limits` reads the limits, and `clearance` the limits on a vehicle's size.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from trauma_exp._inputs.maps.clearance import SIZE_KEYS, fits
from trauma_exp._inputs.maps.settings import CLASSES_BY_PERMISSION
from trauma_exp._inputs.maps.speed_limits import LIMIT_KEYS, limit_kmh

Tags = Mapping[str, str]

_SHARE_OF_LIMIT = 0.8
_MOVABLE_BRIDGE_KMH = 5
_SIDES = (":forward", ":backward")

# The first of these keys that says anything decides.
_MOTOR_VEHICLES = ("emergency", "motorcar", "motor_vehicle")
_VEHICLES = (*_MOTOR_VEHICLES, "vehicle", "access")
_ONEWAY_KEYS = (*(f"oneway:{key}" for key in _VEHICLES[:-1]), "oneway")


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_OPEN = _words(
    "yes designated official permissive destination delivery customers residents discouraged "
    "emergency emergency_vehicle hov motorcar motor_vehicle vehicle"
)
_PRIVATE = _words("private permit")
_CLOSED = _PRIVATE | _words(
    "no agricultural forestry military restricted psv bus minibus taxi share_taxi foot"
)
_PATHS = _words("footway path cycleway bridleway")
_MINOR_WORKS = _words("no minor widening")
_PASSABLE_BARRIERS = _words(
    "no entrance arch cattle_grid border_control toll_booth sally_port height_restrictor "
    "gate lift_gate swing_gate sliding_gate bump_gate hampshire_gate"
)

# The most km/h, by tag.
_CAPS = {
    "surface": {
        **dict.fromkeys(_words("cement compacted fine_gravel"), 80),
        **dict.fromkeys(_words("paving_stones metal bricks"), 60),
        **dict.fromkeys(_words("unpaved gravel pebblestone ground dirt grass grass_paver"), 40),
        **dict.fromkeys(_words("sett wood tartan"), 40),
        **dict.fromkeys(_words("cobblestone unhewn_cobblestone clay snow"), 30),
        **dict.fromkeys(_words("earth sand stone rock rocky ice"), 20),
        "laterite": 15,
        "mud": 10,
    },
    "tracktype": {"grade1": 60, "grade2": 40, "grade3": 30, "grade4": 25, "grade5": 20},
    "smoothness": {
        "intermediate": 80,
        "bad": 40,
        "very_bad": 20,
        "horrible": 10,
        "very_horrible": 5,
        "impassable": 0,
    },
    "impassable": {"yes": 0},
    "status": {"impassable": 0},
    "area": {"yes": 0},
    "route": {"ferry": 0, "shuttle_train": 0},  # a map does not say when the next one leaves
}

# Forward and backward. The direction of a reversible road depends on the hour, so it is closed.
_DIRECTIONS = {
    **dict.fromkeys(["yes", "true", "1"], (True, False)),
    **dict.fromkeys(["-1", "reverse"], (False, True)),
    **dict.fromkeys(["no", "false", "0", "alternating"], (True, True)),
    "reversible": (False, False),
}

# All that `road_of` reads.
WAY_KEYS = frozenset(
    [key + side for key in (*_VEHICLES, *LIMIT_KEYS, *SIZE_KEYS) for side in ("", *_SIDES)]
    + [*_ONEWAY_KEYS, *_CAPS]
    + ["highway", "junction", "service", "construction", "tunnel", "bridge", "motorroad"]
)
# A way of a class that is no road needs one of these tags to be open.
OPENING_TAGS = (
    ("service", "emergency_access"),
    *((key, value) for key in _MOTOR_VEHICLES for value in sorted(_OPEN)),
)
# A node needs one of these keys to block a road.
NODE_KEYS = ("barrier", *_VEHICLES, *SIZE_KEYS)


class Road(NamedTuple):
    """What a way's tags say. A speed is 0 where an ambulance may not drive in that direction."""

    forward_kmh: float
    backward_kmh: float
    is_at_grade: bool  # it can be entered from the land beside it


def road_of(tags: Tags, class_kmh: Mapping[str, float]) -> Road:
    usual = _usual_kmh(tags, class_kmh)
    forward, backward = (
        _kmh(tags, side, usual) if usual and allowed and _is_open(tags, side) else 0.0
        for side, allowed in zip(_SIDES, _directions(tags), strict=True)
    )
    return Road(forward, backward, _is_at_grade(tags))


def blocks_the_road(tags: Tags) -> bool:
    """Tell whether a node stops an ambulance, by its size limits, access tags or barrier."""
    barrier, access = tags.get("barrier"), _access(tags)
    if not barrier and tags.keys() & {"amenity", "entrance"}:
        return False  # its tags are about the car park or the building beside the road
    # Of a bollard or a block, `width` is its own and not that of the gap.
    gap = {k: v for k, v in tags.items() if k != "width" or barrier in _PASSABLE_BARRIERS}
    if not fits(gap):
        return True
    if access:
        return not access & _OPEN and bool(barrier or access - _PRIVATE)
    return barrier is not None and not _gives_way(barrier, tags)


def _gives_way(barrier: str, tags: Tags) -> bool:
    is_low_kerb = tags.get("kerb") in ("lowered", "flush") or tags.get("highway") == "crossing"
    return (
        barrier in _PASSABLE_BARRIERS
        or tags.get("bollard") == "rising"
        or (barrier == "kerb" and is_low_kerb)
        or (barrier == "fence" and tags.get("sensory") in ("audible", "audio"))  # for cattle
    )


def _usual_kmh(tags: Tags, class_kmh: Mapping[str, float]) -> float:
    """Return the speed of the way's class, or 0 if it is no road or is still being built."""
    kind = tags.get("highway", "")
    if tags.get("construction", "no") not in _MINOR_WORKS:
        return 0
    permission = _access(tags, keys=_MOTOR_VEHICLES) & _OPEN
    is_let_in = kind in {*CLASSES_BY_PERMISSION, *_PATHS} and permission
    kmh = class_kmh.get(kind, class_kmh["service"] if is_let_in else 0)
    return min(kmh, _MOVABLE_BRIDGE_KMH) if tags.get("bridge") == "movable" else kmh


def _is_open(tags: Tags, side: str) -> bool:
    access = _access(tags, side)
    return (not access or bool(access & _OPEN)) and fits(tags, side)


def _access(tags: Tags, side: str = "", keys: tuple[str, ...] = _VEHICLES) -> frozenset[str]:
    """Return the known values of the first key that has any."""
    implied = {"emergency": "yes"} if tags.get("service") == "emergency_access" else {}
    for key in keys:
        value = tags.get(key + side) or tags.get(key) or implied.get(key, "")
        if known := (_OPEN | _CLOSED).intersection(re.findall(r"\w+", value)):
            return known
    return frozenset()


def _directions(tags: Tags) -> tuple[bool, bool]:
    for key in _ONEWAY_KEYS:
        if tags.get(key) in _DIRECTIONS:
            return _DIRECTIONS[tags[key]]
    is_circle = tags.get("junction") in ("roundabout", "circular")
    return True, not (is_circle or tags.get("highway") == "motorway")


def _kmh(tags: Tags, side: str, usual: float) -> float:
    kmh = _SHARE_OF_LIMIT * limit_kmh(tags, side) or usual
    caps = [
        by_value.get(value, kmh)
        for key, by_value in _CAPS.items()
        for value in re.findall(r"\w+", tags.get(key, ""))
    ]
    return min([kmh, *caps])


def _is_at_grade(tags: Tags) -> bool:
    # A passage through a building is at street level, and is often a hospital's own entrance.
    return (
        tags.get("highway") not in ("motorway", "motorway_link")
        and tags.get("motorroad") != "yes"
        and tags.get("tunnel", "no") in ("no", "building_passage")
        and tags.get("bridge", "no") == "no"
    )
