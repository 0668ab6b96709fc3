"""Speed limits, as numbers or as a country's zone such as `RO:rural`."""

import re
from collections.abc import Mapping

from trauma_exp._inputs.maps.settings import FASTEST_KMH

# The first of these keys that can be read decides.
LIMIT_KEYS = (
    "maxspeed:advisory",
    "maxspeed",
    "maxspeed:type",
    "zone:maxspeed",
    "zone:traffic",
    "source:maxspeed",
)

_MPH = 1.609344
_KMH_PER_UNIT = {"mph": _MPH, "knots": 1.852}
_COUNTRIES_IN_MPH = ("gb", "uk", "us")
_USUAL_KMH = {
    "walk": 7,
    "living_street": 10,
    "pedestrian_zone": 20,
    "bicycle_road": 30,
    "cyclestreet": 30,
    "urban": 50,
    "nsl": 60,
    "national": 60,
    "urban_trunk": 80,
    "urban_motorway": 80,
    "rural": 90,
    "trunk": 100,
    "motorroad": 100,
    "express": 100,
    "expressway": 120,
    "motorway": 130,
    "none": 130,
    "nsl_restricted": 30 * _MPH,
    "nsl_single": 60 * _MPH,
    "nsl_dual": 70 * _MPH,
}
# The countries whose limit in a zone is not the usual one, from OSRM's car profile and from the
# table of Organic Maps.
_EXCEPTIONS: dict[str, dict[float, str]] = {
    "living_street": {7: "de", 15: "nl", 20: "be bg by cz es fi fr gr hu lt lv pl ru sk tr ua"},
    "urban": {30: "be-bru", 40: "ar ph", 60: "by ru za", 70: "in uz"},
    "rural": {
        60: "jp kr",
        70: "be be-bru be-vlg in se",
        80: "ca-bc ca-on ch dk fi fr id nl no ph rs",
        90: "be-wal",
        100: "at au de uz za",
        110: "ar",
    },
    "trunk": {80: "kr", 90: "es se sk", 110: "cz fr gr hu it lt si tr ua", 120: "be bg"},
    "motorway": {
        80: "kr",
        100: "ca-qc id jp ph",
        110: "by il lt no ru se uz",
        70 * _MPH: "gb uk",
        120: "be ch es fi in pt za",
        140: "bg pl",
    },
    "nsl_restricted": {20 * _MPH: "gb-wls"},
}
_OWN_KMH = {
    (country, zone): kmh
    for zone, by_kmh in _EXCEPTIONS.items()
    for kmh, countries in by_kmh.items()
    for country in countries.split()
}


def limit_kmh(tags: Mapping[str, str], side: str) -> float:
    """Return a way's limit on one side, or 0 if its tags give none that can be read."""
    texts = (tags.get(key + ending, "") for key in LIMIT_KEYS for ending in (side, ""))
    return next(filter(None, map(_lowest, texts)), 0)


def _lowest(text: str) -> float:
    """Return the lowest of the limits that a tag lists by lane or by the hour."""
    limits = (_read(part.strip()) for part in re.split("[;|]", text.lower()))
    return min((kmh for kmh in limits if 1 <= kmh <= FASTEST_KMH), default=0)


def _read(text: str) -> float:
    """Read a limit such as `50`, `30 mph`, `de:zone30` or `ro:rural`."""
    if number := re.fullmatch(r"(\d+(?:\.\d+)?) *(mph|knots|km/?h|kph)?", text):
        return float(number[1]) * _KMH_PER_UNIT.get(number[2], 1)
    place, _, zone = text.partition(":") if ":" in text else ("", "", text)
    country = place.partition("-")[0]
    if number := re.fullmatch(r"(?:(?:shared_)?zone:?)?(\d+)", zone):
        return float(number[1]) * (_MPH if country in _COUNTRIES_IN_MPH else 1)
    own = _OWN_KMH.get((place, zone)) or _OWN_KMH.get((country, zone))
    return own or _USUAL_KMH.get(zone, 0)
