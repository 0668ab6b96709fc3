"""What OpenStreetMap's tags mean for an ambulance: where it may drive, which way, how fast."""

import re
from collections.abc import Mapping

from trauma_exp._inputs.maps.settings import CLASSES_BY_PERMISSION, FASTEST_KMH

Tags = Mapping[str, str]

_SHARE_OF_LIMIT = 0.8
_UNPAVED_KMH = 40
_MPH = 1.609344

# The first of these keys that says anything decides.
_MOTOR_VEHICLES = ("emergency", "motorcar", "motor_vehicle")
_VEHICLES = (*_MOTOR_VEHICLES, "vehicle", "access")
_ONEWAY_KEYS = (*(f"oneway:{key}" for key in _VEHICLES[:-1]), "oneway")
_LIMIT_KEYS = ("maxspeed", "maxspeed:type", "zone:maxspeed", "zone:traffic", "source:maxspeed")
_SIDES = (":forward", ":backward")

# All that `speeds_kmh` reads.
WAY_KEYS = frozenset(
    [key + side for key in (*_VEHICLES, "maxspeed") for side in ("", *_SIDES)]
    + [*_ONEWAY_KEYS, *_LIMIT_KEYS]
    + ["highway", "junction", "area", "surface", "smoothness", "impassable"]
)

_OPEN = re.compile(
    r"\b(yes|designated|official|permissive|destination|delivery|customers|discouraged|emergency)\b"
)
_CLOSED = re.compile(r"\b(no|private|permit|agricultural|forestry|military|restricted|psv|bus)\b")
_UNPAVED = re.compile("unpaved|gravel|pebblestone|ground|dirt|earth|grass|mud|sand|rock")
_OBSTACLE = re.compile(
    "bollard|block|jersey_barrier|(motor)?cycle_barrier|(horse_)?stile|(full-height_)?turnstile"
    "|kissing_gate|bus_trap|fence|wall|debris|log|planter"
)

# Forward and backward. The direction of a reversible road depends on the hour, so it is closed.
_DIRECTIONS = {
    **dict.fromkeys(["yes", "true", "1"], (True, False)),
    **dict.fromkeys(["-1", "reverse"], (False, True)),
    **dict.fromkeys(["no", "false", "0", "alternating"], (True, True)),
    "reversible": (False, False),
}

_KMH_PER_UNIT = {"mph": _MPH, "knots": 1.852}
_ZONE_KMH = {
    "walk": 7,
    "living_street": 10,
    "bicycle_road": 30,
    "urban": 50,
    "rural": 90,
    "trunk": 100,
    "motorway": 130,
    "none": 130,
    "nsl_restricted": 30 * _MPH,
    "nsl_single": 60 * _MPH,
    "nsl_dual": 70 * _MPH,
    **dict.fromkeys(["by:urban", "ru:urban"], 60),
    **dict.fromkeys(["be-vlg:rural", "se:rural"], 70),
    **dict.fromkeys(["ch:rural", "dk:rural", "fi:rural", "fr:rural", "nl:rural", "no:rural"], 80),
    **dict.fromkeys(["at:rural", "de:rural"], 100),
    **dict.fromkeys(["by:motorway", "ru:motorway"], 110),
    **dict.fromkeys(["be:motorway", "ch:motorway", "es:motorway", "pt:motorway"], 120),
    **dict.fromkeys(["gb:motorway", "uk:motorway"], 70 * _MPH),
}


def speeds_kmh(tags: Tags, class_kmh: Mapping[str, float]) -> tuple[float, float]:
    """Return the speeds along the way and against it, with 0 where that is not allowed."""
    usual = _usual_kmh(tags, class_kmh)
    forward, backward = (
        _kmh(tags, side, usual) if usual and allowed and _access(tags, side) is not False else 0.0
        for side, allowed in zip(_SIDES, _directions(tags), strict=True)
    )
    return forward, backward


def blocks_the_road(tags: Tags) -> bool:
    """Tell whether a node's `barrier` stops an ambulance. Gates open, unless their tags say no."""
    if (allowed := _access(tags)) is not None:
        return not allowed
    return bool(_OBSTACLE.fullmatch(tags["barrier"])) and tags.get("bollard") != "rising"


def _usual_kmh(tags: Tags, class_kmh: Mapping[str, float]) -> float:
    is_impassable = tags.get("impassable") == "yes" or tags.get("smoothness") == "impassable"
    if is_impassable or tags.get("area") == "yes":
        return 0
    kind = tags.get("highway", "")
    is_let_in = kind in CLASSES_BY_PERMISSION and _access(tags, keys=_MOTOR_VEHICLES)
    return class_kmh.get(kind, class_kmh["service"] if is_let_in else 0)


def _access(tags: Tags, side: str = "", keys: tuple[str, ...] = _VEHICLES) -> bool | None:
    """Tell whether the tags let an ambulance in, or return None if they do not say."""
    for key in keys:
        value = tags.get(key + side) or tags.get(key, "")
        if _OPEN.search(value):
            return True
        if _CLOSED.search(value):
            return False
    return None


def _directions(tags: Tags) -> tuple[bool, bool]:
    for key in _ONEWAY_KEYS:
        if tags.get(key) in _DIRECTIONS:
            return _DIRECTIONS[tags[key]]
    is_circle = tags.get("junction") in ("roundabout", "circular")
    return True, not (is_circle or tags.get("highway") == "motorway")


def _kmh(tags: Tags, side: str, usual: float) -> float:
    limits = (_lowest_limit(tags.get(key, "")) for key in ("maxspeed" + side, *_LIMIT_KEYS))
    kmh = next((_SHARE_OF_LIMIT * limit for limit in limits if limit), usual)
    return min(kmh, _UNPAVED_KMH) if _UNPAVED.fullmatch(tags.get("surface", "")) else kmh


def _lowest_limit(text: str) -> float:
    """Return the lowest limit that a tag lists by lane or by the hour, or 0 if none can be read."""
    limits = (_limit_kmh(part.strip()) for part in re.split("[;|]", text.lower()))
    return min((kmh for kmh in limits if 1 <= kmh <= FASTEST_KMH), default=0)


def _limit_kmh(text: str) -> float:
    """Read a limit such as `50`, `30 mph`, `de:zone30` or `ro:rural`."""
    if number := re.fullmatch(r"(\d+(?:\.\d+)?) *(mph|knots|km/?h|kph)?", text):
        return float(number[1]) * _KMH_PER_UNIT.get(number[2], 1)
    if zone := re.fullmatch(r"([a-z-]+):(?:zone:?)?(\d+)", text):
        return float(zone[2]) * (_MPH if zone[1] in ("gb", "uk", "us") else 1)
    return _ZONE_KMH.get(text) or _ZONE_KMH.get(text.rpartition(":")[2], 0)
