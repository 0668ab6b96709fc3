import pytest

from trauma_exp import InputError
from trauma_exp._inputs.maps.settings import MapSettings
from trauma_exp._inputs.maps.tags import WAY_KEYS, blocks_the_road, speeds_kmh


def tags_of(text):
    return dict(pair.split("=") for pair in text.split(", ") if pair)


@pytest.mark.parametrize(
    ("text", "forward", "backward"),
    [
        ("", 65, 65),
        ("oneway=yes", 65, 0),
        ("oneway=true", 65, 0),
        ("oneway=1", 65, 0),
        ("oneway=-1", 0, 65),
        ("oneway=reverse", 0, 65),
        ("oneway=alternating", 65, 65),
        ("oneway=reversible", 0, 0),
        ("oneway=yes, oneway:motor_vehicle=no", 65, 65),
        ("oneway=yes, oneway:bicycle=no", 65, 0),
        ("motor_vehicle:backward=no", 65, 0),
        ("junction=roundabout", 65, 0),
        ("junction=circular", 65, 0),
        ("highway=motorway", 90, 0),
        ("highway=motorway, oneway=no", 90, 90),
        ("highway=motorway_link", 45, 45),
        ("access=no", 0, 0),
        ("access=private", 0, 0),
        ("access=destination", 65, 65),
        ("access=unknown", 65, 65),
        ("vehicle=agricultural;forestry", 0, 0),
        ("motor_vehicle=private;delivery", 65, 65),
        ("access=no, motorcar=yes", 65, 65),
        ("access=yes, motor_vehicle=no", 0, 0),
        ("access=no, emergency=yes", 65, 65),
        ("area=yes", 0, 0),
        ("smoothness=impassable", 0, 0),
        ("highway=footway", 0, 0),
        ("highway=construction", 0, 0),
        ("highway=track, access=yes", 0, 0),
        ("highway=track, motorcar=yes", 15, 15),
        ("maxspeed=50", 40, 40),
        ("maxspeed=50 km/h", 40, 40),
        ("maxspeed=30 mph", 38.62, 38.62),
        ("maxspeed=30mph", 38.62, 38.62),
        ("maxspeed=100;50", 40, 40),
        ("maxspeed=50, maxspeed:backward=30", 40, 24),
        ("maxspeed=none", 104, 104),
        ("maxspeed=RO:urban", 40, 40),
        ("maxspeed=RO:rural", 72, 72),
        ("maxspeed=DE:rural", 80, 80),
        ("maxspeed=DE:zone30", 24, 24),
        ("maxspeed=DE:zone:30", 24, 24),
        ("maxspeed:type=GB:zone20", 25.75, 25.75),
        ("maxspeed:type=GB:nsl_single", 77.25, 77.25),
        ("maxspeed=70, source:maxspeed=DE:urban", 56, 56),
        ("maxspeed=signals", 65, 65),
        ("maxspeed=0", 65, 65),
        ("maxspeed=5000", 65, 65),
        ("maxspeed=100, surface=gravel", 40, 40),
    ],
)
def test_tags_give_a_speed_in_each_direction(text, forward, backward):
    tags = {"highway": "primary"} | tags_of(text)
    as_read = {key: value for key, value in tags.items() if key in WAY_KEYS}
    speeds = speeds_kmh(as_read, MapSettings().class_kmh)
    assert speeds == pytest.approx((forward, backward), abs=0.01)


@pytest.mark.parametrize(
    ("text", "blocks"),
    [
        ("barrier=bollard", True),
        ("barrier=bollard, bollard=rising", False),
        ("barrier=bollard, emergency=yes", False),
        ("barrier=gate", False),
        ("barrier=gate, access=private", True),
        ("barrier=toll_booth", False),
        ("barrier=cattle_grid", False),
    ],
)
def test_only_some_barriers_block(text, blocks):
    assert blocks_the_road(tags_of(text)) is blocks


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"road_speed_factor": 0}, "road_speed_factor is 0"),
        ({"road_speed_factor": float("nan")}, "road_speed_factor is nan"),
        ({"road_speeds": 50}, "one key at a time"),
        ({"road_speeds": {"primry": 50}}, "Did you mean 'primary'"),
        ({"road_speeds": {"primary": "fast"}}, "road_speeds.primary is 'fast'"),
        ({"road_speeds": {"primary": -1}}, "road_speeds.primary is -1"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        MapSettings(**settings)
