"""What a plan has in reach, as areas on the sheet."""

from typing import NamedTuple

import numpy as np

from trauma_exp._problem.flying_hours import ALWAYS
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._reports.drawing import symbols
from trauma_exp._reports.drawing.air_area import air_area
from trauma_exp._reports.drawing.ground_area import ground_area
from trauma_exp._reports.drawing.sheet import Sheet
from trauma_exp._reports.style.colors import INK
from trauma_exp._reports.wording.phrases import between
from trauma_exp._reports.wording.terms import ground_reach
from trauma_exp._support.arrays import Floats


class Area(NamedTuple):
    label: str
    rings: list[Floats]  # a hole runs the other way round than the ring that it is in
    color: str
    opacity: float  # 0 for outlines alone, which lie over the calls; a filled area lies under them


def areas_in_reach(sheet: Sheet, instance: Instance, plan: Plan) -> list[Area]:
    areas = [*_by_air(sheet, instance, plan), *_by_ground(sheet, instance, plan)]
    return [area for area in areas if area.rings]


def _by_air(sheet: Sheet, instance: Instance, plan: Plan) -> list[Area]:
    """Return the area in reach by air, and a second one if only some heliports fly at night."""
    stationed = instance.helicopters(plan) > 0
    if not stationed.any():
        return []
    centers = instance.centers.position[instance.open_centers(plan)]
    range_km = tables_of(instance).aircraft.range_km
    always = stationed & (np.array(tables_of(instance).roster.hours) == ALWAYS)
    flight = f"{between(range_km[stationed].clip(0).round())} km flight"
    layers = [(f"In reach by air ({flight})", stationed, symbols.AIR)]
    if (always != stationed).any():
        layers = [
            (f"In reach by air in flying hours ({flight})", stationed, symbols.AIR),
            ("In reach by air, day and night", always, symbols.NIGHT),
        ]
    return [
        Area(label, rings, color, symbols.AIR_OPACITY)
        for label, based, color in layers
        for rings in [air_area(sheet, centers, instance.heliports.position[based], range_km[based])]
    ]


def _by_ground(sheet: Sheet, instance: Instance, plan: Plan) -> list[Area]:
    ground, is_open = tables_of(instance).ground, instance.open_centers(plan)
    if ground.roads:  # a table says nothing of the land between its places, and gives no rings
        label = f"In reach by road ({ground_reach(ground)} drive)"
        return [
            Area(label, ground_area(instance, sheet, is_open), symbols.ROAD, symbols.ROAD_OPACITY)
        ]
    circles = [sheet.circle(center, ground.limit) for center in instance.centers.position[is_open]]
    return [Area(f"In reach by ground ({ground_reach(ground)})", circles, INK, 0)]
