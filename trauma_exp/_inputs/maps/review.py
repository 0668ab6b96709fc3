"""What a run says about its map: how well it covers the demand and the centers."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from trauma_exp._inputs.maps.extent import is_inside
from trauma_exp._inputs.maps.map_file import MapFile
from trauma_exp._inputs.maps.parts import FEWEST_JUNCTIONS
from trauma_exp._inputs.maps.settings import OFF_ROAD_KMH
from trauma_exp._inputs.maps.snapping import FARTHEST_KM
from trauma_exp._inputs.maps.survey import Survey
from trauma_exp._inputs.reading.source import counted, listed
from trauma_exp._problem.sites import Centers
from trauma_exp._support.arrays import Bools, Floats, Ints

_FAR_KM = 1


@dataclass(frozen=True, eq=False)
class Review:
    """A survey, with what is needed to tell the user about it."""

    file: MapFile
    survey: Survey
    position: Floats  # the distinct positions, one for each row of the survey
    row: Ints  # of the survey, for each call or place
    noun: str  # what messages call a position
    centers: Centers

    def require_coverage(self) -> None:
        """Refuse a map of somewhere else, which would give a plan in which nobody goes by road."""
        (south, west), (north, east) = self.survey.box
        for noun, km, (lat, lon) in (
            (self.noun, self.survey.off_road_km, self.position[0]),
            ("center", self.survey.center_off_road_km, self.centers.position[0]),
        ):
            if np.isinf(km).all():
                raise self.file.error(
                    f"has no road within {FARTHEST_KM} km of any {noun}. Its roads span latitude "
                    f"{south:.2f} to {north:.2f} and longitude {west:.2f} to {east:.2f}, and one "
                    f"{noun} is at {lat:.2f}, {lon:.2f}. Use a map of the same region, and check "
                    "that latitude and longitude are not swapped."
                )

    def note(self) -> str:
        survey = self.survey
        km = survey.off_road_km[self.row]
        facts = [f"{survey.road_km:,.0f} km of road in {counted(survey.parts, 'connected part')}"]
        if survey.scraps:
            scraps = counted(survey.scraps, "scrap")
            facts.append(f"{scraps} of under {FEWEST_JUNCTIONS} junctions left out")
        if survey.broken_ways:
            facts.append(f"{counted(survey.broken_ways, 'way')} cut where nodes are missing")
        facts.append(
            f"the median {self.noun} is {1000 * np.median(km[km < np.inf]):,.0f} m from a road"
        )
        return f"{self.file} (© OpenStreetMap contributors): {'; '.join(facts)}"

    def warnings(self) -> tuple[str, ...]:
        survey = self.survey
        demand = _far_from_roads(survey.off_road_km, is_inside(survey.box, self.position))
        demand["on roads that lead to no candidate center, as on an island"] = survey.is_cut_off
        centers = _far_from_roads(
            survey.center_off_road_km, is_inside(survey.box, self.centers.position)
        )
        found = [(self._name_demand(rows), words) for words, rows in demand.items() if rows.any()]
        found += [
            (self._name_centers(rows), words) for words, rows in centers.items() if rows.any()
        ]
        return tuple(f"The {self.file} has {who} {words}." for who, words in found)

    def _name_demand(self, rows: Bools) -> str:
        lat, lon = self.position[rows.argmax()]
        total = counted(len(self.row), self.noun)
        return f"{rows[self.row].sum():,} of {total} (one is at {lat:.4f}, {lon:.4f})"

    def _name_centers(self, rows: Bools) -> str:
        return f"{counted(int(rows.sum()), 'center')} ({listed(compress(self.centers.ids, rows))})"


def _far_from_roads(off_road_km: Floats, inside: Bools) -> dict[str, Bools]:
    """Sort the positions that are far from a road, under the words that describe each kind."""
    lost = np.isinf(off_road_km)
    far = ~lost & (off_road_km > _FAR_KM)
    no_trip = "with no trip by ground"
    walk = f"the way to a road is taken as a straight line at {OFF_ROAD_KMH} km/h"
    return {
        f"outside the map, {no_trip}. Use a larger extract": lost & ~inside,
        f"more than {FARTHEST_KM} km from any road that can be entered, {no_trip}": lost & inside,
        f"just outside the map, {_FAR_KM} to {FARTHEST_KM} km from any road; {walk}": far & ~inside,
        f"{_FAR_KM} to {FARTHEST_KM} km from any road; {walk}": far & inside,
    }
